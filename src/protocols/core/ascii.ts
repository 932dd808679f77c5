const CASE_BIT = 0x20;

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

/** Comparing four bytes as a number is several times quicker than comparing each. */
export function wordAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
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
export function readNumber(bytes: Buffer, start: number, end: number, base: 10 | 16): number {
  let value = 0;
  let at = start;
  for (; at < end; at++) {
    const letter = (bytes[at] | CASE_BIT) - 0x61;
    const digit = isDigit(bytes[at]) ? bytes[at] - 0x30 : letter >= 0 ? letter + 10 : base;
    if (digit >= base) break;
    value = value * base + digit;
  }
  return at > start && value <= Number.MAX_SAFE_INTEGER ? value : -1;
}

/** `toString('latin1', start, end)` without its argument checks, which cost more than a short copy. */
export function latin1(bytes: Buffer, start: number, end: number): string {
  return (bytes as Buffer & { latin1Slice(start: number, end: number): string }).latin1Slice(start, end);
}
