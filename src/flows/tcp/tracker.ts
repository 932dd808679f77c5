import { TcpFlag } from '../../decode/numbers';
import type { Packet } from '../../decode/packet';
import { TcpEvent } from '../../records/events';
import { type Micros, Time } from '../../util/time';
import type { FlowTable } from '../flow-table';
import { Chunk, type FlowListener, StreamEnd } from '../listener';
import { FlowFlag } from '../row';
import { onNewAck } from './acknowledgements';
import { TcpConnection } from './connection';
import { EndpointFlag, type TcpEndpoint } from './endpoint';
import { onSyn } from './handshakes';
import { TcpReorder } from './reorder';
import { takeEcho } from './round-trips';
import { Segment, SegmentKind } from './segment';
import { onBareAck, onNewData, onReordered, onRetransmission } from './sending';
import { distance } from './sequence';
import { TcpStreams } from './streams';
import { attributeClosedWindows, onWindow } from './windows';

const enum Reopening {
  /** Copies and stragglers do not trail a connection's last packet by this much. */
  Straggling = 200 * Time.Millisecond,
  /** No client goes on repeating a refused SYN for longer. */
  SynRetries = 130 * Time.Second,
  /** A little over the longest wait before the first repeat. Each later one doubles. */
  FirstSynRetry = 4 * Time.Second,
}

/** Follows TCP connections: handshakes, acknowledgements, retransmissions and resets. */
export class TcpTracker {
  readonly reorder: TcpReorder;
  readonly streams: TcpStreams;
  private readonly connection: TcpConnection;
  private readonly segment: Segment;
  private readonly chunk = new Chunk();

  constructor(
    private readonly table: FlowTable,
    listener: FlowListener,
    maxReorderBytes: number,
  ) {
    this.connection = new TcpConnection(table);
    this.streams = new TcpStreams(table, listener);
    this.reorder = new TcpReorder(table, this.streams, maxReorderBytes);
    this.segment = new Segment(this.connection, this.reorder);
  }

  /** Classifies a segment, and then takes what it acknowledges before what it carries, as its receiver does. */
  take(flow: number, packet: Packet): void {
    const { segment } = this;
    const connection = this.connection.select(flow, packet.side);
    const kind = segment.classify(packet);
    if (kind === SegmentKind.Stray) return;
    if (kind === SegmentKind.Reset) return this.takeReset(packet.time);
    const { flags } = segment;
    connection.sender.set(EndpointFlag.Seen);
    if (!(flags & TcpFlag.Syn)) this.table.mark(flow, FlowFlag.Established);
    attributeClosedWindows(connection, segment);
    if (flags & TcpFlag.Ack) this.takeAck();
    if (flags & TcpFlag.Syn) this.takeSyn();
    else if (segment.window === 0 && !(flags & TcpFlag.Fin))
      this.streams.report(flow, packet.side, TcpEvent.ZeroWindow);
    if (kind >= SegmentKind.Reordered) this.takeLateData(packet);
    if (segment.hasUnread) this.takeUnread(packet);
    else if (kind === SegmentKind.Empty && this.acknowledgesUnread) this.awaitAcknowledged(packet);
  }

  /** Whether a SYN on a known flow belongs to another connection between the same ports. */
  startsAnew(flow: number, packet: Packet): boolean {
    const connection = this.connection.select(flow, packet.side);
    const { sender } = connection;
    if (connection.is(FlowFlag.Closed)) return !this.repeatsRefusedSyn(packet);
    if (sender.has(EndpointFlag.Anchored)) {
      if (sender.initialSequence === packet.sequence) return this.hasRestarted(packet);
      // With SYN cookies, each SYN-ACK of one connection may have another sequence number.
      return !(packet.tcpFlags & TcpFlag.Ack) || connection.is(FlowFlag.Established);
    }
    return sender.has(EndpointFlag.Acknowledged) && sender.next !== ((packet.sequence + 1) | 0);
  }

  /** Reports a SYN that has had its time. False if the flow is anything else. */
  reportUnanswered(flow: number): boolean {
    const { sender: server, receiver: client } = this.connection.selectServer(flow);
    if (!this.awaitsSynAck(client, server)) return false;
    this.table.mark(flow, FlowFlag.Unanswered);
    this.streams.report(flow, client.side, TcpEvent.Unanswered);
    return true;
  }

  /** Takes the segment that an ICMP error quotes. Only a SYN is failed by it, and then the result is true. */
  rejectSyn(flow: number, { side, sequence }: Packet, time: Micros): boolean {
    const connection = this.connection.select(flow, side);
    const { sender, receiver } = connection;
    if (sender.initialSequence !== sequence || connection.is(FlowFlag.Closed)) return false;
    if (!this.awaitsSynAck(sender, receiver)) return false;
    this.refuse(sender);
    this.streams.end(flow, StreamEnd.Reset, time);
    return true;
  }

  end(flow: number, reason: StreamEnd, time: Micros): void {
    if (this.table.is(flow, FlowFlag.Stalled)) this.reorder.flush(flow);
    this.streams.end(flow, reason, time);
  }

