import type { Frame, FrameSink } from '../frame';

export const enum RecordLimit {
  /** Twice the largest frame that Linux's segmentation offload makes. */
  CapturedBytes = 1_048_576,
  /** A frame with its header and options. Longer pcapng blocks without a frame are skipped unread. */
  RecordBytes = CapturedBytes + 131_072,
  WireBytes = 268_435_456,
}

/** The bytes are not what their format allows. The message continues a sentence about the input. */
export class FormatError extends Error {}

export interface RecordParser {
  /** How many frames it has delivered. */
  readonly frames: number;
  /**
   * Delivers every whole record of `frame.bytes` from `start` to `end`, and returns where the next one
   * starts. That lies past `end` when the rest of a record is of no interest.
   */
  parse(frame: Frame, start: number, end: number, sink: FrameSink): number;
}

/** `parser.parse`, as one batch for the sink. */
export function parseBatch(
  parser: RecordParser,
  frame: Frame,
  start: number,
  end: number,
  sink: FrameSink,
): number {
  sink.beginBatch?.();
  try {
    return parser.parse(frame, start, end, sink);
  } finally {
    sink.endBatch?.();
  }
}

export function absurdLength(capturedLength: number, wireLength: number): FormatError {
  const [length, limit] =
    capturedLength > RecordLimit.CapturedBytes
      ? [capturedLength, RecordLimit.CapturedBytes]
      : [wireLength, RecordLimit.WireBytes];
  return new FormatError(`a record claims a length of ${length} bytes, and the limit is ${limit}`);
}
