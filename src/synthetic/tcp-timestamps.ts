import { type Micros, Time } from '../util/time';
import type { Timestamps } from './tcp-options';

interface Incoming {
  /** When it passed the probe. */
  readonly time: Micros;
  readonly sequence: number;
  readonly value: number;
}

const isBefore = (a: number, b: number): boolean => ((a - b) | 0) < 0;

/**
 * One end's timestamp clock, and the value that it echoes (RFC 7323 §4.3). A scenario may write a segment that
 * is still on its way when this end next sends, so each is held until it has arrived.
 */
export class TimestampClock {
  private readonly incoming: Incoming[] = [];
  /** The RFC's TS.Recent and Last.ACK.sent. */
  private recent: number | undefined = undefined;
  private lastAckSent: number | undefined = undefined;

  constructor(
    /** The clock's value at time 0. */
    private readonly origin: number,
    /** From the probe to this end and back. */
    private readonly rtt: Micros,
  ) {}

  /** Takes a segment of the peer as it passes the probe. */
  expect(time: Micros, sequence: number, value: number): void {
    this.incoming.push({ time, sequence, value });
  }

  /** For a segment of this end that passes the probe at `time`. A first SYN has no acknowledgement. */
  stamp(time: Micros, acknowledgement: number | undefined): Timestamps {
    const { incoming } = this;
    const hasArrived = (segment: Incoming): boolean =>
      segment.time + this.rtt <= time ||
      (acknowledgement !== undefined && isBefore(segment.sequence, acknowledgement));
    while (incoming.length > 0 && hasArrived(incoming[0])) this.receive(incoming.shift()!);
    this.lastAckSent = acknowledgement;
    const ticks = Math.floor((time - this.rtt / 2) / Time.Millisecond);
    return { value: (this.origin + ticks) >>> 0, echo: this.recent ?? 0 };
  }

  /** Only a segment that starts at or below the last ACK counts, so an ACK echoes the oldest that it covers. */
  private receive({ sequence, value }: Incoming): void {
    if (this.lastAckSent !== undefined && isBefore(this.lastAckSent, sequence)) return;
    if (this.recent === undefined || !isBefore(value, this.recent)) this.recent = value;
  }
}
