// Which slow and failed transactions are worth a finding, and which are told together as one topic.
import { Part } from '../records/account';
import { Slot } from '../store/hash-rows';
import type { Activity } from '../tables/response-time/statistics/activity';
import { Blame, type Culprit, CulpritStats } from '../tables/response-time/statistics/culprits';
import { TransactionStats } from '../tables/response-time/statistics/transaction-stats';
import type { Interval, Window } from '../tables/response-time/statistics/windows';
import { grouped } from '../util/grouped';

/** Fewer slow or failed requests than this may be chance. */
export const FEWEST = 3;

export function countOf(culprits: readonly Culprit[]): number {
  return culprits.reduce((sum, { stats }) => sum + stats[TransactionStats.Transactions], 0);
}

/** The groups with most transactions come first, and so do the culprits within each. */
export function groupBy(culprits: readonly Culprit[], keyOf: (culprit: Culprit) => string): Culprit[][] {
  const sorted = culprits.toSorted((a, b) => countOf([b]) - countOf([a]));
  return [...grouped(sorted, keyOf).values()].sort((a, b) => countOf(b) - countOf(a));
}

function hostOf({ applicationId, address }: Pick<Culprit, 'applicationId' | 'address'>): string {
  return `${applicationId} ${address}`;
}

/** A host or site has a culprit for each of its reasons. */
function byHost(culprits: readonly Culprit[]): Culprit[][] {
  return groupBy(culprits, hostOf);
}

export function isAtServer({ blame }: Culprit): boolean {
  return blame !== Blame.SitePath && blame !== Blame.Client;
}

/** All requests of the culprits' applications. */
export function applicationRequests(
  activity: Activity,
  interval: Interval,
  culprits: readonly Culprit[],
): number {
  const ids = new Set(culprits.map(({ applicationId }) => applicationId));
  return [...ids].reduce(
    (sum, id) =>
      sum + (activity.applications.withId(id)?.stats(interval)[TransactionStats.Transactions] ?? 0),
    0,
  );
}

/** What slow or failed requests are a share of: all to their servers, or else all of their applications. */
export function requestsAround(activity: Activity, interval: Interval, culprits: readonly Culprit[]): number {
  if (!isAtServer(culprits[0])) return applicationRequests(activity, interval, culprits);
  const { servers } = activity.peers;
  return byHost(culprits).reduce((sum, [{ applicationId, network }]) => {
    const slot = servers.find(applicationId, network);
    return slot === Slot.None ? sum : sum + servers.stats(slot, interval)[TransactionStats.Transactions];
  }, 0);
}

/** One bad server, site or client among many good ones. */
function standsOut(host: readonly Culprit[], around: number): boolean {
  const count = countOf(host);
  if (count < 10) return false;
  if (isAtServer(host[0])) return count >= around / 4;
  const { reason, stats } = host[0];
  // On a path that is within the limit, a few requests are always unlucky.
  const isNearLimit = reason === Part.Path && stats[CulpritStats.RoundTrips] <= stats[CulpritStats.Limits];
  return count >= around / 100 && !isNearLimit;
}

/** Some requests are always slow or fail. Of those of one application and blame, these are worth telling. */
function worthTelling(activity: Activity, window: Window, group: readonly Culprit[]): Culprit[] {
  const requests = applicationRequests(activity, window, group);
  const affected = countOf(group);
  const isWidespread = affected >= requests / 4 || (affected >= FEWEST && affected >= requests / 20);
  const hosts = byHost(group);
  return hosts
    .filter(
      (host) =>
        (isWidespread && countOf(host) >= countOf(hosts[0]) / 10) ||
        standsOut(host, requestsAround(activity, window, host)),
    )
    .flat();
}

/** Those who wait for a server that is told of. They may be a small share, but they show what it holds up. */
function heldUpBy(told: readonly Culprit[], all: readonly Culprit[]): Culprit[] {
  const slowServers = new Set(told.filter(({ blame }) => blame === Blame.Server).map(hostOf));
  return all.filter(
    (each) => each.waitsFor && slowServers.has(hostOf(each.waitsFor)) && countOf([each]) >= FEWEST,
  );
}

/** A slow path is told once for all its applications, and slow hosts once for each application. */
export function topicOf({ blame, applicationId, address, waitsFor }: Culprit): string {
  const isPath = blame === Blame.SitePath || blame === Blame.ServerPath;
  return `${blame} ${isPath ? address : applicationId} ${waitsFor?.applicationId}`;
}

/** The same for the culprits of one host or site within a topic, whatever their reasons. */
export function suspectOf(culprit: Culprit): string {
  return `${topicOf(culprit)} ${culprit.address}`;
}

/** The culprits of each finding. Those that touch most transactions come first. */
export function topicsIn(activity: Activity, window: Window, all: readonly Culprit[]): Culprit[][] {
  const byApplication = groupBy(all, (each) => `${each.blame} ${each.applicationId}`);
  const told = byApplication.flatMap((group) => worthTelling(activity, window, group));
  return groupBy([...new Set([...told, ...heldUpBy(told, all)])], topicOf);
}
