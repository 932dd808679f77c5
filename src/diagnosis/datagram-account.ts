import { moveTime, Part } from '../records/account';
import { isPing, NO_ROUND_TRIP } from '../records/session';
import { NEARBY, Requested, type Timing } from '../records/timing';
import type { TransactionFacts } from '../records/transaction';
import { type Micros, Time } from '../util/time';
import type { RecentRoundTrips } from './recent-round-trips';

/** How long a healthy server may take over a request that got through at last. */
const QUICK_ANSWER: Micros = 50 * Time.Millisecond;
/** QUIC's default max_ack_delay (RFC 9000 §18.2). */
const QUIC_ACK_DELAY: Micros = 25 * Time.Millisecond;

/** The time up to the last retry, if that is what the server answered. A nearby server had the first copy too. */
function lostTime({ retriedAt, responseStart, serverRoundTrip }: Timing, requestEnd: Micros): Micros {
  if (retriedAt === undefined || (serverRoundTrip !== NO_ROUND_TRIP && serverRoundTrip <= NEARBY)) return 0;
  const sinceRetry = responseStart - retriedAt;
  const answersRetry =
    sinceRetry > Math.max(NEARBY, serverRoundTrip / 2) && sinceRetry <= 2 * serverRoundTrip + QUICK_ANSWER;
  return answersRetry ? Math.max(0, retriedAt - requestEnd) : 0;
}

/**
 * Builds the account of a transaction without TCP, which mostly takes the round trips of other connections.
 * What no retry or round trip explains stays unknown.
 */
export function buildDatagramAccount(
  timing: Timing,
  transaction: TransactionFacts,
  recent: RecentRoundTrips,
): void {
  const { account, acknowledgedAt } = timing;
  const { session, responseTime } = transaction;
  // What comes before the request's last datagram or after the response's first may be another message.
  timing.mayBeIdle = Math.max(0, transaction.span - responseTime);
  account[Part.Unknown] = timing.mayBeIdle + responseTime;
  if (isPing(transaction)) {
    // A kernel answers a ping at once.
    timing.serverRoundTrip = moveTime(account, Part.Unknown, Part.Path, responseTime);
    return;
  }
  if (timing.serverRoundTrip === NO_ROUND_TRIP) {
    timing.serverRoundTrip = recent.to(session.server);
    timing.clientRoundTrip = recent.to(session.client);
  }
  const { serverRoundTrip } = timing;
  account[Part.Path] = Math.max(0, timing.clientRoundTrip);
  const lost = Math.min(responseTime, lostTime(timing, transaction.requestEnd));
  let rest = responseTime - moveTime(account, Part.Unknown, Part.Loss, lost);
  if (serverRoundTrip !== NO_ROUND_TRIP) {
    rest -= moveTime(account, Part.Unknown, Part.Path, Math.min(rest, serverRoundTrip));
    // A QUIC request that is not acknowledged in time may not have got there, unless the server is nearby.
    const afterAck = acknowledgedAt === undefined ? rest : timing.responseStart - acknowledgedAt;
    const isServers = serverRoundTrip <= NEARBY || rest - afterAck <= QUIC_ACK_DELAY;
    moveTime(account, Part.Unknown, Part.Processing, isServers ? rest : Math.min(rest, afterAck));
  }
  if (timing.requested === Requested.Nothing) return;
  moveTime(account, Part.Processing, Part.Requested);
  moveTime(account, Part.Unknown, Part.Requested);
}
