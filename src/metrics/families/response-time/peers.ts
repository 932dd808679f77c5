import type { Source } from '../../../engine/source';
import { type Account, CAUSE_NAMES, clientTime, networkTime, serverTime } from '../../../records/account';
import { TcpEvent } from '../../../records/events';
import { Histogram } from '../../../store/histogram';
import type { Dimension } from '../../../tables/response-time/statistics/pair-key';
import { PeerSeries } from '../../../tables/response-time/statistics/peer-series';
import { PEER_RESPONSES, Total } from '../../../tables/response-time/statistics/series-totals';
import { TransactionStats } from '../../../tables/response-time/statistics/transaction-stats';
import { toSeconds } from '../../../util/time';
import { type Family, familyGroup } from '../../family';
import type { Collect } from './by-application';

/** A position in a peer's totals, or a way to work the figure out from them. */
type Figure = number | ((totals: Float64Array) => number);

interface PeerCounter {
  /** After `rmon_server_`, `rmon_client_` or `rmon_pair_`. */
  readonly name: string;
  readonly help: string;
  /** What it stands for by server. */
  readonly mib?: readonly string[];
  readonly labels?: readonly string[];
  /** One figure, or that of each series with its values of those further labels. */
  readonly total: number | readonly (readonly [figure: Figure, ...values: string[]])[];
}

const tcp = (event: TcpEvent): number => Total.FirstTcpEvent + event;

function ofAccount(sum: (account: Account) => number): Figure {
  return (totals) => sum(totals.subarray(TransactionStats.FirstPart));
}

const COUNTERS: readonly PeerCounter[] = [
  { name: 'retries_total', help: 'Requests sent again', mib: ['artSummaryRetries'], total: Total.Retries },
  {
    name: 'timeouts_total',
    help: 'Requests that timed out',
    mib: ['artSummaryTimeouts'],
    total: TransactionStats.Timeouts,
  },
  {
    name: 'transactions_total',
    help: 'Transactions that succeeded or failed',
    mib: ['apmReportTransactionCount'],
    total: TransactionStats.Transactions,
  },
  { name: 'failed_transactions_total', help: 'Transactions that failed', total: TransactionStats.Failed },
  {
    name: 'timed_transactions_total',
    help: 'Transactions that were split into network and server delay',
    mib: ['classWorstServerTransactionCount'],
    total: TransactionStats.Timed,
  },
  {
    name: 'slow_transactions_total',
    help: "Timed transactions above their class's threshold",
    total: Total.OverThreshold,
  },
  {
    name: 'delay_seconds_total',
    help: 'The network and server delay of the timed transactions',
    labels: ['part'],
    total: [
      [TransactionStats.NetworkSum, 'network'],
      [TransactionStats.ServerSum, 'server'],
    ],
  },
  {
    name: 'transaction_delay_seconds_total',
    help: 'The time that answered transactions spent waiting for each party',
    labels: ['party'],
    total: [
      [ofAccount(networkTime), 'network'],
      [ofAccount(serverTime), 'server'],
      [ofAccount(clientTime), 'client'],
    ],
  },
  {
    name: 'slow_transactions_by_cause_total',
    help: 'Transactions that succeeded but were slow',
    labels: ['cause'],
    total: CAUSE_NAMES.map((name, cause) => [Total.FirstCause + cause, name]),
  },
  {
    name: 'tcp_connections_total',
    help: 'Connections that were accepted, refused or left unanswered',
    labels: ['result'],
    total: [
      [Total.Connections, 'accepted'],
      [tcp(TcpEvent.Refused), 'refused'],
      [tcp(TcpEvent.Unanswered), 'unanswered'],
    ],
  },
  { name: 'tcp_handshakes_total', help: 'Connections whose round trips were timed', total: Total.Handshakes },
  {
    name: 'tcp_round_trip_seconds_total',
    help: 'The round-trip times of the timed connections',
    labels: ['side'],
    total: [
      [Total.ClientRoundTrip, 'client'],
      [Total.ServerRoundTrip, 'server'],
    ],
  },
  { name: 'tcp_retransmissions_total', help: 'Segments sent again', total: tcp(TcpEvent.Retransmission) },
  { name: 'tcp_zero_windows_total', help: 'Zero windows from either side', total: tcp(TcpEvent.ZeroWindow) },
  { name: 'tcp_resets_total', help: 'Accepted connections that were reset', total: tcp(TcpEvent.Reset) },
  {
    name: 'tcp_unseen_bytes_total',
    help: 'Bytes acknowledged but never captured',
    total: tcp(TcpEvent.UnseenBytes),
  },
];

function collectFrom<Value>(
  dimension: Dimension,
  read: (totals: Float64Array) => Value,
  ...more: string[]
): Collect<Value> {
  return (source, emit) =>
    source
      .table(PeerSeries)
      .budget(dimension)
      ?.forEach(({ labels, totals }, startTime) => emit(read(totals), [...labels, ...more], startTime));
}

function familiesOf(dimension: Dimension): Family<Source>[] {
  const { counter, histogram } = familyGroup<Source>(dimension);
  const labels = ['application', ...(dimension === 'pair' ? ['server', 'client'] : [dimension])];
  const by = dimension === 'pair' ? 'by server and client' : `by ${dimension}`;
  const responses = histogram({
    name: `rmon_${dimension}_response_seconds`,
    help: `Time from the end of a request to the start of its response, ${by}.`,
    mib: {
      server: ['artSummaryTotalResponses', 'artSummaryAvgRspTime'],
      pair: ['artAvgRspTime'],
      client: [],
    }[dimension],
    labels,
    collect: collectFrom(dimension, (totals) =>
      Histogram.fromCounts(
        PEER_RESPONSES,
        totals.subarray(Total.FirstBucket, Total.ResponseTime),
        totals[Total.ResponseTime],
      ),
    ),
  });
  const counters = COUNTERS.map(({ name, help, mib, labels: more = [], total }) => {
    const scale = name.includes('_seconds_') ? toSeconds : Number;
    const collectOne = (figure: Figure, ...values: string[]): Collect<number> =>
      collectFrom(
        dimension,
        (totals) => scale(typeof figure === 'number' ? totals[figure] : figure(totals)),
        ...values,
      );
    const parts =
      typeof total === 'number' ? [collectOne(total)] : total.map((series) => collectOne(...series));
    return counter({
      name: `rmon_${dimension}_${name}`,
      help: `${help}, ${by}.`,
      mib: dimension === 'server' ? mib : [],
      labels: [...labels, ...more],
      collect: (source, emit) => parts.forEach((collect) => collect(source, emit)),
    });
  });
  return [responses, ...counters];
}

export const peerFamilies: readonly Family<Source>[] = (['server', 'client', 'pair'] as const).flatMap(
  familiesOf,
);
