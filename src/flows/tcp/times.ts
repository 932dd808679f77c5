import { Part, PARTS } from '../../records/account';
import type { Micros } from '../../util/time';
import { Certainty } from './endpoint';

const NO_WAITS = Array.from(PARTS, () => 0);

/** A connection's running sums at one moment. Times are whole microseconds. All wrap, so only differences count. */
export class WaitSums {
  /** By Part: the waits that TCP's headers alone show. */
  readonly waits: number[] = NO_WAITS.slice();
  totalWaits = 0;
  /** Those with data, in both directions. */
  segments = 0;
  resentSegments = 0;

  copySums(from: WaitSums): void {
    for (let part = 0; part < Part.Count; part++) this.waits[part] = from.waits[part];
    this.totalWaits = from.totalWaits;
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
