import type { Micros } from '../../util/time';
import type { FlowTable } from '../flow-table';
import { type Side, sideAt, SideWord } from '../row';
import { distance } from './sequence';

/** Offsets from the start of a side. A double takes two words. */
const enum Offset {
  Flags = SideWord.FirstTcpWord,
  Next = Flags + 1,
  Highest = Flags + 2,
  Acknowledged = Flags + 3,
  InitialSequence = Flags + 4,
  Resends = Flags + 5,
  Timestamp = Flags + 6,
  Window = Flags + 7,
  WaitsAtSend = Flags + 8,
  SentAt = Flags + 9,
  ResentAt = SentAt + 2,
  WaitingSince = SentAt + 4,
  TimestampAt = SentAt + 6,
  RttToPeer = SentAt + 8,
  PeriodRtt = SentAt + 10,
  PeriodStart = SentAt + 12,
}

export const enum EndpointFlag {
  Seen = 1 << 0,
  Syn = 1 << 1,
  Fin = 1 << 2,
  /** `next` comes from its own SYN or data. */
  Anchored = 1 << 3,
  /** `acknowledged` holds a value, and so does `next`. */
  Acknowledged = 1 << 4,
  /** It has sent a SYN, a FIN or data, so `sentAt` holds. */
  HasSent = 1 << 5,
  /** Its last segment was full, so only the network or the receiver's window held back the next. */
  HasMoreToSend = 1 << 6,
  /** That segment had PSH set, so it may have been a message's last all the same. */
  Pushed = 1 << 7,
  /** Its first unacknowledged segment passed the probe at `waitingSince`. */
  IsTimingFirstSegment = 1 << 8,
  /** One of its bare ACKs had a sequence number past all that the probe has seen of it. */
  HasUnseenData = 1 << 9,
  /** Its peer has acknowledged up to a hole in its stream, and no further. */
  HoleConfirmed = 1 << 10,
  /** The latest acknowledgement that it got was too late to have been merely delayed. */
  WasAcknowledgedLate = 1 << 11,
  /** It has acknowledged data with a segment that had none. */
  SendsBareAcks = 1 << 12,
  WindowClosed = 1 << 13,
  /** The options of its SYN were captured. */
  OptionsSeen = 1 << 14,
  OffersWindowScale = 1 << 15,
  HasTimestamp = 1 << 16,
  /** `timestamp` first passed the probe at `timestampAt`, and has not been echoed. */
  AwaitsEcho = 1 << 17,
}

/** The lowest bits of the small numbers that share the word of the flags. */
const enum Packed {
  Certainty = 18,
  Samples = 20,
  WindowScale = 24,
}

/** How far a round-trip time can be trusted. */
export const enum Certainty {
  None,
  /** It may hold any amount of the time that the peer took to answer. */
  UpperBound,
  /** It may hold the delay of an acknowledgement, but is good enough to publish. */
  Estimate,
  Measured,
}

/** One end of a TCP connection and what it has sent: a view of its words in the flow's row. */
export class TcpEndpoint {
  side: Side = 0;
  private at = 0;
  private readonly ints: Int32Array;
  private readonly floats: Float64Array;

  constructor({ ints, floats }: FlowTable) {
    this.ints = ints;
    this.floats = floats;
  }

  select(flow: number, side: Side): this {
    this.side = side;
    this.at = sideAt(flow, side);
    return this;
  }

  /** Whether any of these is set. */
  has(flags: EndpointFlag): boolean {
    return (this.ints[this.at + Offset.Flags] & flags) !== 0;
  }

  set(flags: EndpointFlag): void {
    this.ints[this.at + Offset.Flags] |= flags;
  }

  clear(flags: EndpointFlag): void {
    this.ints[this.at + Offset.Flags] &= ~flags;
  }

  setTo(flags: EndpointFlag, value: boolean): void {
    const at = this.at + Offset.Flags;
    this.ints[at] = value ? this.ints[at] | flags : this.ints[at] & ~flags;
  }

  /** Its stream starts with the byte `sequence`. */
  startAt(sequence: number): void {
    this.initialSequence = sequence - 1;
    this.next = this.highest = sequence;
  }

  /** Whether the probe has seen it send something that its peer has not acknowledged. */
  get hasUnacknowledged(): boolean {
    return this.has(EndpointFlag.HasSent) && !this.isAcknowledgedUpTo(this.highest);
  }

  isAcknowledgedUpTo(sequence: number): boolean {
    return this.has(EndpointFlag.Acknowledged) && distance(sequence, this.acknowledged) >= 0;
  }

