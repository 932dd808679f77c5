import { Direction, Frame, type FrameSink } from '../capture/frame';
import { type Packets, type StartOptions, timestampOf } from './packet';

const MARGIN = 3;
const BATCH_BYTES = 65_536;

/** Hands packets to a sink as a capture source does: in batches, from one reused buffer. */
export function feed(packets: Packets, sink: Omit<FrameSink, 'idle'>, options: StartOptions = {}): void {
  const frame = new Frame();
  sink.beginBatch?.();
  for (const packet of packets) {
    const needed = packet.bytes.length + MARGIN;
    frame.offset += frame.capturedLength + MARGIN;
    if (frame.offset + packet.bytes.length > frame.bytes.length) {
      sink.endBatch?.();
      if (needed > frame.bytes.length) frame.use(Buffer.alloc(Math.max(needed, BATCH_BYTES)));
      frame.offset = MARGIN;
      sink.beginBatch?.();
    }
    frame.bytes.set(packet.bytes, frame.offset);
    frame.capturedLength = packet.bytes.length;
    frame.wireLength = packet.wireLength;
    frame.linkType = packet.linkType;
    frame.direction = packet.direction ?? Direction.In;
    [frame.seconds, frame.nanoseconds] = timestampOf(packet.time, options.startSeconds);
    sink.frame(frame);
  }
  sink.endBatch?.();
}
