import { Wait } from '../flows/waits';
import type { Stopwatch } from '../protocols/framework/stopwatch';
import { Doubt, Requested, type Transaction } from '../protocols/framework/transaction';
import { Part } from '../records/account';
import { type Micros, Time } from '../util/time';
import type { Draft } from './draft';

const enum Limit {
  /** Ten segments (RFC 6928). */
  InitialWindow = 14_600,
  /** Pauses that add up to less than this would not make a stream of a message. */
  Pauses = 100 * Time.Millisecond,
}

/** The round trips beyond the first that slow start takes over a message, as it doubles the window in each. */
function slowStartRounds(octets: number): number {
  return octets <= Limit.InitialWindow ? 0 : Math.ceil(Math.log2(octets / Limit.InitialWindow + 1)) - 1;
}

/** Draws up the account of a TCP transaction from its request on. `limit` is when it would be slow. */
export function drawUpTcp(
  draft: Draft,
  transaction: Transaction,
  stopwatch: Stopwatch,
  requested: Requested,
  limit: Micros,
): void {
  const { session, doubts } = transaction;
  const { untilResponse, afterResponse } = stopwatch;
  draft.clientRoundTrip = Math.max(0, session.clientRoundTrip);
  draft.serverRoundTrip = Math.max(0, session.serverRoundTrip);
  draft.unmeasuredPath = stopwatch.unmeasuredRoundTrips;
  draft.briefPauses = stopwatch.briefPauses;
  draft.add(untilResponse);
  if (requested !== Requested.Nothing) return drawUpRequested(draft, stopwatch, requested, limit);
  if (afterResponse) draft.add(afterResponse);

  const rounds = slowStartRounds(transaction.requestOctets) + slowStartRounds(transaction.responseOctets);
  draft.move(Part.Queue, Part.Path, rounds * draft.roundTrip);
  draft.extraRoundTrips = (rounds + stopwatch.prompts) * draft.roundTrip;

  const clientPauses = untilResponse[Wait.ClientPause];
  const serverPauses = afterResponse ? afterResponse[Wait.ServerPause] : 0;
  if (doubts & Doubt.RequestPauses && clientPauses > Limit.Pauses)
    draft.doubt(Part.ClientStall, clientPauses);
  if (doubts & Doubt.ResponsePauses && serverPauses > Limit.Pauses)
    draft.doubt(Part.ServerStall, serverPauses);
}

/** A stream counts up to its first byte, if that comes at once. */
function drawUpRequested(draft: Draft, stopwatch: Stopwatch, requested: Requested, limit: Micros): void {
  const { untilResponse, afterResponse = [] } = stopwatch;
  for (const time of afterResponse) draft.parts[Part.Requested] += time;
  draft.move(Part.ClientStall, Part.Requested, untilResponse[Wait.ClientPause]);
  if (requested === Requested.LongPoll || draft.parts[Part.Processing] > limit)
    draft.move(Part.Processing, Part.Requested, Infinity);
}
