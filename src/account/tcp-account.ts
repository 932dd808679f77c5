import type { Stopwatch } from '../protocols/framework/stopwatch';
import type { TrackedTransaction } from '../protocols/framework/tracked-transaction';
import { Doubt } from '../protocols/framework/transaction';
import { addAccount, moveTime, Part, totalOf } from '../records/account';
import { Requested, roundTripOf, type Timing } from '../records/timing';
import { type Micros, Time } from '../util/time';

/** Ten segments (RFC 6928). */
const INITIAL_WINDOW = 14_600;
/** Pauses that add up to less than this would not make a stream of a message. */
const LONGEST_PAUSES: Micros = 100 * Time.Millisecond;

/** The round trips beyond the first that slow start takes over a message, as it doubles the window in each. */
function slowStartRounds(octets: number): number {
  return octets <= INITIAL_WINDOW ? 0 : Math.ceil(Math.log2(octets / INITIAL_WINDOW + 1)) - 1;
}

/** Builds the account of a TCP transaction from its request on. It takes over the stopwatch's own. */
export function buildTcpAccount(timing: Timing, transaction: TrackedTransaction, stopwatch: Stopwatch): void {
  const { untilResponse: account, afterResponse, clientPauses, serverPauses } = stopwatch;
  timing.account = account;
  timing.unmeasuredPath = stopwatch.unmeasuredRoundTrips;
  timing.briefPauses = stopwatch.briefPauses;
  timing.segments = stopwatch.ownSegments;
  timing.resentSegments = stopwatch.ownResentSegments;
  if (timing.requested !== Requested.Nothing) {
    account[Part.Requested] += totalOf(afterResponse);
    moveTime(account, Part.ClientStall, Part.Requested, clientPauses);
    return;
  }
  addAccount(account, afterResponse);

  const roundTrip = roundTripOf(timing);
  const rounds = slowStartRounds(transaction.requestOctets) + slowStartRounds(transaction.responseOctets);
  moveTime(account, Part.Queue, Part.Path, rounds * roundTrip);
  timing.extraRoundTrips = (rounds + stopwatch.prompts) * roundTrip;

  // Where the messages cannot be read, nothing proves that anyone was waiting through a long pause.
  if (transaction.doubts & Doubt.RequestPauses && clientPauses > LONGEST_PAUSES)
    timing.mayBeIdle += moveTime(account, Part.ClientStall, Part.Unknown, clientPauses);
  if (transaction.doubts & Doubt.ResponsePauses && serverPauses > LONGEST_PAUSES)
    timing.mayBeIdle += moveTime(account, Part.ServerStall, Part.Unknown, serverPauses);
}

/** Corrects the account of the time before a connection's first request. */
export function buildSetUpAccount(timing: Timing, setUp: Micros[]): void {
  // TCP's handshake needs one round trip, and only what it took beyond that is a queue.
  if (timing.isOverTcp) moveTime(setUp, Part.Queue, Part.Path, roundTripOf(timing));
  timing.extraRoundTrips += setUp[Part.Path];
  // A server that takes no more connections has not stalled in a message, but has yet to begin.
  moveTime(setUp, Part.ServerStall, Part.Processing);
}
