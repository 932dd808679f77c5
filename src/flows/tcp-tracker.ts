import { TcpFlag } from '../decode/numbers';
import type { Packet } from '../decode/packet';
import { TcpEvent } from '../records/events';
import { type Micros, Time } from '../util/time';
import type { FlowTable } from './flow-table';
import { Chunk, type FlowListener, StreamEnd } from './listener';
import { FlowFlag, otherSide, rowAt, type Side, sideAt, SideFlag, SideWord, Word } from './row';
import { type Segment, TcpReorder } from './tcp-reorder';
import { TcpStreams } from './tcp-streams';
import { WaitTracker } from './wait-tracker';

const enum Limit {
  /** A segment that fills a hole sooner than this was overtaken, not sent again. */
  Reordering = 3 * Time.Millisecond,
  /** Copies and stragglers do not trail a connection's last packet by this much. */
  Straggling = 200 * Time.Millisecond,
  /** No client goes on repeating a refused SYN for longer. */
  SynRetries = 130 * Time.Second,
  /** A little over the longest wait before the first repeat. Each later one doubles. */
  FirstSynRetry = 4 * Time.Second,
  /** Wider than any window in practice. */
  Window = 1 << 26,
}

const enum Steady {
  FlowMask = FlowFlag.Established | FlowFlag.Closed | FlowFlag.Stalled,
  Side = SideFlag.Seen | SideFlag.Anchored | SideFlag.Acknowledged,
  SideMask = Side | SideFlag.Fin,
}

/** RFC 9293 §3.8.4: a keep-alive may carry one byte of garbage, in practice a zero. */
function mayBeKeepAlive({ payloadLength, bytes, payloadStart }: Packet): boolean {
  return payloadLength === 1 && bytes[payloadStart] === 0;
}

/** Follows TCP connections: handshakes, acknowledgements, retransmissions and resets. */
export class TcpTracker {
  readonly reorder: TcpReorder;
  readonly streams: TcpStreams;
  private readonly waits: WaitTracker;
  private readonly chunk = new Chunk();

  constructor(
    private readonly table: FlowTable,
    listener: FlowListener,
    maxReorderBytes: number,
  ) {
    this.waits = new WaitTracker(table);
    this.streams = new TcpStreams(table, listener);
    this.reorder = new TcpReorder(table, this.streams, maxReorderBytes);
  }

  /** Whether a SYN on a known flow belongs to another connection between the same ports. */
  startsAnew(flow: number, side: Side, packet: Packet): boolean {
    const { table } = this;
    const { ints } = table;
    const own = sideAt(flow, side);
    if (table.is(flow, FlowFlag.Closed)) return !this.repeatsRefusedSyn(flow, packet);
    if (ints[own + SideWord.Flags] & SideFlag.Anchored) {
      if (ints[own + SideWord.InitialSequence] === packet.sequence)
        return this.hasRestarted(flow, side, packet);
      // With SYN cookies, each SYN-ACK of one connection may have another sequence number.
      return !(packet.tcpFlags & TcpFlag.Ack) || table.is(flow, FlowFlag.Established);
    }
    if (!(ints[own + SideWord.Flags] & SideFlag.Acknowledged)) return false;
    return ints[own + SideWord.Next] !== ((packet.sequence + 1) | 0);
  }

  /** Header prediction: takes the expected next segment of a healthy connection. False for any other. */
  predict(flow: number, packet: Packet): boolean {
    if ((packet.tcpFlags & ~TcpFlag.Psh) !== TcpFlag.Ack || packet.window === 0) return false;
    const { ints } = this.table;
    const { side, sequence, acknowledgement, payloadLength } = packet;
    const own = sideAt(flow, side);
    const peer = sideAt(flow, side ^ 1);
    const surprises =
      ((ints[rowAt(flow) + Word.Flags] & Steady.FlowMask) ^ FlowFlag.Established) |
      ((ints[own + SideWord.Flags] & Steady.SideMask) ^ Steady.Side) |
      ((ints[peer + SideWord.Flags] & Steady.SideMask) ^ Steady.Side) |
      (ints[own + SideWord.Next] ^ sequence);
    if (surprises !== 0 || ((acknowledgement - ints[peer + SideWord.Next]) | 0) > 0) return false;
    if (((acknowledgement - ints[peer + SideWord.Acknowledged]) | 0) < 0) return false;
    if (ints[own + SideWord.Highest] !== sequence) return false;
    const advances = this.waits.begin(flow, packet);
    ints[peer + SideWord.Acknowledged] = acknowledgement;
    if (advances) this.reportAcknowledgement(flow, packet);
    if (payloadLength === 0) return true;
    this.waits.sent(sequence, packet);
    ints[own + SideWord.Next] = ints[own + SideWord.Highest] = (sequence + payloadLength) | 0;
    this.waits.connection.read(this.chunk.times);
    this.streams.open(flow).data(this.chunk.load(packet));
    return true;
  }