  private takeAck(): void {
    const { connection, segment } = this;
    const { sender, receiver } = connection;
    onWindow(connection, segment);
    if (segment.acknowledgesMore) onNewAck(connection, segment);
    if (segment.confirmsHole) receiver.set(EndpointFlag.HoleConfirmed);
    if (segment.options.hasTimestamps && receiver.has(EndpointFlag.AwaitsEcho)) takeEcho(receiver, segment);
    if (segment.isBareAck) onBareAck(connection, segment);
    if (segment.acknowledgesMore && connection.isClient(sender))
      this.streams.readerOf(connection.flow)?.acknowledged(segment.time);
  }

  private takeSyn(): void {
    const { connection, segment } = this;
    if (segment.isRepeatedSyn)
      this.streams.report(connection.flow, connection.sender.side, TcpEvent.Retransmission);
    onSyn(connection, segment);
  }

  private takeLateData({ side, octets }: Packet): void {
    const { connection, segment, streams } = this;
    if (segment.kind === SegmentKind.Reordered) return onReordered(connection, segment);
    onRetransmission(connection, segment);
    streams.report(connection.flow, side, TcpEvent.Retransmission);
    if (segment.end === connection.sender.highest && segment.payloadLength > 0)
      streams.readerOf(connection.flow)?.repeated(side, segment.hasUnread ? 0 : octets);
  }

  private takeUnread(packet: Packet): void {
    const { connection, segment } = this;
    const { sender, receiver, flow } = connection;
    const { sequence, flags, time } = segment;
    const fin = (flags & TcpFlag.Fin) !== 0;
    const chunk = this.chunk.load(packet);
    chunk.firstTime = segment.firstTime;
    if (distance(sender.highest, segment.end) > 0) onNewData(connection, segment);
    if (this.acknowledgesUnread || distance(sender.next, sequence) > 0) {
      const acknowledgement = flags & TcpFlag.Ack ? segment.acknowledgement : receiver.next;
      return this.reorder.stall(flow, time, { sequence, acknowledgement, fin, chunk });
    }
    this.streams.deliver(connection, sequence, chunk, fin);
    if (connection.is(FlowFlag.Stalled)) this.reorder.resume(flow, packet.side, time);
  }

  /** Whether the segment acknowledges bytes that the stream's reader has not had. */
  private get acknowledgesUnread(): boolean {
    const { receiver } = this.connection;
    const { flags, acknowledgement } = this.segment;
    if (distance(receiver.next, acknowledgement) <= 0) return false;
    return (flags & TcpFlag.Ack) !== 0 && !receiver.has(EndpointFlag.Fin);
  }

  /** For an empty segment that acknowledges such bytes. */
  private awaitAcknowledged(packet: Packet): void {
    const { sender, flow } = this.connection;
    const { sequence, acknowledgement, time } = packet;
    // If its sender's own bytes are missing too, and not just a FIN, holding it puts the two gaps in order.
    if (sender.has(EndpointFlag.Anchored) && distance(sender.highest, sequence) > 1)
      this.reorder.stall(flow, time, {
        sequence,
        acknowledgement,
        fin: false,
        chunk: this.chunk.load(packet),
      });
    else this.reorder.stall(flow, time);
  }

  private takeReset(time: Micros): void {
    const { connection, streams } = this;
    const { sender, receiver, flow } = connection;
    if (connection.isClient(receiver) && this.awaitsSynAck(receiver, sender)) this.refuse(receiver);
    else streams.report(flow, sender.side, TcpEvent.Reset);
    if (connection.is(FlowFlag.Stalled)) this.reorder.flush(flow);
    streams.readerOf(flow)?.reset(sender.side, time);
    streams.end(flow, StreamEnd.Reset, time);
  }

  private refuse(client: TcpEndpoint): void {
    const { flow } = this.connection;
    this.table.mark(flow, FlowFlag.Refused);
    this.streams.report(flow, client.side, TcpEvent.Refused);
  }

  private awaitsSynAck(client: TcpEndpoint, server: TcpEndpoint): boolean {
    if (this.connection.is(FlowFlag.Established | FlowFlag.Unanswered)) return false;
    return client.has(EndpointFlag.Syn) && !server.has(EndpointFlag.Seen);
  }

  /** A client that has acknowledged its peer sends no more SYNs, but a small device may reuse the number. */
  private hasRestarted({ tcpFlags, time }: Packet): boolean {
    const { flow, receiver } = this.connection;
    if (tcpFlags & TcpFlag.Ack || time - this.table.lastSeen(flow) < Reopening.Straggling) return false;
    return receiver.has(EndpointFlag.Acknowledged);
  }

  /** Windows, for one, sends the same SYN again after a reset. */
  private repeatsRefusedSyn({ sequence, tcpFlags, time }: Packet): boolean {
    const { table, connection } = this;
    if (!connection.is(FlowFlag.Refused) || tcpFlags & TcpFlag.Ack) return false;
    const lastSeen = table.lastSeen(connection.flow);
    const age = lastSeen - table.openedAt(connection.flow);
    const isInTime = age < Reopening.SynRetries && time - lastSeen < age + Reopening.FirstSynRetry;
    return isInTime && connection.sender.initialSequence === sequence;
  }
}
