import type { Micros } from '../util/time';
import { Certainty } from './tcp-sender';

/** What a stretch of a connection's time went to. */
export const enum Wait {
  // TCP's headers alone show these, and each flow keeps a running sum of them.
  RoundTrip,
  /** Bytes were under way, or held back by congestion control. */
  Transit,
  Loss,
  ClientWindow,
  ServerWindow,
  // The rest is silence, which means something only within a transaction.
  /** The server had not begun to answer. */
  Processing,
  /** In the middle of its own message. */
  ServerPause,
  ClientPause,
  Unexplained,
  Count,
}

/** By Wait. */
export type TimeByWait = Micros[];

export function noTime(): TimeByWait {
  // Negative zeros make V8 store doubles from the start, where it would copy the array at the first fraction.
  return [-0, -0, -0, -0, -0, -0, -0, -0, -0];
}

export function totalOf(times: readonly Micros[]): Micros {
  let total = 0;
  for (let at = 0; at < times.length; at++) total += times[at];
  return total;
}

/** A connection's running sums at one moment. Times are whole microseconds. All wrap, so only differences count. */
export class WaitSums {
  roundTrip = 0;
  transit = 0;
  loss = 0;
  clientWindow = 0;
  serverWindow = 0;
  /** Those with data, in both directions. */
  segments = 0;
  resentSegments = 0;

  copySums(from: WaitSums): void {
    this.roundTrip = from.roundTrip;
    this.transit = from.transit;
    this.loss = from.loss;
    this.clientWindow = from.clientWindow;
    this.serverWindow = from.serverWindow;
    this.segments = from.segments;
    this.resentSegments = from.resentSegments;
  }
}

/** All that a transaction needs to know of its connection at one moment. */
export class ConnectionTimes extends WaitSums {
  /** From the probe to that end and back. */
  clientRoundTrip: Micros = 0.5;
  serverRoundTrip: Micros = 0.5;
  clientCertainty: Certainty = Certainty.None;
  serverCertainty: Certainty = Certainty.None;
  serverSentAt: Micros = 0.5;
  /** The sequence number after the server's bytes so far. */
  serverSequence = 0;

  copy(from: ConnectionTimes): void {
    this.copySums(from);
    this.clientRoundTrip = from.clientRoundTrip;
    this.serverRoundTrip = from.serverRoundTrip;
    this.clientCertainty = from.clientCertainty;
    this.serverCertainty = from.serverCertainty;
    this.serverSentAt = from.serverSentAt;
    this.serverSequence = from.serverSequence;
  }
}
