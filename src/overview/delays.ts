import { ApplicationCounter } from '../tables/response-time/statistics/application-stats';
import type { PeerTable } from '../tables/response-time/statistics/peer-table';
import { TransactionStats } from '../tables/response-time/statistics/transaction-stats';
import { Time } from '../util/time';
import { meanAccount } from './account';
import {
  EXCLUDED,
  isIn,
  type Listing,
  pageOfArray,
  pageOfTable,
  type Query,
  type SourceView,
} from './listing';
import type { ApplicationRow, ClientRow, Delays, Page, PairRow, ServerRow } from './model';
import { hostName } from './names';
import { inSeconds } from './seconds';

function meanSeconds(stats: Float64Array, sum: TransactionStats): number | null {
  const count =
    stats[sum === TransactionStats.ResponseSum ? TransactionStats.Responses : TransactionStats.Timed];
  return count === 0 ? null : inSeconds(stats[sum] / count);
}

function isEmpty(stats: Float64Array): boolean {
  return (
    stats[TransactionStats.Transactions] +
      stats[TransactionStats.Responses] +
      stats[TransactionStats.Unfinished] ===
    0
  );
}

const WEIGHTS: Readonly<Record<string, (stats: Float64Array) => number>> = {
  // The mean response time is squeezed below 1, so that it only breaks ties between the counts.
  worst: (stats) =>
    stats[TransactionStats.Slow] +
    stats[TransactionStats.Failed] +
    1 -
    1 / (1 + (meanSeconds(stats, TransactionStats.ResponseSum) ?? 0)),
  transactions: (stats) => stats[TransactionStats.Transactions],
  failed: (stats) => stats[TransactionStats.Failed],
  slow: (stats) => stats[TransactionStats.Slow],
  response_mean_seconds: (stats) => meanSeconds(stats, TransactionStats.ResponseSum) ?? 0,
  network_mean_seconds: (stats) => meanSeconds(stats, TransactionStats.NetworkSum) ?? 0,
  server_mean_seconds: (stats) => meanSeconds(stats, TransactionStats.ServerSum) ?? 0,
};
const sorts = Object.keys(WEIGHTS);

export function delaysOf(application: string, stats: Float64Array): Delays {
  return {
    application,
    transactions: stats[TransactionStats.Transactions],
    failed: stats[TransactionStats.Failed],
    timeouts: stats[TransactionStats.Timeouts],
    unfinished: stats[TransactionStats.Unfinished],
    slow: stats[TransactionStats.Slow],
    responses: stats[TransactionStats.Responses],
    response_mean_seconds: meanSeconds(stats, TransactionStats.ResponseSum),
    response_max_seconds:
      stats[TransactionStats.Responses] > 0 ? inSeconds(stats[TransactionStats.ResponseMax]) : null,
    network_mean_seconds: meanSeconds(stats, TransactionStats.NetworkSum),
    server_mean_seconds: meanSeconds(stats, TransactionStats.ServerSum),
    round_trip_mean_seconds: meanSeconds(stats, TransactionStats.RoundTripSum),
    account: meanAccount(stats),
  };
}

export const applications: Listing<ApplicationRow> = {
  filters: ['window', 'application'],
  sorts,
  read({ activity }, query) {
    const weigh = WEIGHTS[query.sort];
    const matches = activity.applications.all
      .map((row) => ({ row, name: row.application.name, stats: row.stats(query.window) }))
      .filter(({ name, stats }) => !isEmpty(stats) && name === (query.application ?? name))
      .sort((a, b) => weigh(b.stats) - weigh(a.stats));
    return pageOfArray(matches, query, ({ row, name, stats }): ApplicationRow => {
      const responses = row.responseSeconds.over(query.window);
      const [min, p50, p95, p99] = responses
        .percentiles([0, 50, 95, 99])
        .map((seconds) => seconds && inSeconds(seconds * Time.Second));
      return {
        ...delaysOf(name, stats),
        retries: stats[ApplicationCounter.Retries],
        response_min_seconds: min,
        response_p50_seconds: p50,
        response_p95_seconds: p95,
        response_p99_seconds: p99,
        response_buckets: responses
          .buckets()
          .map(({ upperEdge, count }) => ({ upper_seconds: upperEdge, count })),
      };
    });
  },
};

function pageOfPeers<Identity>(
  { source }: SourceView,
  table: PeerTable,
  query: Query,
  matches: (slot: number) => boolean,
  identify: (slot: number) => Identity,
): Page<Identity & Delays> {
  const { all } = source.probe.applications;
  const applicationAt = (slot: number): string => all[table.applicationId(slot)].name;
  const weigh = WEIGHTS[query.sort];
  return pageOfTable(
    table.rows,
    query,
    (slot) => {
      if (query.application !== undefined && applicationAt(slot) !== query.application) return EXCLUDED;
      if (!matches(slot)) return EXCLUDED;
      const stats = table.stats(slot, query.window);
      return isEmpty(stats) ? EXCLUDED : weigh(stats);
    },
    (slot) => ({ ...identify(slot), ...delaysOf(applicationAt(slot), table.stats(slot, query.window)) }),
  );
}

export const servers: Listing<ServerRow> = {
  filters: ['window', 'application', 'server'],
  sorts,
  read(view, query) {
    const { servers: table, serverNames } = view.activity.peers;
    const matches = (slot: number): boolean => isIn(query.server, () => table.address(slot));
    return pageOfPeers(view, table, query, matches, (slot) => ({
      server: table.address(slot).toString(),
      server_name: serverNames[slot] || hostName(view, table.address(slot)),
    }));
  },
};

export const clients: Listing<ClientRow> = {
  filters: ['window', 'application', 'client'],
  sorts,
  read(view, query) {
    const table = view.activity.peers.clients;
    const matches = (slot: number): boolean => isIn(query.client, () => table.address(slot));
    return pageOfPeers(view, table, query, matches, (slot) => ({
      client: table.address(slot).toString(),
      client_name: hostName(view, table.address(slot)),
    }));
  },
};

export const pairs: Listing<PairRow> = {
  filters: ['window', 'application', 'server', 'client'],
  sorts,
  read(view, query) {
    const table = view.activity.peers.pairs;
    const matches = (slot: number): boolean =>
      isIn(query.server, () => table.address(slot, 0)) && isIn(query.client, () => table.address(slot, 1));
    return pageOfPeers(view, table, query, matches, (slot) => ({
      server: table.address(slot, 0).toString(),
      server_name: hostName(view, table.address(slot, 0)),
      client: table.address(slot, 1).toString(),
      client_name: hostName(view, table.address(slot, 1)),
    }));
  },
};
