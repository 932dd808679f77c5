import type { Micros } from '../util/time';
import type { FlowTable } from './flow-table';
import { type Side, sideAt, SideFlag, SideWord } from './row';
import { distance } from './sequence';

/** How far a round-trip time can be trusted. */
export const enum Certainty {
  None,
  /** It may hold any amount of the time that the peer took to answer. */
  UpperBound,
  /** It may hold the delay of an acknowledgement, but is good enough to publish. */
  Estimate,
  Measured,
}

/** Names the words of a flow's row that describe one direction of a connection. Point it there with `select`. */
export class TcpSender {
  side: Side = 0;
  private at = 0;
  private readonly ints: Int32Array;
  private readonly floats: Float64Array;

  constructor({ ints, floats }: Pick<FlowTable, 'ints' | 'floats'>) {
    this.ints = ints;
    this.floats = floats;
  }

  select(flow: number, side: Side): this {
    this.side = side;
    this.at = sideAt(flow, side);
    return this;
  }

  /** Whether any of these is set. */
  has(flags: SideFlag): boolean {
    return (this.ints[this.at + SideWord.Flags] & flags) !== 0;
  }

  set(flags: SideFlag, value: boolean = true): void {
    if (value) this.ints[this.at + SideWord.Flags] |= flags;
    else this.clear(flags);
  }

  clear(flags: SideFlag): void {
    this.ints[this.at + SideWord.Flags] &= ~flags;
  }

  get next(): number {
    return this.ints[this.at + SideWord.Next];
  }

  get highest(): number {
    return this.ints[this.at + SideWord.Highest];
  }

  get acknowledged(): number {
    return this.ints[this.at + SideWord.Acknowledged];
  }

  /** Whether the probe has seen it send something that its peer has not acknowledged. */
  get hasUnacknowledged(): boolean {
    return this.has(SideFlag.HasSent) && !this.isAcknowledgedUpTo(this.highest);
  }

  isAcknowledgedUpTo(sequence: number): boolean {
    return this.has(SideFlag.Acknowledged) && distance(sequence, this.acknowledged) >= 0;
  }

  /** When its highest segment first passed the probe. */
  get sentAt(): Micros {
    return this.floats[(this.at + SideWord.SentAtFloat) >> 1];
  }
  set sentAt(value: Micros) {
    this.floats[(this.at + SideWord.SentAtFloat) >> 1] = value;
  }

  /** The total of the flow's running sums at that time. */
  get explainedAtSend(): number {
    return this.ints[this.at + SideWord.ExplainedAtSend];
  }
  set explainedAtSend(value: number) {
    this.ints[this.at + SideWord.ExplainedAtSend] = value;
  }

  /** When it last got further: by an acknowledgement, an opened window, or sending with nothing outstanding. */
  get waitingSince(): Micros {
    return this.floats[(this.at + SideWord.WaitingSinceFloat) >> 1];
  }
  set waitingSince(value: Micros) {
    this.floats[(this.at + SideWord.WaitingSinceFloat) >> 1] = value;
  }

  /** Segments that it has sent again since then. */
  get resends(): number {
    return this.ints[this.at + SideWord.Resends];
  }
  set resends(value: number) {
    this.ints[this.at + SideWord.Resends] = value;
  }

  get resentAt(): Micros {
    return this.floats[(this.at + SideWord.ResentAtFloat) >> 1];
  }
  set resentAt(value: Micros) {
    this.floats[(this.at + SideWord.ResentAtFloat) >> 1] = value;
  }

  /** As its SYN offered it, or -1. */
  get windowScale(): number {
    return this.ints[this.at + SideWord.WindowScale];
  }
  set windowScale(value: number) {
    this.ints[this.at + SideWord.WindowScale] = value;
  }

  /** The running sum of the time that its receive window was closed. */
  get closedWindowWaits(): number {
    return this.ints[this.at + SideWord.ClosedWindowWaits];
  }
  set closedWindowWaits(value: number) {
    this.ints[this.at + SideWord.ClosedWindowWaits] = value;
  }

  /** A TSval of its own, which the echoes of its peer are compared with. */
  get timestamp(): number {
    return this.ints[this.at + SideWord.Timestamp];
  }
  set timestamp(value: number) {
    this.ints[this.at + SideWord.Timestamp] = value;
  }

  get timestampAt(): Micros {
    return this.floats[(this.at + SideWord.TimestampAtFloat) >> 1];
  }
  set timestampAt(value: Micros) {
    this.floats[(this.at + SideWord.TimestampAtFloat) >> 1] = value;
  }

  /** From the probe to its peer and back: the least of this period and the one before. */
  get roundTrip(): Micros {
    return this.floats[(this.at + SideWord.RoundTripFloat) >> 1];
  }
  set roundTrip(value: Micros) {
    this.floats[(this.at + SideWord.RoundTripFloat) >> 1] = value;
  }

  /** The least sample since `periodStart`. */
  get periodRoundTrip(): Micros {
    return this.floats[(this.at + SideWord.PeriodRoundTripFloat) >> 1];
  }
  set periodRoundTrip(value: Micros) {
    this.floats[(this.at + SideWord.PeriodRoundTripFloat) >> 1] = value;
  }

  get periodStart(): Micros {
    return this.floats[(this.at + SideWord.PeriodStartFloat) >> 1];
  }
  set periodStart(value: Micros) {
    this.floats[(this.at + SideWord.PeriodStartFloat) >> 1] = value;
  }

  /** The receive window that it last advertised, unscaled. */
  get window(): number {
    return this.ints[this.at + SideWord.Window];
  }
  set window(value: number) {
    this.ints[this.at + SideWord.Window] = value;
  }

  get samples(): number {
    return (this.ints[this.at + SideWord.Flags] >> SideFlag.SamplesShift) & 15;
  }
  set samples(value: number) {
    this.clear(15 << SideFlag.SamplesShift);
    this.set(Math.min(value, 15) << SideFlag.SamplesShift);
  }

  get certainty(): Certainty {
    return (this.ints[this.at + SideWord.Flags] >> SideFlag.CertaintyShift) & 3;
  }
  set certainty(value: Certainty) {
    this.clear(3 << SideFlag.CertaintyShift);
    this.set(value << SideFlag.CertaintyShift);
  }
}
