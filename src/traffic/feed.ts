import { Direction, Frame, type FrameSink } from '../capture/frame';
import { type Packets, type StartOptions, timestampOf } from './packet';

const MARGIN = 3;

/** Hands packets to a sink as a capture source does: in one reused buffer, at an offset. */
export function feed(packets: Packets, sink: Pick<FrameSink, 'frame'>, options: StartOptions = {}): void {
  const frame = new Frame();
  frame.offset = MARGIN;
  for (const packet of packets) {
    const needed = packet.bytes.length + MARGIN;
    if (needed > frame.bytes.length) frame.use(Buffer.alloc(needed));
    frame.bytes.set(packet.bytes, MARGIN);
    frame.capturedLength = packet.bytes.length;
    frame.wireLength = packet.wireLength;
    frame.linkType = packet.linkType;
    frame.direction = packet.direction ?? Direction.In;
    [frame.seconds, frame.nanoseconds] = timestampOf(packet.time, options.startSeconds);
    sink.frame(frame);
  }
}
