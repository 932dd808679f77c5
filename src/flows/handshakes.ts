import type { TcpOptions } from '../decode/tcp-options';
import { type Micros, Time } from '../util/time';
import type { ConnectionState } from './connection-state';
import { addSample } from './round-trips';
import { SideFlag } from './row';
import { distance } from './sequence';
import { Certainty, type TcpSender } from './tcp-sender';
import { Wait } from './waits';

/** So short a path seldom loses a packet, so a server this near the probe got all that the probe saw. */
export const NEARBY: Micros = 1 * Time.Millisecond;

/** Below this, an MSS option is nonsense (RFC 791). */
const SMALLEST_SEGMENT_SIZE = 28;

/** Takes a SYN or SYN-ACK, the first or a repeat. */
export function takeSyn(
  connection: ConnectionState,
  sender: TcpSender,
  options: TcpOptions,
  now: Micros,
): void {
  const isRepeat = sender.has(SideFlag.HasSent);
  connection.countSegment(isRepeat);
  if (isRepeat && !sender.hasUnacknowledged) return;
  if (isRepeat) sender.resends++;
  else sender.waitingSince = now;
  connection.noteSend(sender, now);
  sender.timestamp = options.timestamp;
  sender.windowScale = options.windowScale;
  sender.set(SideFlag.OptionsSeen, options.areWhole);
  if (options.maximumSegmentSize >= SMALLEST_SEGMENT_SIZE)
    connection.limitSegmentSize(options.maximumSegmentSize);
}

/** Takes the acknowledgement of the sender's SYN. */
export function takeSynAcknowledgement(
  connection: ConnectionState,
  sender: TcpSender,
  options: TcpOptions,
  now: Micros,
): void {
  const { sentAt, waitingSince } = sender;
  const answersEarlier =
    sender.resends > 0 && options.hasTimestamps && distance(sender.timestamp, options.echo) < 0;
  // A server whose queue of new connections is full drops SYNs, which is no fault of the network.
  const wasIgnored = sender === connection.client && !answersEarlier && now - sentAt <= NEARBY;
  if (wasIgnored) connection.explainByWindow(connection.server, waitingSince, sentAt);
  else connection.explain(Wait.Loss, waitingSince, sentAt);
  connection.explain(Wait.Transit, sentAt, now);
  if (!answersEarlier) addSample(sender, now - sentAt, Certainty.Measured, now);
}