  segment(flow: number, side: Side, packet: Packet): void {
    const { table } = this;
    const flags = packet.tcpFlags;
    if (table.is(flow, FlowFlag.Closed)) return;
    if (flags & TcpFlag.Rst) return this.reset(flow, side, packet);
    const isBareAck = flags === TcpFlag.Ack && packet.payloadLength === 0;
    // Such as the answer to a SYN from an earlier connection on these ports (RFC 5961 §4.2).
    if (isBareAck && this.isFarFrom(flow, otherSide(side), packet.acknowledgement)) return;
    const advances = this.waits.begin(flow, packet);
    if (flags & TcpFlag.Syn) this.synchronise(flow, side, packet);
    else table.mark(flow, FlowFlag.Established);
    table.ints[sideAt(flow, side) + SideWord.Flags] |= SideFlag.Seen;
    const acknowledgesUnseen = (flags & TcpFlag.Ack) !== 0 && this.acknowledge(flow, side, packet);
    if (advances) this.reportAcknowledgement(flow, packet);
    if (packet.window === 0 && !(flags & (TcpFlag.Syn | TcpFlag.Fin))) {
      this.streams.report(flow, side, TcpEvent.ZeroWindow);
    }
    if (packet.payloadLength > 0 || flags & TcpFlag.Fin) this.payload(flow, side, packet, acknowledgesUnseen);
    else if (acknowledgesUnseen) this.reorder.stall(flow, packet.time, this.holeMarker(flow, side, packet));
  }

  /** Reports a SYN that has had its time. False if the flow is anything else. */
  reportUnanswered(flow: number): boolean {
    const side = this.table.clientSide(flow);
    if (!this.awaitsSynAck(flow, side)) return false;
    this.table.mark(flow, FlowFlag.Unanswered);
    this.streams.report(flow, side, TcpEvent.Unanswered);
    return true;
  }

  /** Takes the segment that an ICMP error quotes. Only a SYN is failed by it, and then the result is true. */
  rejectSyn(flow: number, { side, sequence }: Packet, time: Micros): boolean {
    const isOwn = this.table.ints[sideAt(flow, side) + SideWord.InitialSequence] === sequence;
    if (!isOwn || this.table.is(flow, FlowFlag.Closed) || !this.awaitsSynAck(flow, side)) return false;
    this.refuse(flow, side);
    this.streams.end(flow, StreamEnd.Reset, time);
    return true;
  }

  end(flow: number, reason: StreamEnd, time: Micros): void {
    if (this.table.is(flow, FlowFlag.Stalled)) this.reorder.flush(flow);
    this.streams.end(flow, reason, time);
  }

  /** A client that has acknowledged its peer sends no more SYNs, but a small device may reuse the number. */
  private hasRestarted(flow: number, side: Side, { tcpFlags, time }: Packet): boolean {
    const { table } = this;
    if (tcpFlags & TcpFlag.Ack || time - table.lastSeen(flow) < Limit.Straggling) return false;
    return (table.ints[sideAt(flow, side ^ 1) + SideWord.Flags] & SideFlag.Acknowledged) !== 0;
  }

  /** Windows, for one, sends the same SYN again after a reset. */
  private repeatsRefusedSyn(flow: number, { side, sequence, tcpFlags, time }: Packet): boolean {
    const { table } = this;
    if (!table.is(flow, FlowFlag.Refused) || tcpFlags & TcpFlag.Ack) return false;
    const isSame = table.ints[sideAt(flow, side) + SideWord.InitialSequence] === sequence;
    const age = table.lastSeen(flow) - table.openedAt(flow);
    return isSame && age < Limit.SynRetries && time - table.lastSeen(flow) < age + Limit.FirstSynRetry;
  }

