import { TcpFlag } from '../decode/numbers';
import type { Packet } from '../decode/packet';
import { TcpOptions } from '../decode/tcp-options';
import { type Micros, Time } from '../util/time';
import { AckDelay, Acknowledgements, isBare } from './acknowledgements';
import { ConnectionState } from './connection-state';
import type { FlowTable } from './flow-table';
import { takeSyn, takeSynAcknowledgement } from './handshakes';
import { takeEcho, timeTimestamp } from './round-trips';
import { SideFlag } from './row';
import { distance } from './sequence';
import { Certainty, type TcpSender } from './tcp-sender';
import { Wait } from './waits';

const enum Limit {
  /** A segment this long without PSH is taken for a full one, whatever the handshake said. */
  LongSegment = 1200,
  /** How long a kernel may take to send what an acknowledgement has freed. */
  Reaction = 1 * Time.Millisecond,
}

/**
 * Finds the time in which a connection waited for the network or for a closed window, and adds it to the
 * flow's running sums. For each segment call `begin`, then what applies, before its sequence numbers are stored.
 */
export class WaitTracker {
  readonly connection: ConnectionState;
  /** Of the current segment. */
  private sender: TcpSender;
  private peer: TcpSender;
  private readonly options = new TcpOptions();
  private readonly acknowledgements: Acknowledgements;

  constructor(table: FlowTable) {
    this.connection = new ConnectionState(table);
    this.sender = this.connection.client;
    this.peer = this.connection.server;
    this.acknowledgements = new Acknowledgements(this.connection, this.options);
  }

  /** Takes the segment's acknowledgement and window. True if it acknowledges more than was before. */
  begin(flow: number, packet: Packet): boolean {
    const { connection, options } = this;
    const { client, server } = connection.select(flow);
    const sender = (this.sender = packet.side === client.side ? client : server);
    const peer = (this.peer = packet.side === client.side ? server : client);
    const { time, acknowledgement, tcpFlags } = packet;
    options.read(packet);
    if (sender.has(SideFlag.WindowClosed)) connection.explainByWindow(sender, peer.waitingSince, time);
    if (peer.has(SideFlag.WindowClosed)) connection.explainByWindow(peer, sender.waitingSince, time);
    if (!(tcpFlags & TcpFlag.Ack)) return false;
    const advances = !peer.isAcknowledgedUpTo(acknowledgement);
    this.takeWindow(packet);
    if (advances) this.takeAcknowledgement(packet);
    if (acknowledgement === peer.next && distance(peer.next, peer.highest) > 0)
      peer.set(SideFlag.HoleConfirmed);
    if (options.hasTimestamps) takeEcho(peer, options, time);
    if (isBare(packet)) this.takeBareAck(packet);
    return advances;
  }

  syn(time: Micros): void {
    takeSyn(this.connection, this.sender, this.options, time);
  }

  /** The segment goes beyond all that its sender has sent. */
  sent(sequence: number, packet: Packet): void {
    const { sender, peer } = this;
    const { time, payloadLength } = packet;
    const followsHole = sequence !== sender.highest;
    if (payloadLength > 0) {
      if (sender.has(SideFlag.HasSent)) this.explainSilence(followsHole, time);
      this.connection.countSegment(sender.has(SideFlag.IsAhead) && !followsHole);
      if (peer.has(SideFlag.Pushed)) peer.clear(SideFlag.HasMoreToSend);
    }
    if (!sender.hasUnacknowledged) {
      if (!sender.has(SideFlag.IsAhead)) sender.waitingSince = time;
      sender.set(SideFlag.IsTimingFirstSegment, !followsHole && !sender.has(SideFlag.IsAhead));
    }
    this.connection.noteSend(sender, time);
    sender.clear(SideFlag.IsAhead);
    sender.set(SideFlag.Pushed, (packet.tcpFlags & TcpFlag.Psh) !== 0);
    sender.set(SideFlag.HasMoreToSend, this.isFull(packet));
  }

  /** The segment, which ends at `end`, is a retransmission. With `fillsHole` the probe missed its first sending. */
  resent(end: number, fillsHole: boolean, time: Micros): void {
    const { connection, sender } = this;
    connection.countSegment(true);
    if (sender.isAcknowledgedUpTo(end)) return;
    // A second copy may be needless, so its time is left for the acknowledgement to explain.
    if (fillsHole) connection.explain(Wait.Loss, sender.waitingSince, time);
    if (sender.resends++ === 0) sender.timestamp = this.options.timestamp;
    sender.resentAt = time;
    sender.clear(SideFlag.AwaitsEcho | SideFlag.HasTimestamp);
  }

  /** The segment fills a hole, soon after another overtook it. */
  overtaken(since: Micros, time: Micros): void {
    this.connection.countSegment(false);
    this.connection.explain(Wait.Transit, since, time);
  }

