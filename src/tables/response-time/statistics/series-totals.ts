import { Cause } from '../../../records/account';
import { TcpEvent } from '../../../records/events';
import { HistogramLayout } from '../../../store/histogram';
import { Time } from '../../../util/time';
import { microsOf } from './layouts';
import { TransactionStats } from './transaction-stats';

export const PEER_RESPONSES = new HistogramLayout(microsOf([1, 25, 100, 400, 2000]), {
  perUnit: Time.Second,
});

/** What the series of a server, a client or a pair count after their TransactionStats. Times are microseconds. */
export const enum Total {
  /** Timed transactions that were over their class's threshold. */
  OverThreshold = TransactionStats.Length,
  Retries = OverThreshold + 1,
  Connections = OverThreshold + 2,
  /** Connections whose handshake gave both round trips. */
  Handshakes = OverThreshold + 3,
  ClientRoundTrip = OverThreshold + 4,
  ServerRoundTrip = OverThreshold + 5,
  /** Plus a TcpEvent. */
  FirstTcpEvent = OverThreshold + 6,
  /** Plus a bucket of PEER_RESPONSES. A response counts here as soon as it begins. */
  FirstBucket = FirstTcpEvent + TcpEvent.UnseenBytes + 1,
  /** The sum of what those buckets hold. */
  ResponseTime = FirstBucket + 6,
  /** Plus a Cause. */
  FirstCause = ResponseTime + 1,
  Length = FirstCause + Cause.Count,
}