  private refuse(flow: number, client: Side): void {
    this.table.mark(flow, FlowFlag.Refused);
    this.streams.report(flow, client, TcpEvent.Refused);
  }

  private awaitsSynAck(flow: number, side: Side): boolean {
    const { table } = this;
    if (table.is(flow, FlowFlag.Established | FlowFlag.Unanswered)) return false;
    const answered = table.ints[sideAt(flow, side ^ 1) + SideWord.Flags] & SideFlag.Seen;
    return !answered && (table.ints[sideAt(flow, side) + SideWord.Flags] & SideFlag.Syn) !== 0;
  }

  /** Whether a sequence number cannot belong to this side's stream. */
  private isFarFrom(flow: number, side: Side, sequence: number): boolean {
    const { ints } = this.table;
    const own = sideAt(flow, side);
    const distance = Math.abs((sequence - ints[own + SideWord.Highest]) | 0);
    return distance > Limit.Window && (ints[own + SideWord.Flags] & SideFlag.Anchored) !== 0;
  }

  private reset(flow: number, side: Side, { sequence, time }: Packet): void {
    // RFC 9293 §3.5.3: the receiver ignores a reset outside its window.
    if (this.isFarFrom(flow, side, sequence)) return;
    const asker = otherSide(side);
    if (asker === this.table.clientSide(flow) && this.awaitsSynAck(flow, asker)) {
      this.refuse(flow, asker);
    } else {
      this.streams.report(flow, side, TcpEvent.Reset);
    }
    if (this.table.is(flow, FlowFlag.Stalled)) this.reorder.flush(flow);
    this.streams.readerOf(flow)?.reset(side, time);
    this.streams.end(flow, StreamEnd.Reset, time);
  }

  private synchronise(flow: number, side: Side, packet: Packet): void {
    const { table } = this;
    const { ints } = table;
    const own = sideAt(flow, side);
    const flags = ints[own + SideWord.Flags];
    const next = (packet.sequence + 1) | 0;
    if (flags & SideFlag.Syn) this.streams.report(flow, side, TcpEvent.Retransmission);
    if (!(flags & SideFlag.Anchored) || ints[own + SideWord.InitialSequence] !== packet.sequence) {
      ints[own + SideWord.InitialSequence] = packet.sequence;
      ints[own + SideWord.Next] = ints[own + SideWord.Highest] = next;
    }
    ints[own + SideWord.Flags] |= SideFlag.Syn | SideFlag.Anchored;
    this.waits.syn(packet.time);
  }

  private reportAcknowledgement(flow: number, { side, time }: Packet): void {
    if (side === this.table.clientSide(flow)) this.streams.readerOf(flow)?.acknowledged(time);
  }

  /** Returns whether the segment acknowledges bytes that the reader has not had. */
  private acknowledge(flow: number, side: Side, packet: Packet): boolean {
    const { table } = this;
    const { ints } = table;
    const peer = sideAt(flow, side ^ 1);
    const flags = ints[peer + SideWord.Flags];
    const { acknowledgement } = packet;
    if (!(flags & SideFlag.Acknowledged)) {
      ints[peer + SideWord.Flags] |= SideFlag.Acknowledged;
      ints[peer + SideWord.Acknowledged] = acknowledgement;
      if (!(flags & SideFlag.Anchored))
        ints[peer + SideWord.Next] = ints[peer + SideWord.Highest] = acknowledgement;
    } else if (((acknowledgement - ints[peer + SideWord.Acknowledged]) | 0) > 0) {
      ints[peer + SideWord.Acknowledged] = acknowledgement;
    }
    return ((acknowledgement - ints[peer + SideWord.Next]) | 0) > 0 && !(flags & SideFlag.Fin);
  }

