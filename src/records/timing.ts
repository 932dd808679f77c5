import { type Micros, Time } from '../util/time';
import { classOf, type ValuesOf } from './codec';
import * as type from './field-types';

/** So short a path seldom loses a packet, so a server this near the probe got all that the probe saw. */
export const NEARBY: Micros = 1 * Time.Millisecond;

/** A wait that the client has asked for. It is nobody's fault. */
export const enum Requested {
  Nothing,
  /** The response, or the request too, goes on for as long as there is something to say. */
  Stream,
  /** The server holds the request until it has news. */
  LongPoll,
}

export const TIMING_FIELDS = {
  /** From the request on. Without `isOverTcp` it is still empty. */
  account: type.account,
  /** For the first transaction of a connection, the time before its request. */
  setUp: type.optional(type.account),
  /** Its time was divided by TCP's headers. */
  isOverTcp: type.flag,
  requested: type.oneOf<Requested>(Requested.Nothing),
  /** False if what the server said may be no answer to the request. */
  isPaired: type.flag,
  /** Nothing marked the end of the response. */
  isOpenEnded: type.flag,
  /** When its first packet was seen, set-up included. */
  startedAt: type.micros,
  responseStart: type.micros,
  responseEnd: type.micros,
  /** When a datagram request was last sent again. */
  retriedAt: type.optionalMicros,
  /** QUIC only: when the server acknowledged the request, or else answered it. */
  acknowledgedAt: type.optionalMicros,
  /** From the probe to that end and back, or NO_ROUND_TRIP. */
  clientRoundTrip: type.micros,
  serverRoundTrip: type.micros,
  /** The part of `Unknown` that the client may not have been waiting through. */
  mayBeIdle: type.micros,
  /** The part of `Path` that may in truth be an end's own time. */
  unmeasuredPath: type.micros,
  /** The time that set-up and slow start are entitled to. */
  extraRoundTrips: type.micros,
  /** The part of the stalls that is the rhythm of a sender's writes. */
  briefPauses: type.micros,
  /** TCP segments with data, and those of them that were sent again. */
  segments: type.int32,
  resentSegments: type.int32,
};

/** What its own connection shows of the time of a transaction that ran to the end of its response. */
export type Timing = ValuesOf<typeof TIMING_FIELDS>;
export const Timing = classOf(TIMING_FIELDS);

/** Between the client and the server. A side that is not known counts as 0. */
export function roundTripOf({ clientRoundTrip, serverRoundTrip }: Timing): Micros {
  return Math.max(0, clientRoundTrip) + Math.max(0, serverRoundTrip);
}
