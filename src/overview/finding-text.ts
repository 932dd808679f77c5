import { Part, PARTS } from '../records/account';
import { Blame, type Culprit, CulpritStats } from '../tables/response-time/statistics/culprits';
import { mergeStats, TransactionStats } from '../tables/response-time/statistics/transaction-stats';
import { Address } from '../util/address';
import { toSeconds } from '../util/time';
import { meanAccount } from './account';
import { formatBitRate, formatCount, formatDelay, formatShare, listed, plural } from './format';
import type { SourceView } from './listing';
import type { Finding } from './model';
import { hostName, subnetName } from './names';
import { groupBy, isAtServer } from './topics';

const MOST_NAMED = 3;
/** Octets of a mean transaction. Below this, its rate says nothing about the link. */
const BULK = 30_000;

/** By Blame. */
const CAUSES: readonly Finding['cause'][] = [
  'server',
  'network',
  'network',
  'client',
  'dependency',
  'unknown',
  'failures',
];

/** Culprits that share a blame, and are told as one finding. */
export interface Topic {
  readonly culprits: readonly Culprit[];
  /** What their transactions are a share of. */
  readonly requests: number;
  /** The stats of further culprits, for which an incident had no room. */
  readonly rest?: Float64Array;
}

function named(words: readonly string[], hasMore: boolean = false): string {
  const rest = words.length - MOST_NAMED;
  if (hasMore) return listed([...words.slice(0, MOST_NAMED), 'many others']);
  return listed(rest > 1 ? [...words.slice(0, MOST_NAMED), plural(rest, 'other')] : words);
}

function distinct(words: readonly string[]): string[] {
  return [...new Set(words)];
}

/** Each address keeps its name beside it. A name that all of them share is given once. */
function namedHosts(
  addresses: readonly string[],
  nameOf: (address: string) => string | null,
  hasMore: boolean = false,
): string {
  const names = addresses.map(nameOf);
  const withName = (text: string, name: string | null): string => (name ? `${text} (${name})` : text);
  return new Set(names).size === 1 && !hasMore
    ? withName(named(addresses), names[0])
    : named(
        addresses.map((address, position) => withName(address, names[position])),
        hasMore,
      );
}

function failuresOf(stats: Float64Array): string {
  const explained =
    stats[CulpritStats.BadAnswers] + stats[TransactionStats.Timeouts] + stats[CulpritStats.Undelivered];
  const counts = {
    'got an error or half an answer': stats[CulpritStats.BadAnswers],
    'timed out': stats[TransactionStats.Timeouts],
    'had an answer that the network never delivered': stats[CulpritStats.Undelivered],
    'lost or never got a connection': stats[TransactionStats.Failed] - explained,
  };
  return listed(
    Object.entries(counts).flatMap(([what, count]) => (count > 0 ? `${formatCount(count)} ${what}` : [])),
  );
}

/** The figure behind a reason, from the sums of the slow transactions. */
function evidenceOf(reason: Part, stats: Float64Array): string {
  const count = stats[TransactionStats.Transactions];
  const spent = stats[TransactionStats.FirstPart + reason];
  const [octets, resent] = [stats[CulpritStats.Octets], stats[CulpritStats.ResentSegments]];
  const rate = octets / toSeconds(spent + stats[TransactionStats.FirstPart + Part.Loss]);
  return PARTS[reason].evidence!({
    time: formatDelay(toSeconds(spent / count)),
    roundTrip: formatDelay(toSeconds(stats[CulpritStats.RoundTrips] / count)),
    rate: octets / count >= BULK ? formatBitRate(rate) : undefined,
    resent: resent > 0 ? formatShare(resent, stats[CulpritStats.Segments]) : undefined,
  });
}

function titleOf(
  view: SourceView,
  { culprits, rest }: Topic,
  what: string,
  hosts: readonly string[],
): string {
  const { blame, network, waitsFor } = culprits[0];
  const nameOf = (address: string): string | null =>
    blame === Blame.SitePath ? subnetName(view, network) : hostName(view, Address.parse(address)!);
  const where = namedHosts(hosts, nameOf, rest !== undefined);
  const several = hosts.length > 1 ? 's' : '';
  switch (blame) {
    case Blame.Server:
      return `${what} is slow because of the server${several} ${where}`;
    case Blame.Client:
      return `${what} is slow because of the client${several} ${where}`;
    case Blame.Dependency: {
      const other = view.source.probe.applications.all[waitsFor!.applicationId].name;
      return `${what} at ${where} is slow because it waits for ${other} at ${namedHosts(awaited(culprits), nameOf)}`;
    }
    case Blame.Unknown:
      return `${what} is slow at ${where}`;
    case Blame.Failure:
      return `${what} requests fail at ${where}`;
    default:
      return `The network to ${blame === Blame.SitePath ? '' : 'the server '}${where} is slow`;
  }
}

function awaited(culprits: readonly Culprit[]): string[] {
  return distinct(culprits.flatMap(({ waitsFor }) => waitsFor?.address ?? []));
}

export function findingOf(view: SourceView, topic: Topic): Finding {
  const { culprits } = topic;
  const [[{ reason }]] = groupBy(culprits, (each) => `${each.reason}`);
  const cause = CAUSES[culprits[0].blame];
  const stats = topic.rest?.slice() ?? new Float64Array(CulpritStats.Length);
  for (const culprit of culprits) mergeStats(stats, 0, culprit.stats, 0, CulpritStats.Length);
  const transactions = stats[TransactionStats.Transactions];
  // A server's row may have been evicted since, and then holds too few.
  const requests = Math.max(topic.requests, transactions);
  const applications = distinct(
    culprits.map(({ applicationId }) => view.source.probe.applications.all[applicationId].name),
  );
  const hosts = distinct(culprits.map(({ address }) => address));
  const hasFailed = cause === 'failures';

  const share = `${formatCount(transactions)} of ${plural(requests, 'request')}${isAtServer(culprits[0]) ? ' there' : ''} (${formatShare(transactions, requests)})`;
  const limit = formatDelay(toSeconds(stats[CulpritStats.Limits] / transactions));
  const evidence = hasFailed ? `${failuresOf(stats)}.` : evidenceOf(reason, stats);
  const heldUp = cause === 'network' ? ` It holds up ${named(applications)}.` : '';
  return {
    cause,
    reason: hasFailed ? null : PARTS[reason].reason,
    applications,
    addresses: (cause === 'dependency' ? awaited(culprits) : hosts).slice(0, MOST_NAMED),
    waiting_addresses: cause === 'dependency' ? hosts.slice(0, MOST_NAMED) : [],
    transactions,
    title: titleOf(view, topic, named(applications), hosts),
    detail: hasFailed ? `${share} failed: ${evidence}` : `${share} took over ${limit}. ${evidence}${heldUp}`,
    evidence,
    account: hasFailed ? null : meanAccount(stats),
    incident: null,
    start_timestamp_seconds: null,
    end_timestamp_seconds: null,
  };
}
