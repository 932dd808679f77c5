import { Part } from '../../records/account';
import { NEARBY } from '../../records/timing';
import type { TcpConnection } from './connection';
import { Certainty, EndpointFlag } from './endpoint';
import { addSample } from './round-trips';
import type { Segment } from './segment';
import { distance } from './sequence';

/** Below this, an MSS option is nonsense (RFC 791). */
const SMALLEST_SEGMENT_SIZE = 28;

/** Takes a SYN or SYN-ACK, the first or a repeat. */
export function onSyn(connection: TcpConnection, { options, time }: Segment): void {
  const { sender } = connection;
  const isRepeat = sender.has(EndpointFlag.HasSent);
  connection.countSegment(isRepeat);
  if (isRepeat && !sender.hasUnacknowledged) return;
  if (isRepeat) sender.resends++;
  else sender.waitingSince = time;
  connection.noteSend(time);
  sender.timestamp = options.timestamp;
  sender.windowScale = Math.max(0, options.windowScale);
  sender.setTo(EndpointFlag.OffersWindowScale, options.windowScale >= 0);
  sender.setTo(EndpointFlag.OptionsSeen, options.areWhole);
  if (options.maximumSegmentSize >= SMALLEST_SEGMENT_SIZE)
    connection.limitSegmentSize(options.maximumSegmentSize);
}

/** Takes the acknowledgement of the receiver's SYN. */
export function onSynAcked(connection: TcpConnection, segment: Segment): void {
  const { receiver } = connection;
  const { options, time } = segment;
  const { sentAt, waitingSince } = receiver;
  const answersEarlier =
    receiver.resends > 0 && options.hasTimestamps && distance(receiver.timestamp, options.echo) < 0;
  // A server whose queue of new connections is full drops SYNs, which is no fault of the network.
  const wasIgnored = connection.isClient(receiver) && !answersEarlier && time - sentAt <= NEARBY;
  connection.attributeWait(wasIgnored ? Part.ServerStall : Part.Loss, waitingSince, sentAt);
  connection.attributeWait(Part.Queue, sentAt, time);
  if (!answersEarlier) addSample(receiver, sentAt, segment, Certainty.Measured);
}