  /** The sequence number that the stream's reader gets next. */
  get next(): number {
    return this.ints[this.at + Offset.Next];
  }
  set next(value: number) {
    this.ints[this.at + Offset.Next] = value;
  }

  /** The end of its highest segment. */
  get highest(): number {
    return this.ints[this.at + Offset.Highest];
  }
  set highest(value: number) {
    this.ints[this.at + Offset.Highest] = value;
  }

  /** The highest acknowledgement from its peer. */
  get acknowledged(): number {
    return this.ints[this.at + Offset.Acknowledged];
  }
  set acknowledged(value: number) {
    this.ints[this.at + Offset.Acknowledged] = value;
  }

  get initialSequence(): number {
    return this.ints[this.at + Offset.InitialSequence];
  }
  set initialSequence(value: number) {
    this.ints[this.at + Offset.InitialSequence] = value;
  }

  /** When its highest segment first passed the probe. */
  get sentAt(): Micros {
    return this.floats[(this.at + Offset.SentAt) >> 1];
  }
  set sentAt(value: Micros) {
    this.floats[(this.at + Offset.SentAt) >> 1] = value;
  }

  /** The connection's `totalWaits` at that time. */
  get waitsAtSend(): number {
    return this.ints[this.at + Offset.WaitsAtSend];
  }
  set waitsAtSend(value: number) {
    this.ints[this.at + Offset.WaitsAtSend] = value;
  }

  /** When it last got further: by an acknowledgement, an opened window, or sending with nothing outstanding. */
  get waitingSince(): Micros {
    return this.floats[(this.at + Offset.WaitingSince) >> 1];
  }
  set waitingSince(value: Micros) {
    this.floats[(this.at + Offset.WaitingSince) >> 1] = value;
  }

  /** Segments that it has sent again since then. */
  get resends(): number {
    return this.ints[this.at + Offset.Resends];
  }
  set resends(value: number) {
    this.ints[this.at + Offset.Resends] = value;
  }

  get resentAt(): Micros {
    return this.floats[(this.at + Offset.ResentAt) >> 1];
  }
  set resentAt(value: Micros) {
    this.floats[(this.at + Offset.ResentAt) >> 1] = value;
  }

  /** The receive window that it last advertised, unscaled. */
  get window(): number {
    return this.ints[this.at + Offset.Window];
  }
  set window(value: number) {
    this.ints[this.at + Offset.Window] = value;
  }

  /** As its SYN offered it. */
  get windowScale(): number {
    return (this.ints[this.at + Offset.Flags] >> Packed.WindowScale) & 15;
  }
  set windowScale(value: number) {
    this.clear(15 << Packed.WindowScale);
    this.set(value << Packed.WindowScale);
  }

  /** A TSval of its own, which the echoes of its peer are compared with. */
  get timestamp(): number {
    return this.ints[this.at + Offset.Timestamp];
  }
  set timestamp(value: number) {
    this.ints[this.at + Offset.Timestamp] = value;
  }

  get timestampAt(): Micros {
    return this.floats[(this.at + Offset.TimestampAt) >> 1];
  }
  set timestampAt(value: Micros) {
    this.floats[(this.at + Offset.TimestampAt) >> 1] = value;
  }

  /** From the probe to its peer and back: the least sample of this period and the one before. */
  get rttToPeer(): Micros {
    return this.floats[(this.at + Offset.RttToPeer) >> 1];
  }
  set rttToPeer(value: Micros) {
    this.floats[(this.at + Offset.RttToPeer) >> 1] = value;
  }

  /** Of `rttToPeer`. */
  get certainty(): Certainty {
    return (this.ints[this.at + Offset.Flags] >> Packed.Certainty) & 3;
  }
  set certainty(value: Certainty) {
    this.clear(3 << Packed.Certainty);
    this.set(value << Packed.Certainty);
  }

  /** How many samples it has had, until one is a measurement. It holds up to 15. */
  get samples(): number {
    return (this.ints[this.at + Offset.Flags] >> Packed.Samples) & 15;
  }
  set samples(value: number) {
    this.clear(15 << Packed.Samples);
    this.set(value << Packed.Samples);
  }

  /** The least sample since `periodStart`. */
  get periodRtt(): Micros {
    return this.floats[(this.at + Offset.PeriodRtt) >> 1];
  }
  set periodRtt(value: Micros) {
    this.floats[(this.at + Offset.PeriodRtt) >> 1] = value;
  }

  get periodStart(): Micros {
    return this.floats[(this.at + Offset.PeriodStart) >> 1];
  }
  set periodStart(value: Micros) {
    this.floats[(this.at + Offset.PeriodStart) >> 1] = value;
  }
}
