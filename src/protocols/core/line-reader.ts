import { NO_BYTES } from '../../common/no-bytes';
import type { Chunk } from '../../flows/listener';

const enum Byte {
  LineFeed = 10,
  CarriageReturn = 13,
}

/** The top bit of a word's first byte that is a line feed is the lowest bit set. */
function lineFeedsAt(view: DataView, at: number): number {
  const word = view.getInt32(at, true) ^ 0x0a0a0a0a;
  return ((word - 0x01010101) | 0) & ~word & 0x80808080;
}

/** The position of the first line feed, or `end`. It looks at eight bytes at a time. */
export function findLineFeed(bytes: Buffer, view: DataView, start: number, end: number): number {
  let at = start;
  for (; at + 8 <= end; at += 8) {
    const first = lineFeedsAt(view, at);
    const second = lineFeedsAt(view, at + 4);
    if ((first | second) === 0) continue;
    // Which word it is in cannot be guessed, so there is no branch on it.
    const inSecond = +(first === 0);
    const found = first | (second & -inSecond);
    return at + 4 * inSecond + ((31 - Math.clz32(found & -found)) >> 3);
  }
  while (at < end && bytes[at] !== Byte.LineFeed) at++;
  return at;
}

/** Splits a stream into lines, wherever its chunks are cut. Only a line's first `limit` bytes are kept. */
export class LineReader {
  /** The line, without its ending. It holds until the next call, and no longer than the chunk. */
  bytes: Buffer = NO_BYTES;
  start = 0;
  end = 0;
  /** Bytes read of a line that has not ended yet, kept or not. */
  partialLength = 0;
  private carry: Buffer = NO_BYTES;

  constructor(private readonly limit: number) {}

  /** Consumes the chunk up to the end of the next line. False if the line goes on in another chunk. */
  read(chunk: Chunk): boolean {
    const { bytes, start, end } = chunk;
    const lineFeed = findLineFeed(bytes, chunk.view, start, end);
    const whole = lineFeed < end;
    chunk.start = whole ? lineFeed + 1 : end;
    if (whole && this.partialLength === 0) {
      this.expose(bytes, start, lineFeed - start);
      return true;
    }
    // Not from the shared pool, where it would pin a whole slab.
    if (this.carry === NO_BYTES) this.carry = Buffer.alloc(this.limit);
    if (this.partialLength < this.limit) bytes.copy(this.carry, this.partialLength, start, lineFeed);
    this.partialLength += lineFeed - start;
    if (whole) this.flush();
    return whole;
  }

  /** Takes what there is of an unfinished line as the line. */
  flush(): void {
    this.expose(this.carry, 0, this.partialLength);
    this.partialLength = 0;
  }

  text(): string {
    return this.bytes.toString('latin1', this.start, this.end);
  }

  private expose(bytes: Buffer, start: number, length: number): void {
    if (this.bytes !== bytes) this.bytes = bytes;
    this.start = start;
    if (length > this.limit) this.end = start + this.limit;
    else
      this.end = start + length - (length > 0 && bytes[start + length - 1] === Byte.CarriageReturn ? 1 : 0);
  }
}
