import { Part } from '../records/account';
import { Slot } from '../store/hash-rows';
import type { Activity } from '../tables/response-time/statistics/activity';
import { Blame, type Culprit, Evidence } from '../tables/response-time/statistics/culprits';
import { TransactionStats } from '../tables/response-time/statistics/transaction-stats';
import { grouped } from '../util/grouped';
import { findingOf } from './finding-text';
import { type Listing, pageOfArray } from './listing';
import type { Finding, Window } from './model';

/** Fewer slow or failed requests than this may be chance. */
const FEWEST = 3;

function countOf(culprits: readonly Culprit[]): number {
  return culprits.reduce((sum, { stats }) => sum + stats[TransactionStats.Transactions], 0);
}

/** The groups with most transactions come first, and so do the culprits within each. */
function groupBy(culprits: readonly Culprit[], keyOf: (culprit: Culprit) => string): Culprit[][] {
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

function isAtServer({ blame }: Culprit): boolean {
  return blame !== Blame.SitePath && blame !== Blame.Client;
}

function applicationRequests(activity: Activity, window: Window, applicationId: number): number {
  return activity.applications.withId(applicationId)!.stats(window)[TransactionStats.Transactions];
}

/** What a host's slow or failed requests are a share of: all to that server, or else all of the application. */
function requestsAround(activity: Activity, window: Window, host: readonly Culprit[]): number {
  const { applicationId, network } = host[0];
  if (!isAtServer(host[0])) return applicationRequests(activity, window, applicationId);
  const slot = activity.peers.servers.find(applicationId, network);
  // The server's row may have been evicted since, and then holds too few.
  return Math.max(
    countOf(host),
    slot === Slot.None ? 0 : activity.peers.servers.stats(slot, window)[TransactionStats.Transactions],
  );
}

/** One bad server, site or client among many good ones. */
function standsOut(host: readonly Culprit[], around: number): boolean {
  const count = countOf(host);
  if (count < 10) return false;
  if (isAtServer(host[0])) return count >= around / 4;
  const { reason, stats } = host[0];
  // On a path that is within the limit, a few requests are always unlucky.
  const isNearLimit = reason === Part.Path && stats[Evidence.RoundTrips] <= stats[Evidence.Limits];
  return count >= around / 100 && !isNearLimit;
}

/** Some requests are always slow or fail. Of those of one application and blame, these are worth telling. */
function worthTelling(activity: Activity, window: Window, group: readonly Culprit[]): Culprit[] {
  const requests = applicationRequests(activity, window, group[0].applicationId);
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
function topicOf({ blame, applicationId, address, waitsFor }: Culprit): string {
  const isPath = blame === Blame.SitePath || blame === Blame.ServerPath;
  return `${blame} ${isPath ? address : applicationId} ${waitsFor?.applicationId}`;
}

/** What is slow or failing and whose fault it is. Those that touch most transactions come first. */
export const findings: Listing<Finding> = {
  filters: ['window'],
  sorts: [],
  read({ source, activity }, query) {
    const { window } = query;
    const all = activity.culprits.read(window);
    const byApplication = groupBy(all, (each) => `${each.blame} ${each.applicationId}`);
    const told = byApplication.flatMap((group) => worthTelling(activity, window, group));
    const topics = groupBy([...new Set([...told, ...heldUpBy(told, all)])], topicOf);
    return pageOfArray(topics, query, (culprits) => {
      const isServers = isAtServer(culprits[0]);
      const wholes = isServers
        ? byHost(culprits)
        : groupBy(culprits, ({ applicationId }) => `${applicationId}`);
      const requests = wholes.reduce((sum, host) => sum + requestsAround(activity, window, host), 0);
      const [[{ reason }]] = groupBy(culprits, (each) => `${each.reason}`);
      return findingOf(source, { culprits, reason, requests, isShareOfServers: isServers });
    });
  },
};
