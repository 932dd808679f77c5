import { Time } from '../util/time';
import { meanAccount } from './account';
import { EXCLUDED, isIn, type Listing, pageOfArray, pageOfTable, type Query, type Watched } from './listing';
import type { ApplicationRow, ClientRow, Delays, Page, PairRow, ServerRow } from './model';
import { machineName } from './names';
import { inSeconds } from './seconds';
import type { Breakdown } from './state/breakdown';
import { TransactionStats } from './state/tally';

function meanSeconds(tally: Float64Array, sum: TransactionStats): number | null {
  const count =
    tally[sum === TransactionStats.ResponseSum ? TransactionStats.Responses : TransactionStats.Splits];
  return count === 0 ? null : inSeconds(tally[sum] / count);
}

function isEmpty(tally: Float64Array): boolean {
  return (
    tally[TransactionStats.Transactions] +
      tally[TransactionStats.Responses] +
      tally[TransactionStats.Unfinished] ===
    0
  );
}

const WEIGHTS: Readonly<Record<string, (tally: Float64Array) => number>> = {
  // The mean becomes a fraction, so it only breaks ties.
  worst: (tally) =>
    tally[TransactionStats.Slow] +
    tally[TransactionStats.Failed] +
    1 -
    1 / (1 + (meanSeconds(tally, TransactionStats.ResponseSum) ?? 0)),
  transactions: (tally) => tally[TransactionStats.Transactions],
  failed: (tally) => tally[TransactionStats.Failed],
  slow: (tally) => tally[TransactionStats.Slow],
  response_mean_seconds: (tally) => meanSeconds(tally, TransactionStats.ResponseSum) ?? 0,
  network_mean_seconds: (tally) => meanSeconds(tally, TransactionStats.NetworkSum) ?? 0,
  server_mean_seconds: (tally) => meanSeconds(tally, TransactionStats.ServerSum) ?? 0,
};
const sorts = Object.keys(WEIGHTS);

function delaysOf(application: string, tally: Float64Array): Delays {
  return {
    application,
    transactions: tally[TransactionStats.Transactions],
    failed: tally[TransactionStats.Failed],
    timeouts: tally[TransactionStats.Timeouts],
    unfinished: tally[TransactionStats.Unfinished],
    slow: tally[TransactionStats.Slow],
    responses: tally[TransactionStats.Responses],
    response_mean_seconds: meanSeconds(tally, TransactionStats.ResponseSum),
    response_max_seconds:
      tally[TransactionStats.Responses] > 0 ? inSeconds(tally[TransactionStats.ResponseMax]) : null,
    network_mean_seconds: meanSeconds(tally, TransactionStats.NetworkSum),
    server_mean_seconds: meanSeconds(tally, TransactionStats.ServerSum),
    round_trip_mean_seconds: meanSeconds(tally, TransactionStats.RoundTripSum),
    account: meanAccount(tally),
  };
}

export const applications: Listing<ApplicationRow> = {
  filters: ['window', 'application'],
  sorts,
  read({ activity }, query) {
    const weigh = WEIGHTS[query.sort];
    const matches = activity.applications
      .flatMap((row) => (row ? { row, name: row.application.name, tally: row.tally(query.window) } : []))
      .filter(({ name, tally }) => !isEmpty(tally) && name === (query.application ?? name))
      .sort((a, b) => weigh(b.tally) - weigh(a.tally));
    return pageOfArray(matches, query, ({ row, name, tally }): ApplicationRow => {
      const { responses, retries } = row.spread(query.window);
      const [min, p50, p95, p99] = responses
        .percentiles([0, 50, 95, 99])
        .map((seconds) => seconds && inSeconds(seconds * Time.Second));
      return {
        ...delaysOf(name, tally),
        retries,
        response_min_seconds: min,
        response_p50_seconds: p50,
        response_p95_seconds: p95,
        response_p99_seconds: p99,
        response_buckets: responses.buckets(),
      };
    });
  },
};

function pageOfBreakdown<Identity>(
  { source }: Watched,
  breakdown: Breakdown,
  query: Query,
  matches: (slot: number) => boolean,
  identify: (slot: number) => Identity,
): Page<Identity & Delays> {
  const { all } = source.probe.applications;
  const applicationAt = (slot: number): string => all[breakdown.group(slot)].name;
  const weigh = WEIGHTS[query.sort];
  return pageOfTable(
    breakdown.rows,
    query,
    (slot) => {
      if (query.application !== undefined && applicationAt(slot) !== query.application) return EXCLUDED;
      if (!matches(slot)) return EXCLUDED;
      const tally = breakdown.tally(slot, query.window);
      return isEmpty(tally) ? EXCLUDED : weigh(tally);
    },
    (slot) => ({ ...identify(slot), ...delaysOf(applicationAt(slot), breakdown.tally(slot, query.window)) }),
  );
}

export const servers: Listing<ServerRow> = {
  filters: ['window', 'application', 'server'],
  sorts,
  read(watched, query) {
    const { servers: table, serverNames } = watched.activity;
    const matches = (slot: number): boolean => isIn(query.server, () => table.address(slot));
    return pageOfBreakdown(watched, table, query, matches, (slot) => ({
      server: table.address(slot).toString(),
      server_name: serverNames[slot] || machineName(watched.source, table.address(slot)),
    }));
  },
};

export const clients: Listing<ClientRow> = {
  filters: ['window', 'application', 'client'],
  sorts,
  read(watched, query) {
    const table = watched.activity.byClient.settled().clients;
    const matches = (slot: number): boolean => isIn(query.client, () => table.address(slot));
    return pageOfBreakdown(watched, table, query, matches, (slot) => ({
      client: table.address(slot).toString(),
      client_name: machineName(watched.source, table.address(slot)),
    }));
  },
};

export const pairs: Listing<PairRow> = {
  filters: ['window', 'application', 'server', 'client'],
  sorts,
  read(watched, query) {
    const table = watched.activity.byClient.settled().pairs;
    const matches = (slot: number): boolean =>
      isIn(query.server, () => table.address(slot, 0)) && isIn(query.client, () => table.address(slot, 1));
    return pageOfBreakdown(watched, table, query, matches, (slot) => ({
      server: table.address(slot, 0).toString(),
      client: table.address(slot, 1).toString(),
      client_name: machineName(watched.source, table.address(slot, 1)),
    }));
  },
};
