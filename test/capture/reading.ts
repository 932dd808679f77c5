import { FileSource } from '../../src/capture/file-source';
import type { Frame } from '../../src/capture/frame';
import { type Packets, timestampOf } from '../../src/synthetic';
import { tempFile } from '../support/processes';

export function recordingSink() {
  const frames: ReturnType<typeof copyOf>[] = [];
  return { frames, frame: (frame: Frame) => void frames.push(copyOf(frame)), idle: () => {} };
}

function copyOf({ bytes, offset, capturedLength, ...frame }: Frame) {
  const { wireLength, seconds, nanoseconds, linkType, direction, fcsLength } = frame;
  const hex = bytes.toString('hex', offset, offset + capturedLength);
  return { hex, wireLength, seconds, nanoseconds, linkType, direction, fcsLength };
}

/** What a reader should make of these packets. */
export function framesOf(packets: Packets) {
  return [...packets].map(({ bytes, wireLength, time, linkType, direction = 0 }) => {
    const [seconds, nanoseconds] = timestampOf(time);
    return {
      hex: bytes.toString('hex'),
      wireLength,
      seconds,
      nanoseconds,
      linkType,
      direction,
      fcsLength: 0,
    };
  });
}

export function fileSource(paths: string[]) {
  const warnings: string[] = [];
  const record = (message: string) => void warnings.push(message);
  return { source: new FileSource(paths, { info: record, warn: record, error: record }), warnings };
}

/** Reads paths, or files with this content, as one capture. */
export async function read(...inputs: (string | Buffer)[]) {
  const { source, warnings } = fileSource(
    inputs.map((input) => (typeof input === 'string' ? input : tempFile('trace.dat', input))),
  );
  const sink = recordingSink();
  await source.open();
  await source.run(sink);
  return { frames: sink.frames, warnings, source };
}