  private takeAcknowledgement(packet: Packet): void {
    const { sender, peer } = this;
    const { acknowledgement, time } = packet;
    const isOfSyn = peer.has(SideFlag.Syn) && !peer.has(SideFlag.Acknowledged);
    if (!isOfSyn) {
      this.acknowledgements.take(peer, sender, packet);
      if (isBare(packet) && peer.hasUnacknowledged) sender.set(SideFlag.SendsBareAcks);
    } else if (acknowledgement === peer.highest || packet.tcpFlags & TcpFlag.Syn) {
      // Otherwise it acknowledges more than the SYN, and the handshake's own was not captured.
      takeSynAcknowledgement(this.connection, peer, this.options, time);
    }
    peer.waitingSince = time;
    peer.resends = 0;
    peer.clear(SideFlag.IsTimingFirstSegment | SideFlag.HoleConfirmed);
    if (distance(peer.highest, acknowledgement) > 0) peer.clear(SideFlag.IsAhead);
  }

  private takeWindow(packet: Packet): void {
    const { sender, peer } = this;
    const isPlain = (packet.tcpFlags & (TcpFlag.Syn | TcpFlag.Fin)) === 0;
    const isClosed = isPlain && this.isClosed(packet.window);
    const wasClosed = sender.has(SideFlag.WindowClosed);
    const isFillingUp = (isClosed && !wasClosed) || (isBare(packet) && packet.window < sender.window / 2);
    if (isPlain) sender.window = packet.window;
    // A receiver whose buffer is filling up holds back its acknowledgement too.
    if (isFillingUp && peer.hasUnacknowledged) {
      const due = Math.max(peer.sentAt + peer.roundTrip, isClosed ? 0 : packet.time - AckDelay.Longest);
      this.connection.explainByWindow(sender, due, packet.time);
    }
    if (isClosed === wasClosed) return;
    sender.set(SideFlag.WindowClosed, isClosed);
    peer.waitingSince = packet.time;
    peer.clear(SideFlag.IsTimingFirstSegment);
  }

  /** A sender does not use a window that is smaller than a segment (RFC 9293 §3.8.6.2.1). */
  private isClosed(window: number): boolean {
    const { sender, peer, connection } = this;
    if (window === 0) return true;
    if (window >= connection.segmentSize || !peer.has(SideFlag.HasMoreToSend)) return false;
    if (!sender.has(SideFlag.OptionsSeen) || !peer.has(SideFlag.OptionsSeen)) return false;
    const scale = sender.windowScale >= 0 && peer.windowScale >= 0 ? sender.windowScale : 0;
    return window << scale < connection.segmentSize - this.options.length;
  }

  private takeBareAck({ sequence, time }: Packet): void {
    const { sender, options } = this;
    if (options.hasTimestamps) timeTimestamp(sender, options, time);
    const isAhead = sender.has(SideFlag.Anchored) && distance(sender.highest, sequence) > 0;
    if (!isAhead || sender.has(SideFlag.IsAhead)) return;
    sender.set(SideFlag.IsAhead);
    if (!sender.hasUnacknowledged) sender.waitingSince = time;
  }

  /** Explains the time since the sender's last segment, if the network was the reason for it. */
  private explainSilence(followsHole: boolean, now: Micros): void {
    const { connection, sender, peer } = this;
    if (sender.resends > 0 || (sender.has(SideFlag.IsAhead) && !followsHole))
      connection.explain(Wait.Loss, sender.waitingSince, now);
    if (sender.has(SideFlag.HasMoreToSend)) connection.explainSinceSend(Wait.Transit, sender, now);
    // Any more than the round trip is a delayed ACK, which the sender chose to wait for (Nagle's algorithm).
    else if (this.isFreedByAck(now))
      connection.explainSinceSend(Wait.RoundTrip, sender, now, sender.roundTrip + peer.roundTrip);
  }

  /** Whether the sender goes on with its message just when the acknowledgement of the rest has reached it. */
  private isFreedByAck(now: Micros): boolean {
    const { sender, peer } = this;
    if (sender.hasUnacknowledged || peer.sentAt >= sender.sentAt) return false;
    if (sender.certainty !== Certainty.Measured || peer.certainty !== Certainty.Measured) return false;
    const reaction = now - sender.waitingSince - peer.roundTrip;
    // Room for jitter, by the whole path so that it is the same wherever the probe is.
    return Math.abs(reaction) <= Limit.Reaction + (sender.roundTrip + peer.roundTrip) / 16;
  }

  private isFull({ payloadLength, tcpFlags }: Packet): boolean {
    const { connection, options } = this;
    if (payloadLength === 0 || tcpFlags & TcpFlag.Fin) return false;
    if (payloadLength >= Limit.LongSegment && !(tcpFlags & TcpFlag.Psh)) {
      connection.limitSegmentSize(payloadLength + options.length);
      return true;
    }
    // Offloading shows the probe several segments as one.
    const size = connection.segmentSize - options.length;
    return size > 0 && payloadLength >= size && payloadLength % size === 0;
  }
}
