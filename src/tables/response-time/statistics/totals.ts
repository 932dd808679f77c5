import { Cause } from '../../../records/account';
import type { HashRows } from '../../../store/hash-rows';
import { HistogramLayout } from '../../../store/histogram';
import { Time } from '../../../util/time';
import { microsOf } from './layouts';

/** What is summed for a server, a client or a pair. Times are microseconds. */
export const enum Total {
  Responses,
  ResponseTime,
  Timeouts,
  Transactions,
  Failed,
  /** Transactions that RTM has split into network and server delay. */
  Timed,
  /** Those of them that were over their class's threshold. */
  OverThreshold,
  NetworkDelay,
  ServerDelay,
  /** The tables of clients and of pairs, which are large, hold only the totals before this. */
  Brief,
  Retries = Brief,
  Connections,
  /** Connections whose handshake gave both round trips. */
  Handshakes,
  ClientRoundTrip,
  ServerRoundTrip,
  /** Plus a TcpEvent. */
  FirstTcpEvent,
  /** Plus a bucket of PEER_RESPONSES. */
  FirstBucket = FirstTcpEvent + 6,
  /** Of the accounts. */
  NetworkTime = FirstBucket + 6,
  ServerTime,
  ClientTime,
  /** Plus a Cause. */
  FirstCause,
  Length = FirstCause + Cause.Count,
}

export const PEER_RESPONSES = new HistogramLayout(microsOf([1, 25, 100, 400, 2000]), {
  perUnit: Time.Second,
});

export function addTotals(
  to: Float64Array,
  toAt: number,
  from: Float64Array,
  fromAt: number,
  length: number,
): void {
  for (let total = 0; total < length; total++) to[toAt + total] += from[fromAt + total];
}

/** Who a row of totals is about. */
export type Dimension = 'server' | 'client' | 'pair';

/** Takes the totals of staged keys, which are laid out as a PairKey from `keyAt`. */
export interface TotalsSink {
  add(keys: Int32Array, keyAt: number, totals: Float64Array, totalsAt: number): void;
  prefetch?(staged: HashRows, start: number, end: number): void;
}
