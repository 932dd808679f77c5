import { NEARBY } from '../flows/handshakes';
import { Requested, type Transaction } from '../protocols/framework/transaction';
import { Part } from '../records/account';
import { isPing, NO_ROUND_TRIP } from '../records/session';
import { type Micros, Time } from '../util/time';
import type { Draft } from './draft';
import type { RecentRoundTrips } from './recent-round-trips';

const enum Limit {
  /** How long a healthy server may take over a request that got through at last. */
  PromptAnswer = 50 * Time.Millisecond,
  /** QUIC's default max_ack_delay (RFC 9000 §18.2). */
  QuicAckDelay = 25 * Time.Millisecond,
}

/** The time up to the last retry, if that is what the server answered. A nearby server had the first copy too. */
function lostTime({ requestEnd, retriedAt, responseStart }: Transaction, roundTrip: Micros): Micros {
  if (retriedAt === undefined || (roundTrip !== NO_ROUND_TRIP && roundTrip <= NEARBY)) return 0;
  const sinceRetry = responseStart - retriedAt;
  const answersRetry =
    sinceRetry > Math.max(NEARBY, roundTrip / 2) && sinceRetry <= 2 * roundTrip + Limit.PromptAnswer;
  return answersRetry ? Math.max(0, retriedAt - requestEnd) : 0;
}

/** Draws up the account of a transaction without TCP. What no retry or round trip explains stays unknown. */
export function drawUpDatagrams(
  draft: Draft,
  transaction: Transaction,
  requested: Requested,
  recent: RecentRoundTrips,
): void {
  const { parts } = draft;
  const { session, responseTime, acknowledgedAt } = transaction;
  // What comes before the request's last datagram or after the response's first may be another message.
  draft.mayBeIdle = Math.max(0, transaction.span - responseTime);
  parts[Part.Unknown] = draft.mayBeIdle + responseTime;
  if (isPing(transaction)) {
    // A kernel answers a ping at once.
    draft.serverRoundTrip = draft.move(Part.Unknown, Part.Path, responseTime);
    return;
  }
  const hasOwn = session.serverRoundTrip !== NO_ROUND_TRIP;
  const toServer = hasOwn ? session.serverRoundTrip : recent.to(session.server);
  draft.clientRoundTrip = Math.max(0, hasOwn ? session.clientRoundTrip : recent.to(session.client));
  parts[Part.Path] = draft.clientRoundTrip;
  let rest =
    responseTime -
    draft.move(Part.Unknown, Part.Loss, Math.min(responseTime, lostTime(transaction, toServer)));
  if (toServer !== NO_ROUND_TRIP) {
    draft.serverRoundTrip = toServer;
    rest -= draft.move(Part.Unknown, Part.Path, Math.min(rest, toServer));
    // A QUIC request that is not acknowledged in time may not have got there, unless the server is nearby.
    const afterAck = acknowledgedAt === undefined ? rest : transaction.responseStart - acknowledgedAt;
    const isServers = toServer <= NEARBY || rest - afterAck <= Limit.QuicAckDelay;
    draft.move(Part.Unknown, Part.Processing, isServers ? rest : Math.min(rest, afterAck));
  }
  if (requested === Requested.Nothing) return;
  draft.move(Part.Processing, Part.Requested, Infinity);
  draft.move(Part.Unknown, Part.Requested, Infinity);
}
