// The few HTTP/1 headers that the probe reads.
import { latin1, wordOf } from '../framework/ascii';

const COLON = 0x3a;
const CASE_BITS = 0x20202020;

export class HeaderName {
  readonly length: number;
  /** Its first four letters. */
  readonly head: number;
  /** The others, four to a word. The last word may overlap the one before. */
  private readonly tail: number[] = [];

  /** `name` must be in lower case, and have four letters or more. */
  constructor(name: string) {
    this.length = name.length;
    this.head = wordOf(name);
    for (let at = 4; at < name.length; at += 4)
      this.tail.push(wordOf(name.slice(Math.min(at, name.length - 4))));
  }

  /** For a line that starts with `head`. */
  isAt(view: DataView, start: number, end: number): boolean {
    const { tail } = this;
    const colon = start + this.length;
    if (colon >= end || view.getUint8(colon) !== COLON) return false;
    for (let word = 0; word < tail.length; word++)
      if ((view.getInt32(Math.min(start + 4 * word + 4, colon - 4), true) | CASE_BITS) !== tail[word])
        return false;
    return true;
  }
}

export const CONTENT_LENGTH = new HeaderName('content-length');
export const CONTENT_TYPE = new HeaderName('content-type');
export const PREFER = new HeaderName('prefer');
export const TRANSFER_ENCODING = new HeaderName('transfer-encoding');
export const HOST = new HeaderName('host');
export const TRACEPARENT = new HeaderName('traceparent');

function startingWith(head: number): HeaderName | undefined {
  if (head === CONTENT_LENGTH.head) return CONTENT_LENGTH;
  if (head === HOST.head) return HOST;
  if (head === TRANSFER_ENCODING.head) return TRANSFER_ENCODING;
  if (head === PREFER.head) return PREFER;
  return head === TRACEPARENT.head ? TRACEPARENT : undefined;
}

/** Which of those a line is, if any. */
export function headerAt(view: DataView, start: number, end: number): HeaderName | undefined {
  const name = end - start > 4 ? startingWith(view.getInt32(start, true) | CASE_BITS) : undefined;
  if (name === undefined || name.isAt(view, start, end)) return name;
  return name === CONTENT_LENGTH && CONTENT_TYPE.isAt(view, start, end) ? CONTENT_TYPE : undefined;
}

export function isChunked(bytes: Buffer, start: number, end: number): boolean {
  return /chunked\s*$/i.test(latin1(bytes, start, end));
}
