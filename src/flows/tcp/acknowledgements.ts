// What an acknowledgement proves about the network, given that receivers may delay it (RFC 9293 §3.8.6.3).
// The data that it acknowledges is that of the segment's receiver, which is called `acked` here.
import { TcpFlag } from '../../decode/numbers';
import { Part } from '../../records/account';
import { type Micros, Time } from '../../util/time';
import type { TcpConnection } from './connection';
import { Certainty, EndpointFlag, type TcpEndpoint } from './endpoint';
import { onSynAcked } from './handshakes';
import { addSample } from './round-trips';
import type { Segment } from './segment';
import { distance } from './sequence';

export const enum AckDelay {
  /** No common stack sets a shorter timer, so a bare ACK that comes sooner was not delayed. */
  Shortest = 30 * Time.Millisecond,
  Longest = 200 * Time.Millisecond,
  /** An ACK that the longest timer sends comes a few clock ticks after it. */
  LongestWithSlack = 240 * Time.Millisecond,
}

const enum Assumed {
  /** A sender with no ACK for this long would have sent again (RFC 6298). If it did not, the probe missed the ACK. */
  RetransmissionTimeout = 1 * Time.Second,
  /** An ACK this much overdue shows a queue that the next one is likely to meet too. */
  StandingQueue = 100 * Time.Millisecond,
  /** Ethernet's, for a connection whose handshake was not captured. */
  SegmentSize = 1460,
}

/** Takes a segment that acknowledges more than any before it. */
export function onNewAck(connection: TcpConnection, segment: Segment): void {
  const { sender, receiver: acked } = connection;
  const { acknowledgement } = segment;
  const isFirst = !acked.has(EndpointFlag.Acknowledged);
  if (isFirst && acked.has(EndpointFlag.Syn)) {
    // One that acknowledges more than the SYN is not the handshake's own, which was not captured.
    if (acknowledgement === acked.highest || segment.flags & TcpFlag.Syn) onSynAcked(connection, segment);
  } else if (acked.hasUnacknowledged) {
    onDataAcked(connection, segment);
    if (segment.isBareAck) sender.set(EndpointFlag.SendsBareAcks);
  }
  acked.waitingSince = segment.time;
  acked.resends = 0;
  acked.clear(EndpointFlag.IsTimingFirstSegment | EndpointFlag.HoleConfirmed);
  if (distance(acked.highest, acknowledgement) > 0) acked.clear(EndpointFlag.HasUnseenData);
  if (isFirst && !acked.has(EndpointFlag.Anchored)) acked.next = acked.highest = acknowledgement;
  acked.set(EndpointFlag.Acknowledged);
  acked.acknowledged = acknowledgement;
}

function onDataAcked(connection: TcpConnection, segment: Segment): void {
  const { receiver: acked } = connection;
  const outstanding = distance(segment.acknowledgement, acked.highest);
  // What acknowledges bytes that the probe missed times nothing.
  if (outstanding < 0) return;
  if (acked.resends > 0 && !wasResentNeedlessly(acked, segment)) onLossRepaired(connection, segment);
  else if (outstanding === 0) onAllDataAcked(connection, segment);
  else onSomeDataAcked(connection, segment);
}

/** Whether the ACK answers the first sending. The timestamps tell (RFC 3522), or else that it comes too soon. */
function wasResentNeedlessly(acked: TcpEndpoint, { options, time }: Segment): boolean {
  if (options.hasTimestamps && distance(acked.timestamp, options.echo) < 0) return true;
  const isTooSoon = acked.certainty === Certainty.Measured && time - acked.resentAt < acked.rttToPeer / 2;
  return isTooSoon && acked.resends === 1;
}

