// The few HTTP/1 headers that the probe reads.
import { latin1, skipBlanks, wordAt } from '../core/ascii';

const COLON = 0x3a;
const CASE_BIT = 0x20;
const CASE_BITS = 0x20202020;

/** By a line's first byte: the position of the colon in each header that starts with it, as a bit. */
const COLON_POSITIONS = new Int32Array(256);

class HeaderName {
  private readonly length: number;
  /** Four letters each. The last may overlap the one before. */
  private readonly words: Int32Array;

  /** `name` must be in lower case, and have four letters or more. */
  constructor(name: string) {
    const letters = Buffer.from(name);
    this.length = name.length;
    this.words = Int32Array.from({ length: Math.ceil(name.length / 4) }, (_, word) =>
      wordAt(letters, Math.min(4 * word, name.length - 4)),
    );
    for (const initial of [letters[0], letters[0] ^ CASE_BIT]) COLON_POSITIONS[initial] |= 1 << name.length;
  }

  /** Where the value starts if the line is this header, else -1. */
  valueIn(bytes: Buffer, start: number, end: number): number {
    const { words } = this;
    const colon = start + this.length;
    if (colon >= end || bytes[colon] !== COLON) return -1;
    for (let word = 0; word < words.length; word++)
      if ((wordAt(bytes, Math.min(start + 4 * word, colon - 4)) | CASE_BITS) !== words[word]) return -1;
    return skipBlanks(bytes, colon + 1, end);
  }
}

export const CONTENT_LENGTH = new HeaderName('content-length');
export const TRANSFER_ENCODING = new HeaderName('transfer-encoding');
export const HOST = new HeaderName('host');
export const TRACEPARENT = new HeaderName('traceparent');

/** A quick test that every line passes which is empty or one of the headers above, and few others do. */
export function mayMatter(bytes: Buffer, start: number, end: number): boolean {
  if (end - start <= 1) return true;
  for (let positions = COLON_POSITIONS[bytes[start]]; positions !== 0; positions &= positions - 1) {
    const colon = start + 31 - Math.clz32(positions & -positions);
    if (colon < end && bytes[colon] === COLON) return true;
  }
  return false;
}

export function isChunked(bytes: Buffer, start: number, end: number): boolean {
  return /chunked\s*$/i.test(latin1(bytes, start, end));
}
