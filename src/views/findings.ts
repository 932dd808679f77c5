import { grouped } from '../common/grouped';
import { Slot } from '../common/hash-rows';
import { meanSeconds } from './delays';
import { formatCount, formatDelay, formatShare, listed, plural } from './format';
import { type Listing, pageOfArray, type Watched } from './listing';
import type { Finding, Window } from './model';
import { subnetName } from './names';
import { inSeconds } from './seconds';
import type { Activity } from './state/activity';
import { Blame, type Culprit } from './state/culprits';
import { addTally, Tally } from './state/tally';

const MOST_NAMED = 3;

function groupBy(culprits: readonly Culprit[], keyOf: (culprit: Culprit) => string): Culprit[][] {
  return [...grouped(culprits, keyOf).values()];
}

function countOf(culprits: readonly Culprit[]): number {
  return culprits.reduce((sum, { tally }) => sum + tally[Tally.Transactions], 0);
}

function applicationRequests(activity: Activity, window: Window, applicationId: number): number {
  return activity.applications[applicationId]!.tally(window)[Tally.Transactions];
}

/** The server's row may have been evicted since, and then holds too few. */
function serverRequests({ servers }: Activity, window: Window, culprit: Culprit): number {
  const slot = servers.find(culprit.applicationId, culprit.network);
  return Math.max(
    countOf([culprit]),
    slot === Slot.None ? 0 : servers.tally(slot, window)[Tally.Transactions],
  );
}

/** Some requests are always slow or fail. Of those of one application and blame, these are worth telling. */
function worthTelling(activity: Activity, window: Window, group: readonly Culprit[]): Culprit[] {
  const requests = applicationRequests(activity, window, group[0].applicationId);
  const affected = countOf(group);
  const isWidespread = affected >= requests / 4 || (affected >= 3 && affected >= requests / 20);
  return group.filter((culprit) => {
    const count = countOf([culprit]);
    if (isWidespread && count >= countOf([group[0]]) / 10) return true;
    if (count < 10) return false;
    // One bad server or site among many good ones.
    return culprit.blame === Blame.SitePath
      ? count >= requests / 100 && culprit.tally[Tally.RoundTripSum] / count > activity.slowAfter
      : count >= serverRequests(activity, window, culprit) / 4;
  });
}

/** A slow path is told once for all its applications, and slow servers once for each application. */
function topicOf({ blame, applicationId, address }: Culprit): string {
  return `${blame} ${blame === Blame.SitePath || blame === Blame.ServerPath ? address : applicationId}`;
}

function named(words: readonly string[]): string {
  const rest = words.length - MOST_NAMED;
  return listed(rest > 1 ? [...words.slice(0, MOST_NAMED), plural(rest, 'other')] : words);
}

function findingOf({ source, activity }: Watched, window: Window, group: readonly Culprit[]): Finding {
  const { blame, network } = group[0];
  const tally = new Float64Array(Tally.Length);
  for (const culprit of group) addTally(tally, 0, culprit.tally, 0);
  const transactions = tally[Tally.Transactions];
  const applications = [
    ...new Set(group.map((each) => source.probe.applications.all[each.applicationId].name)),
  ];
  const addresses = [...new Set(group.map(({ address }) => address))];
  const finding = (cause: Finding['cause'], title: string, detail: string): Finding => ({
    cause,
    applications,
    addresses: addresses.slice(0, MOST_NAMED),
    transactions,
    title,
    detail,
  });

  const isSite = blame === Blame.SitePath;
  const all = group.reduce(
    (sum, each) =>
      sum +
      (isSite
        ? applicationRequests(activity, window, each.applicationId)
        : serverRequests(activity, window, each)),
    0,
  );
  const [what, where] = [named(applications), named(addresses)];
  const share = `${formatCount(transactions)} of ${plural(all, 'request')}${isSite ? '' : ' there'} (${formatShare(transactions, all)})`;
  const waited = `${share} waited over ${formatDelay(inSeconds(activity.slowAfter))}.`;
  const mean = (sum: Tally): string => formatDelay(meanSeconds(tally, sum));
  const took = `They took ${mean(Tally.ResponseSum)} on average.`;

  switch (blame) {
    case Blame.Server:
      return finding(
        'server',
        `${what} is slow because of the ${addresses.length > 1 ? 'servers' : 'server'} ${where}`,
        `${waited} The server took ${mean(Tally.ServerSum)} on average, a round trip ${mean(Tally.RoundTripSum)}.`,
      );
    case Blame.Unknown:
      return finding(
        'unknown',
        `${what} is slow at ${where}`,
        `${waited} ${took} With no TCP round trip to go by, either side may be at fault.`,
      );
    case Blame.Failure:
      return finding('failures', `${what} requests fail at ${where}`, `${share} failed: ${reasons(tally)}.`);
    default: {
      const name = subnetName(source, network);
      const split = `A round trip took ${mean(Tally.RoundTripSum)} on average, the server ${mean(Tally.ServerSum)}.`;
      return finding(
        'network',
        `The network to ${isSite ? '' : 'the server '}${where}${name ? ` (${name})` : ''} is slow`,
        `${waited} ${tally[Tally.Splits] > 0 ? split : took} It holds up ${what}.`,
      );
    }
  }
}

function reasons(tally: Float64Array): string {
  const counts = {
    'got an error or half an answer': tally[Tally.Responses],
    'timed out': tally[Tally.Timeouts],
    'lost or never got a connection': tally[Tally.Failed] - tally[Tally.Responses] - tally[Tally.Timeouts],
  };
  return listed(
    Object.entries(counts).flatMap(([reason, count]) => (count > 0 ? `${formatCount(count)} ${reason}` : [])),
  );
}

/** What is slow or failing and whose fault it is. Those that touch most transactions come first. */
export const findings: Listing<Finding> = {
  filters: ['window'],
  sorts: [],
  read(watched, query) {
    const { activity } = watched;
    const { window } = query;
    const byApplication = groupBy(
      activity.culprits.read(window),
      (each) => `${each.blame} ${each.applicationId}`,
    );
    const topics = groupBy(
      byApplication.flatMap((group) => worthTelling(activity, window, group)),
      topicOf,
    ).sort((a, b) => countOf(b) - countOf(a));
    return pageOfArray(topics, query, (group) => findingOf(watched, window, group));
  },
};
