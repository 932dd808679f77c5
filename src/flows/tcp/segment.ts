import { TcpFlag } from '../../decode/numbers';
import type { Packet } from '../../decode/packet';
import { TcpOptions } from '../../decode/tcp-options';
import { type Micros, Time } from '../../util/time';
import { FlowFlag } from '../row';
import type { TcpConnection } from './connection';
import { EndpointFlag, type TcpEndpoint } from './endpoint';
import type { TcpReorder } from './reorder';
import { distance } from './sequence';

/** A segment that fills a hole sooner than this was overtaken, not sent again. */
const REORDERING: Micros = 3 * Time.Millisecond;
/** Wider than any window in practice. */
const WIDEST_WINDOW = 1 << 26;

export const enum SegmentKind {
  /** It comes after the close, or lies outside any window, so its receiver ignores it. */
  Stray,
  Reset,
  /** It has neither data nor a FIN. */
  Empty,
  /** A first sending. There may be a hole before it. */
  New,
  /** It repeats old bytes, but not because they were lost: a keep-alive, or the data in a repeated SYN. */
  Redundant,
  // The rest are late: they start below the highest byte seen.
  /** It fills a hole just after a later segment overtook it. */
  Reordered,
  /** It fills a hole too late for that, so its first sending was lost before the probe. */
  FillsHole,
  /** The probe has seen it before. */
  SecondCopy,
}

/** RFC 9293 §3.8.4: a keep-alive may carry one byte of garbage, in practice a zero. */
function mayBeKeepAlive({ payloadLength, bytes, payloadStart }: Packet): boolean {
  return payloadLength === 1 && bytes[payloadStart] === 0;
}

function isOutsideStream(endpoint: TcpEndpoint, sequence: number): boolean {
  return (
    Math.abs(distance(endpoint.highest, sequence)) > WIDEST_WINDOW && endpoint.has(EndpointFlag.Anchored)
  );
}

/** The segment at hand, and what it is to its connection. The object is reused, and holds until the next segment. */
export class Segment {
  kind: SegmentKind = SegmentKind.Stray;
  time: Micros = 0.5;
  flags = 0;
  window = 0;
  acknowledgement = 0;
  readonly options = new TcpOptions();
  /** The sequence number of its first byte, which in a SYN is the one after the SYN's own. */
  sequence = 0;
  /** The one after its last byte, or after its FIN. */
  end = 0;
  payloadLength = 0;
  /** It does nothing but acknowledge. */
  isBareAck = false;
  isRepeatedSyn = false;
  acknowledgesMore = false;
  /** It acknowledges up to a hole in the other stream, which shows that the hole is not just the probe's. */
  confirmsHole = false;
  /** It has bytes, or a FIN, that the stream's reader has not had. */
  hasUnread = false;
  /** If it fills a hole, when the first segment beyond that was seen. Otherwise its own time. */
  firstTime: Micros = 0.5;

  constructor(
    private readonly connection: TcpConnection,
    private readonly reorder: TcpReorder,
  ) {}

  /** The packet's sender must be selected. Of the connection, this changes only where a new stream starts. */
  classify(packet: Packet): SegmentKind {
    const { connection } = this;
    const { sender, receiver } = connection;
    const { tcpFlags: flags, acknowledgement, payloadLength } = packet;
    if (connection.is(FlowFlag.Closed)) return SegmentKind.Stray;
    // RFC 9293 §3.5.3: the receiver ignores a reset outside its window.
    if (flags & TcpFlag.Rst)
      return isOutsideStream(sender, packet.sequence) ? SegmentKind.Stray : SegmentKind.Reset;
    // Such as the answer to a SYN from an earlier connection on these ports (RFC 5961 §4.2).
    if (flags === TcpFlag.Ack && payloadLength === 0 && isOutsideStream(receiver, acknowledgement))
      return SegmentKind.Stray;

    this.time = this.firstTime = packet.time;
    this.flags = flags;
    this.window = packet.window;
    this.acknowledgement = acknowledgement;
    this.options.read(packet);
    this.payloadLength = payloadLength;
    this.sequence = (packet.sequence + (flags & TcpFlag.Syn ? 1 : 0)) | 0;
    this.end = (this.sequence + payloadLength + (flags & TcpFlag.Fin ? 1 : 0)) | 0;
    this.isBareAck = payloadLength === 0 && (flags & (TcpFlag.Syn | TcpFlag.Fin)) === 0;
    this.acknowledgesMore = (flags & TcpFlag.Ack) !== 0 && !receiver.isAcknowledgedUpTo(acknowledgement);
    this.confirmsHole = acknowledgement === receiver.next && distance(receiver.next, receiver.highest) > 0;
    this.hasUnread = false;
    if (flags & TcpFlag.Syn) this.synchronise(packet);
    return (this.kind = this.end === this.sequence ? SegmentKind.Empty : this.kindOfData(packet));
  }

  private synchronise({ sequence }: Packet): void {
    const { sender } = this.connection;
    this.isRepeatedSyn = sender.has(EndpointFlag.Syn);
    if (!sender.has(EndpointFlag.Anchored) || sender.initialSequence !== sequence)
      sender.startAt(this.sequence);
    sender.set(EndpointFlag.Syn | EndpointFlag.Anchored);
  }

  private kindOfData(packet: Packet): SegmentKind {
    const { sender } = this.connection;
    if (!sender.has(EndpointFlag.Anchored) && !this.anchor(packet)) return SegmentKind.Redundant;
    if (distance(sender.highest, this.sequence) < 0) return this.kindBelowHighest(packet);
    this.hasUnread = true;
    return SegmentKind.New;
  }

  /** Finds where a stream stands when its SYN was not captured. False for a keep-alive, which does not tell. */
  private anchor(packet: Packet): boolean {
    const { sender } = this.connection;
    if (sender.has(EndpointFlag.Acknowledged)) {
      const ahead = distance(sender.next, this.sequence);
      if (ahead > 0) return true;
      if (ahead === -1 && mayBeKeepAlive(packet)) return false;
    } else if (mayBeKeepAlive(packet)) return false;
    sender.startAt(this.sequence);
    return true;
  }

  private kindBelowHighest(packet: Packet): SegmentKind {
    const { end, flags, time } = this;
    const { sender, flow } = this.connection;
    const hasUnread = (this.hasUnread = distance(sender.next, end) > 0);
    const unlessLost = hasUnread ? SegmentKind.New : SegmentKind.Redundant;
    if (end === sender.highest && this.payloadLength === 1) {
      // A keep-alive. Its byte's acknowledgement may not have been captured, but a message's last byte is pushed.
      const looksLikeOne = !hasUnread && !(flags & TcpFlag.Psh) && mayBeKeepAlive(packet);
      if (end === sender.acknowledged || looksLikeOne) return unlessLost;
    }
    const overtakenAt = hasUnread
      ? this.reorder.firstSeenBeyond(flow, sender.side, this.sequence)
      : undefined;
    if (overtakenAt !== undefined) this.firstTime = Math.min(overtakenAt, time);
    if (flags & TcpFlag.Syn) return unlessLost;
    if (overtakenAt === undefined) return SegmentKind.SecondCopy;
    return time - overtakenAt > REORDERING ? SegmentKind.FillsHole : SegmentKind.Reordered;
  }
}