  private payload(flow: number, side: Side, packet: Packet, acknowledgesUnseen: boolean): void {
    const { table } = this;
    const { ints } = table;
    const own = sideAt(flow, side);
    const fin = (packet.tcpFlags & TcpFlag.Fin) !== 0;
    const sequence = (packet.sequence + (packet.tcpFlags & TcpFlag.Syn ? 1 : 0)) | 0;
    const end = (sequence + packet.payloadLength + (fin ? 1 : 0)) | 0;
    if (!(ints[own + SideWord.Flags] & SideFlag.Anchored) && !this.anchor(own, sequence, packet)) return;
    const chunk = this.chunk.load(packet);
    if (((sequence - ints[own + SideWord.Highest]) | 0) < 0 && !this.revisit(flow, packet, sequence, end))
      return;
    if (((end - ints[own + SideWord.Highest]) | 0) > 0) {
      this.waits.sent(sequence, packet);
      ints[own + SideWord.Highest] = end;
    }
    if (acknowledgesUnseen || ((sequence - ints[own + SideWord.Next]) | 0) > 0) {
      const acknowledgement =
        packet.tcpFlags & TcpFlag.Ack ? packet.acknowledgement : ints[sideAt(flow, side ^ 1) + SideWord.Next];
      this.reorder.stall(flow, packet.time, { sequence, acknowledgement, fin, chunk });
      return;
    }
    this.streams.deliver(flow, sequence, chunk, fin);
    if (table.is(flow, FlowFlag.Stalled)) this.reorder.resume(flow, side, packet.time);
  }

  /** A bare ACK that shows its sender's own bytes to be missing too. Holding it puts the two gaps in order. */
  private holeMarker(flow: number, side: Side, packet: Packet): Segment | undefined {
    const { ints } = this.table;
    const own = sideAt(flow, side);
    const { sequence, acknowledgement } = packet;
    // One sequence number may be no more than a FIN.
    if (
      !(ints[own + SideWord.Flags] & SideFlag.Anchored) ||
      ((sequence - ints[own + SideWord.Highest]) | 0) <= 1
    )
      return undefined;
    return { sequence, acknowledgement, fin: false, chunk: this.chunk.load(packet) };
  }

  /** Finds where a side's stream stands when its SYN was not captured. False for a keep-alive. */
  private anchor(own: number, sequence: number, packet: Packet): boolean {
    const { ints } = this.table;
    if (ints[own + SideWord.Flags] & SideFlag.Acknowledged) {
      const ahead = (sequence - ints[own + SideWord.Next]) | 0;
      if (ahead > 0) return true;
      if (ahead === -1 && mayBeKeepAlive(packet)) return false;
    } else if (mayBeKeepAlive(packet)) return false;
    ints[own + SideWord.InitialSequence] = sequence - 1;
    ints[own + SideWord.Next] = ints[own + SideWord.Highest] = sequence;
    return true;
  }

  /** Judges a segment that starts below the highest one seen. False if it holds nothing new. */
  private revisit(flow: number, packet: Packet, sequence: number, end: number): boolean {
    const { table, chunk } = this;
    const own = sideAt(flow, chunk.side);
    const isLast = end === table.ints[own + SideWord.Highest];
    const isOld = ((end - table.ints[own + SideWord.Next]) | 0) <= 0;
    const wasAcknowledged = end === table.ints[own + SideWord.Acknowledged];
    if (isLast && wasAcknowledged && packet.payloadLength === 1) return !isOld; // A keep-alive.
    // The acknowledgement may not have been captured. A message's last byte, sent again, would be pushed.
    if (isLast && isOld && !(packet.tcpFlags & TcpFlag.Psh) && mayBeKeepAlive(packet)) return false;
    const overtakenAt = isOld ? undefined : this.reorder.firstSeenBeyond(flow, chunk.side, sequence);
    if (overtakenAt !== undefined) chunk.firstTime = Math.min(overtakenAt, chunk.time);
    if (packet.tcpFlags & TcpFlag.Syn) return !isOld;
    if (overtakenAt === undefined || packet.time - overtakenAt > Limit.Reordering) {
      this.waits.resent(end, overtakenAt !== undefined, packet.time);
      this.streams.report(flow, chunk.side, TcpEvent.Retransmission);
      if (isLast && packet.payloadLength > 0)
        this.streams.readerOf(flow)?.repeated(chunk.side, isOld ? packet.octets : 0);
    } else this.waits.overtaken(overtakenAt, packet.time);
    return !isOld;
  }
}
