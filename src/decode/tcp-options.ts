import type { Packet } from './packet';

const enum Option {
  End = 0,
  NoOperation = 1,
  MaximumSegmentSize = 2,
  WindowScale = 3,
  Timestamps = 8,
}

const FIXED_HEADER_LENGTH = 20;
/** Two no-operations, then the kind and length of the timestamps: the layout of RFC 7323 appendix A. */
const USUAL_TIMESTAMPS = 0x0101080a;
const LARGEST_WINDOW_SCALE = 14;

/** The options of one TCP segment. The object is reused. */
export class TcpOptions {
  /** In bytes, captured or not. */
  length = 0;
  /** False if the snap length hid some of them. */
  areWhole = true;
  hasTimestamps = false;
  /** TSval and TSecr. They hold only with `hasTimestamps`. */
  timestamp = 0;
  echo = 0;
  /** Only a SYN has these two. They are 0 and -1 where it offers none. */
  maximumSegmentSize = 0;
  windowScale = -1;

  read({ view, at: header, payloadStart, end: capturedEnd }: Packet): void {
    const start = header + FIXED_HEADER_LENGTH;
    const end = Math.min(payloadStart, capturedEnd);
    this.length = payloadStart - start;
    this.areWhole = end === payloadStart;
    this.hasTimestamps = false;
    this.maximumSegmentSize = 0;
    this.windowScale = -1;
    if (end - start === 12 && view.getInt32(start) === USUAL_TIMESTAMPS) this.readTimestamps(view, start + 4);
    else if (end > start) this.readEach(view, start, end);
  }

  private readEach(view: DataView, start: number, end: number): void {
    for (let at = start; at + 1 < end;) {
      const kind = view.getUint8(at);
      if (kind === Option.NoOperation) {
        at++;
        continue;
      }
      const length = view.getUint8(at + 1);
      if (kind === Option.End || length < 2 || at + length > end) return;
      if (kind === Option.Timestamps && length === 10) this.readTimestamps(view, at + 2);
      if (kind === Option.MaximumSegmentSize && length === 4)
        this.maximumSegmentSize = view.getUint16(at + 2);
      if (kind === Option.WindowScale && length === 3)
        this.windowScale = Math.min(view.getUint8(at + 2), LARGEST_WINDOW_SCALE);
      at += length;
    }
  }

  private readTimestamps(view: DataView, at: number): void {
    this.hasTimestamps = true;
    this.timestamp = view.getInt32(at);
    this.echo = view.getInt32(at + 4);
  }
}
