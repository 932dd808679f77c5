// The time in which one end's receive window holds up the other.
import { TcpFlag } from '../../decode/numbers';
import { AckDelay } from './acknowledgements';
import type { TcpConnection } from './connection';
import { EndpointFlag } from './endpoint';
import type { Segment } from './segment';

/** Attributes the time up to this segment to an end whose window is closed. */
export function attributeClosedWindows(connection: TcpConnection, { time }: Segment): void {
  const { sender, receiver } = connection;
  if (sender.has(EndpointFlag.WindowClosed))
    connection.attributeWait(connection.stallOf(sender), receiver.waitingSince, time);
  if (receiver.has(EndpointFlag.WindowClosed))
    connection.attributeWait(connection.stallOf(receiver), sender.waitingSince, time);
}

/** Takes the window that a segment advertises. */
export function onWindow(connection: TcpConnection, segment: Segment): void {
  const { sender, receiver } = connection;
  const { window, time } = segment;
  const isPlain = (segment.flags & (TcpFlag.Syn | TcpFlag.Fin)) === 0;
  const isClosed =
    isPlain && (window === 0 || (window < connection.segmentSize && isTooSmall(connection, segment)));
  const wasClosed = sender.has(EndpointFlag.WindowClosed);
  const isFillingUp = isClosed || (segment.isBareAck && 2 * window < sender.window);
  if (isPlain) sender.window = window;
  // A receiver whose buffer is filling up holds back its acknowledgement too.
  if (isFillingUp && receiver.hasUnacknowledged) {
    const due = Math.max(receiver.sentAt + receiver.rttToPeer, isClosed ? 0 : time - AckDelay.Longest);
    connection.attributeWait(connection.stallOf(sender), due, time);
  }
  if (isClosed === wasClosed) return;
  sender.setTo(EndpointFlag.WindowClosed, isClosed);
  receiver.waitingSince = time;
  receiver.clear(EndpointFlag.IsTimingFirstSegment);
}

/** An end with more to send does not use a window that is smaller than a segment (RFC 9293 §3.8.6.2.1). */
function isTooSmall({ sender, receiver, segmentSize }: TcpConnection, { window, options }: Segment): boolean {
  if (!receiver.has(EndpointFlag.HasMoreToSend)) return false;
  if (!sender.has(EndpointFlag.OptionsSeen) || !receiver.has(EndpointFlag.OptionsSeen)) return false;
  const scale = receiver.has(EndpointFlag.OffersWindowScale) ? sender.windowScale : 0;
  return window << scale < segmentSize - options.length;
}
