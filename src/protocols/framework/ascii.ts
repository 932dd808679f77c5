const CASE_BIT = 0x20;

/** The same bytes twice: by the byte, and by the word. */
export interface Text {
  readonly bytes: Buffer;
  readonly view: DataView;
}

export const enum Match {
  No,
  /** The bytes ended before the text did, and agreed so far. */
  Partial,
  Yes,
}

export function matchPrefix(bytes: Buffer, start: number, end: number, text: string): Match {
  const length = Math.min(text.length, end - start);
  for (let i = 0; i < length; i++) if (bytes[start + i] !== text.charCodeAt(i)) return Match.No;
  return length === text.length ? Match.Yes : Match.Partial;
}

/** `text` must be in lower case. */
export function startsWithAnyCase(bytes: Buffer, start: number, end: number, text: string): boolean {
  if (end - start < text.length) return false;
  for (let i = 0; i < text.length; i++)
    if ((bytes[start + i] | CASE_BIT) !== text.charCodeAt(i)) return false;
  return true;
}

/** The first four letters as `getInt32` reads them, little end first. Comparing that is quicker than comparing each. */
export function wordOf(text: string): number {
  return Buffer.from(text).readInt32LE();
}

/** The position of the first marked byte, in a word whose bytes are marked by their top bits. */
export function firstMarked(marks: number): number {
  return ((31 - Math.clz32(marks & -marks)) >> 3) & 3;
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

export function skipBlanks(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && (bytes[at] === 0x20 || bytes[at] === 0x09)) at++;
  return at;
}

/** The number that the bytes start with, or -1 if there is none or it is too large to be exact. */
export function readDecimal(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  let at = start;
  for (; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit >>> 0 > 9) break;
    value = value * 10 + digit;
  }
  return at > start && value <= Number.MAX_SAFE_INTEGER ? value : -1;
}

/** As `readDecimal`. */
export function readHexadecimal(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  let at = start;
  for (; at < end; at++) {
    const letter = (bytes[at] | CASE_BIT) - 0x61;
    if (!isDigit(bytes[at]) && letter >>> 0 > 5) break;
    value = value * 16 + (letter < 0 ? bytes[at] - 0x30 : letter + 10);
  }
  return at > start && value <= Number.MAX_SAFE_INTEGER ? value : -1;
}

/** `toString('latin1', start, end)` without its argument checks, which cost more than a short copy. */
export function latin1(bytes: Buffer, start: number, end: number): string {
  return (bytes as Buffer & { latin1Slice(start: number, end: number): string }).latin1Slice(start, end);
}