function onLossRepaired(connection: TcpConnection, segment: Segment): void {
  const { receiver: acked } = connection;
  const { options, time } = segment;
  // Karn's rule forbids a sample, unless the echo says which sending is answered.
  if (acked.resends === 1 && options.hasTimestamps && options.echo === acked.timestamp)
    addSample(acked, acked.resentAt, segment, Certainty.UpperBound);
  const isPartial = segment.acknowledgement !== acked.highest;
  const withinRto = time - acked.resentAt - acked.rttToPeer < Assumed.RetransmissionTimeout;
  const repairedAt = isPartial ? time : withinRto ? time - acked.rttToPeer : acked.resentAt;
  connection.attributeWait(Part.Loss, acked.waitingSince, repairedAt);
}

function onSomeDataAcked(connection: TcpConnection, segment: Segment): void {
  const { receiver: acked } = connection;
  if (acked.has(EndpointFlag.IsTimingFirstSegment))
    addSample(acked, acked.waitingSince, segment, certaintyOf(segment, isImmediate(connection, segment)));
  if (acked.certainty === Certainty.None) return;
  // The last segment had not arrived when this was sent, so no timer can be the reason.
  const due = acked.sentAt + acked.rttToPeer;
  connection.attributeWait(Part.Queue, due, segment.time);
  acked.setTo(EndpointFlag.WasAcknowledgedLate, segment.time - due > Assumed.StandingQueue);
}

function onAllDataAcked(connection: TcpConnection, segment: Segment): void {
  const { receiver: acked } = connection;
  const { time, isBareAck } = segment;
  const due = acked.sentAt + acked.rttToPeer;
  const overdue = time - Math.max(due, acked.waitingSince);
  const wasLate = acked.has(EndpointFlag.WasAcknowledgedLate);
  const isSurelyLate = overdue > AckDelay.Longest && isBeyondTimer(connection, segment, overdue);
  const ackWasImmediate = isImmediate(connection, segment);
  const isLateAgain = wasLate && overdue > AckDelay.Shortest && overdue <= AckDelay.LongestWithSlack;
  if (acked.certainty !== Certainty.None && (isSurelyLate || ackWasImmediate || isLateAgain)) {
    // One late answer among timely ones was lost beyond the probe and sent again. A queue delays them all.
    connection.attributeWait(!wasLate && !isBareAck ? Part.Loss : Part.Queue, due, time);
  }
  const showsQueue = isSurelyLate || (ackWasImmediate && overdue > Assumed.StandingQueue);
  acked.setTo(EndpointFlag.WasAcknowledgedLate, showsQueue);
  const ackNotDelayed = ackWasImmediate || time - acked.sentAt < AckDelay.Shortest;
  const certainty = isSurelyLate ? Certainty.Measured : certaintyOf(segment, ackNotDelayed);
  addSample(acked, acked.sentAt, segment, certainty);
}

/** Whether an ACK is later than any timer could make it, and no earlier one is missing from the capture. */
function isBeyondTimer(connection: TcpConnection, segment: Segment, overdue: Micros): boolean {
  const { sender, receiver: acked } = connection;
  if (segment.isBareAck) return overdue > AckDelay.LongestWithSlack;
  if (acked.resends > 0) return true;
  if (segment.time - acked.sentAt > Assumed.RetransmissionTimeout) return false;
  // A capture filter may leave out every bare ACK. With no RTT sample yet and timestamps on, assume that none was.
  const isFirstSample = acked.certainty === Certainty.None && segment.options.hasTimestamps;
  return sender.has(EndpointFlag.SendsBareAcks) || isFirstSample;
}

function certaintyOf({ isBareAck }: Segment, ackNotDelayed: boolean): Certainty {
  if (!isBareAck) return Certainty.UpperBound;
  return ackNotDelayed ? Certainty.Measured : Certainty.Estimate;
}

/** A receiver acknowledges every second full segment at once (RFC 5681 §4.2). */
function isImmediate({ receiver: acked, segmentSize }: TcpConnection, segment: Segment): boolean {
  if (!segment.isBareAck || !acked.has(EndpointFlag.Acknowledged)) return false;
  const size = (segmentSize || Assumed.SegmentSize) - segment.options.length;
  return distance(acked.acknowledged, segment.acknowledgement) >= 2 * size;
}
