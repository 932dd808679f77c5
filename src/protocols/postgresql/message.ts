// The messages of PostgreSQL's protocol, version 3.

export const enum Length {
  /** A type, and a length that counts itself. */
  Header = 5,
  /** The first message has no type, but a length and a code. */
  OpeningHeader = 8,
  /** Enough of an ErrorResponse to reach its code, which follows the severity in two languages. */
  ErrorHead = 64,
  LongestOpening = 10_000,
  LongestMessage = 0x4000_0000,
}

export const enum Opening {
  Version = 3,
  /** The high half of the codes that are no version. */
  Special = 1234,
  Cancel = 5678,
  Tls = 5679,
  Gss = 5680,
}

export const CLIENT_TYPES = 'QPBEDCSHFXpdcf';
export const SERVER_TYPES = 'DTCZ123ntsIENASRKVGHWdcv';

export function typeAt(bytes: Buffer, at: number): string {
  return String.fromCharCode(bytes[at]);
}

export function isOpening(bytes: Buffer, start: number): boolean {
  const length = bytes.readUInt32BE(start);
  const major = bytes.readUInt16BE(start + 4);
  if (length < Length.OpeningHeader || length > Length.LongestOpening) return false;
  if (major === Opening.Version) return bytes[start + 6] === 0 && length > Length.OpeningHeader;
  const code = bytes.readUInt16BE(start + 6);
  return major === Opening.Special && code >= Opening.Cancel && code <= Opening.Gss;
}

/** The length of a whole message, or 0 if these five bytes start none. */
export function lengthOf(bytes: Buffer, start: number, types: string): number {
  const length = bytes.readUInt32BE(start + 1);
  return length >= 4 && length < Length.LongestMessage && types.includes(typeAt(bytes, start))
    ? length + 1
    : 0;
}

/** Of an ErrorResponse whose head is at hand, or an empty string. */
export function sqlStateOf(bytes: Buffer, start: number, length: number): string {
  const fields = bytes.toString('latin1', start + Length.Header, start + Math.min(length, Length.ErrorHead));
  return (
    fields
      .split('\0')
      .find((field) => /^C[0-9A-Z]{5}$/.test(field))
      ?.slice(1) ?? ''
  );
}
