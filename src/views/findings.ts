import { meanSeconds, inSeconds } from './delays';
import { formatCount, formatDelay, formatShare, listed, plural } from './format';
import { type Listing, pageOfArray, type Watched } from './listing';
import type { Finding, Window } from './model';
import { subnetName } from './names';
import { Blame, type Culprit } from './state/culprits';
import { addTally, Tally } from './state/tally';

/** Some requests are always slow or fail. A finding takes a few of them and a twentieth, or else a quarter. */
function matters(count: number, of: number): boolean {
  return count >= of / 4 || (count >= 3 && count >= of / 20);
}

const MOST_NAMED = 3;

function groupBy(culprits: readonly Culprit[], keyOf: (culprit: Culprit) => string): Culprit[][] {
  const groups = new Map<string, Culprit[]>();
  for (const culprit of culprits) {
    const key = keyOf(culprit);
    if (!groups.get(key)?.push(culprit)) groups.set(key, [culprit]);
  }
  return [...groups.values()];
}

function sumOf(culprits: readonly Culprit[]): Float64Array {
  const sum = new Float64Array(Tally.Length);
  for (const { tally } of culprits) addTally(sum, 0, tally, 0);
  return sum;
}

function named(words: readonly string[], noun: string): string {
  const rest = words.length - MOST_NAMED;
  return listed(rest > 0 ? [...words.slice(0, MOST_NAMED), plural(rest, noun)] : words);
}

function findingOf({ source, activity }: Watched, window: Window, group: readonly Culprit[]): Finding {
  const { blame, network } = group[0];
  const tally = sumOf(group);
  const ids = [...new Set(group.map(({ applicationId }) => applicationId))];
  const applications = ids.map((id) => source.probe.applications.all[id].name);
  const addresses = [...new Set(group.map(({ address }) => address))];
  const transactions = tally[Tally.Transactions];
  const all = ids.reduce((sum, id) => sum + requestsOf(activity, id, window), 0);
  const what = named(applications, 'other');
  const where = named(addresses, 'other');
  const share = `${formatCount(transactions)} of ${formatCount(all)} ${what} requests (${formatShare(transactions, all)})`;
  const waited = `${share} waited over ${formatDelay(inSeconds(activity.slowAfter))}.`;
  const mean = (sum: Tally): string => formatDelay(meanSeconds(tally, sum));
  const facts = { applications, addresses: addresses.slice(0, MOST_NAMED), transactions };
  switch (blame) {
    case Blame.Server:
      return {
        cause: 'server',
        ...facts,
        title: `${what} is slow because of the ${addresses.length > 1 ? 'servers' : 'server'} ${where}`,
        detail: `${waited} The server took ${mean(Tally.ServerSum)} on average, the network ${mean(Tally.NetworkSum)}.`,
      };
    case Blame.Unknown:
      return {
        cause: 'unknown',
        ...facts,
        title: `${what} is slow at ${where}`,
        detail: `${waited} They took ${mean(Tally.ResponseSum)} on average. With no TCP round trip to go by, either side may be at fault.`,
      };
    case Blame.Failure:
      return {
        cause: 'failures',
        ...facts,
        title: `${what} requests fail at ${where}`,
        detail: `${share} failed${tally[Tally.Timeouts] > 0 ? `, ${formatCount(tally[Tally.Timeouts])} by timing out` : ''}.`,
      };
    default: {
      const name = subnetName(source, network);
      const end = blame === Blame.ClientPath ? 'clients in' : 'server';
      return {
        cause: 'network',
        ...facts,
        title: `The network to the ${end} ${where}${name ? ` (${name})` : ''} is slow`,
        detail: `${waited} A round trip took ${mean(Tally.RoundTripSum)} on average, the server ${mean(Tally.ServerSum)}.`,
      };
    }
  }
}

function requestsOf(activity: Watched['activity'], applicationId: number, window: Window): number {
  return activity.applications[applicationId]!.tally(window)[Tally.Transactions];
}

/** A slow path is told once for all its applications, and slow servers once for each application. */
function topicOf({ blame, applicationId, address }: Culprit): string {
  return `${blame} ${blame === Blame.ClientPath || blame === Blame.ServerPath ? address : applicationId}`;
}

export const findings: Listing<Finding> = {
  filters: ['window'],
  sorts: [],
  read(watched, query) {
    const { activity } = watched;
    const { window } = query;
    const culprits = groupBy(activity.culprits.read(window), (each) => `${each.blame} ${each.applicationId}`)
      .filter((group) =>
        matters(sumOf(group)[Tally.Transactions], requestsOf(activity, group[0].applicationId, window)),
      )
      // Beside a plain culprit, the odd stray would only distract.
      .flatMap((group) =>
        group.filter(({ tally }) => tally[Tally.Transactions] >= group[0].tally[Tally.Transactions] / 10),
      );
    const groups = groupBy(culprits, topicOf)
      .map((group) => ({ group, count: sumOf(group)[Tally.Transactions] }))
      .sort((a, b) => b.count - a.count);
    return pageOfArray(groups, query, ({ group }) => findingOf(watched, window, group));
  },
};
