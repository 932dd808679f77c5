// What a segment shows about the silence of its sender before it.
import { TcpFlag } from '../../decode/numbers';
import { Part } from '../../records/account';
import { type Micros, Time } from '../../util/time';
import type { TcpConnection } from './connection';
import { Certainty, EndpointFlag } from './endpoint';
import { timeTimestamp } from './round-trips';
import { type Segment, SegmentKind } from './segment';
import { distance } from './sequence';

const enum Sender {
  /** A segment this long without PSH is taken for a full one, whatever the handshake said. */
  LongSegment = 1200,
  /** How long a kernel may take to send what an acknowledgement has freed. */
  Reaction = 1 * Time.Millisecond,
}

/** Takes a segment that goes beyond all that its sender has sent. */
export function onNewData(connection: TcpConnection, segment: Segment): void {
  const { sender, receiver } = connection;
  const { time } = segment;
  const followsHole = segment.sequence !== sender.highest;
  const hadUnseenData = sender.has(EndpointFlag.HasUnseenData);
  if (segment.payloadLength > 0) {
    // The probe missed the first sending, but saw a later ACK whose sequence number gave it away.
    const isResent = hadUnseenData && !followsHole;
    attributeSilence(connection, segment, isResent);
    connection.countSegment(isResent);
    if (receiver.has(EndpointFlag.Pushed)) receiver.clear(EndpointFlag.HasMoreToSend);
  }
  if (!sender.hasUnacknowledged) {
    if (!hadUnseenData) sender.waitingSince = time;
    sender.setTo(EndpointFlag.IsTimingFirstSegment, !followsHole && !hadUnseenData);
  }
  connection.noteSend(time);
  sender.highest = segment.end;
  sender.clear(EndpointFlag.HasUnseenData);
  sender.setTo(EndpointFlag.Pushed, (segment.flags & TcpFlag.Psh) !== 0);
  sender.setTo(EndpointFlag.HasMoreToSend, isFull(connection, segment));
}

export function onRetransmission(connection: TcpConnection, { kind, end, options, time }: Segment): void {
  const { sender } = connection;
  connection.countSegment(true);
  if (sender.isAcknowledgedUpTo(end)) return;
  // A second copy may be needless, so the acknowledgement decides whether its time was loss.
  if (kind === SegmentKind.FillsHole) connection.attributeWait(Part.Loss, sender.waitingSince, time);
  if (sender.resends++ === 0) sender.timestamp = options.timestamp;
  sender.resentAt = time;
  sender.clear(EndpointFlag.AwaitsEcho | EndpointFlag.HasTimestamp);
}

export function onReordered(connection: TcpConnection, { firstTime, time }: Segment): void {
  connection.countSegment(false);
  connection.attributeWait(Part.Queue, firstTime, time);
}

export function onBareAck({ sender }: TcpConnection, segment: Segment): void {
  if (segment.options.hasTimestamps) timeTimestamp(sender, segment);
  if (distance(sender.highest, segment.sequence) <= 0 || !sender.has(EndpointFlag.Anchored)) return;
  if (!sender.has(EndpointFlag.HasUnseenData) && !sender.hasUnacknowledged)
    sender.waitingSince = segment.time;
  sender.set(EndpointFlag.HasUnseenData);
}

/** Attributes the time since the sender's last segment, if the network was the reason for it. */
function attributeSilence(connection: TcpConnection, { time }: Segment, isResent: boolean): void {
  const { sender, receiver } = connection;
  if (sender.resends > 0 || isResent) connection.attributeWait(Part.Loss, sender.waitingSince, time);
  if (sender.has(EndpointFlag.HasMoreToSend)) connection.attributeSinceSend(Part.Queue, time, Infinity);
  // Any more than the round trip is a delayed ACK, which the sender chose to wait for (Nagle's algorithm).
  else if (receiver.sentAt < sender.sentAt && isFreedByAck(connection, time))
    connection.attributeSinceSend(Part.Path, time, sender.rttToPeer + receiver.rttToPeer);
}

/** Whether the sender goes on with its message just when the acknowledgement of the rest has reached it. */
function isFreedByAck({ sender, receiver }: TcpConnection, now: Micros): boolean {
  if (sender.hasUnacknowledged) return false;
  if (sender.certainty !== Certainty.Measured || receiver.certainty !== Certainty.Measured) return false;
  const reaction = now - sender.waitingSince - receiver.rttToPeer;
  // Room for jitter, by the whole path so that it is the same wherever the probe is.
  return Math.abs(reaction) <= Sender.Reaction + (sender.rttToPeer + receiver.rttToPeer) / 16;
}

function isFull(connection: TcpConnection, { payloadLength, flags, options }: Segment): boolean {
  if (flags & TcpFlag.Fin) return false;
  if (payloadLength >= Sender.LongSegment && !(flags & TcpFlag.Psh)) {
    connection.limitSegmentSize(payloadLength + options.length);
    return true;
  }
  // Offloading shows the probe several segments as one.
  const size = connection.segmentSize - options.length;
  return size > 0 && payloadLength % size === 0;
}
