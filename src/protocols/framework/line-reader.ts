import { Chunk } from '../../flows/listener';
import { index } from '../../util/index-range';
import { NO_BYTES, NO_VIEW } from '../../util/no-bytes';
import { firstMarked, type Text } from './ascii';

/** Where every reader puts its cut lines together. It grows to the largest limit. */
const joined = new Chunk();

const enum Byte {
  LineFeed = 10,
  CarriageReturn = 13,
}

/** Marks the word's first line feed, and perhaps bytes after it. */
function lineFeedsAt(view: DataView, at: number): number {
  const word = view.getInt32(at, true) ^ 0x0a0a0a0a;
  return ((word - 0x01010101) | 0) & ~word;
}

/** The position of the first line feed, or `end`. It looks at eight bytes at a time. */
export function findLineFeed(view: DataView, start: number, end: number): number {
  let at = index(start);
  for (const last = (end - 8) | 0; at <= last; at = index(at + 8)) {
    const first = lineFeedsAt(view, at);
    const second = lineFeedsAt(view, at + 4);
    if (((first | second) & 0x80808080) === 0) continue;
    // Which word it is in cannot be guessed, so there is no branch on it.
    const inSecond = +((first & 0x80808080) === 0);
    return at + 4 * inSecond + firstMarked((first | (second & -inSecond)) & 0x80808080);
  }
  while (at < end && view.getUint8(at) !== Byte.LineFeed) at++;
  return at;
}

/** Where a line ends without its carriage return. */
export function lineEnd(bytes: Buffer, start: number, lineFeed: number): number {
  return lineFeed > start && bytes[lineFeed - 1] === Byte.CarriageReturn ? lineFeed - 1 : lineFeed;
}

/** Splits a stream into lines, wherever its chunks are cut. Only a line's first `limit` bytes are kept. */
export class LineReader implements Text {
  /** The line, without its ending. It holds until the next call to any reader, and no longer than the chunk. */
  bytes: Buffer = NO_BYTES;
  view: DataView = NO_VIEW;
  start = 0;
  end = 0;
  /** Bytes read of a line that has not ended yet, kept or not. */
  partialLength = 0;
  /** What is kept of that line. A buffer would take a kilobyte for each direction of each connection. */
  private carry = '';

  constructor(private readonly limit: number) {
    if (joined.bytes.length < limit) joined.use(Buffer.alloc(limit));
  }

  /** Consumes the chunk up to the end of the next line. False if the line goes on in another chunk. */
  read(chunk: Chunk): boolean {
    const { bytes, start, end } = chunk;
    const lineFeed = findLineFeed(chunk.view, start, end);
    const whole = lineFeed < end;
    chunk.start = whole ? lineFeed + 1 : end;
    if (whole && this.partialLength === 0) {
      this.expose(chunk, start, lineFeed - start);
      return true;
    }
    const kept = this.restoreCarry();
    const added = bytes.copy(joined.bytes, kept, start, Math.min(lineFeed, start + this.limit - kept));
    this.partialLength += lineFeed - start;
    if (whole) this.exposeJoined();
    else if (added > 0) this.carry = joined.bytes.toString('latin1', 0, kept + added);
    return whole;
  }

  /** Takes what there is of an unfinished line as the line. */
  flush(): void {
    this.restoreCarry();
    this.exposeJoined();
  }

  text(): string {
    return this.bytes.toString('latin1', this.start, this.end);
  }

  private restoreCarry(): number {
    return this.partialLength > 0 ? joined.bytes.write(this.carry, 'latin1') : 0;
  }

  private exposeJoined(): void {
    this.expose(joined, 0, this.partialLength);
    this.partialLength = 0;
    this.carry = '';
  }

  private expose({ bytes, view }: Text, start: number, length: number): void {
    if (this.bytes !== bytes) {
      this.bytes = bytes;
      this.view = view;
    }
    this.start = start;
    this.end = length > this.limit ? start + this.limit : lineEnd(bytes, start, start + length);
  }
}
