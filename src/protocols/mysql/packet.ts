// The packets of MySQL and MariaDB: three bytes of length, a sequence number, and the payload.
import type { Chunk } from '../../flows/listener';
import { uint16At } from '../parsing/big-endian';

export const enum Length {
  Header = 4,
  /** Enough of a payload to reach the status flags of any OK packet. */
  Peeked = 24,
  /** A packet this long is continued in the next. */
  Longest = 0xff_ffff,
  Eof = 5,
  TlsRequest = 32,
}

/** A compressed packet has the usual header, and then the length of its payload once inflated. */
export const enum Compressed {
  InflatedLength = 4,
  Header = 7,
  /** Enough to tell one from a plain packet. */
  Sample = 11,
}

/** The first byte of a server's packet. */
export const enum Marker {
  Ok = 0,
  Greeting = 10,
  LocalFile = 0xfb,
  Eof = 0xfe,
  Error = 0xff,
}

export const enum Command {
  Quit = 0x01,
  Query = 0x03,
  BinlogDump = 0x12,
  Prepare = 0x16,
  SendLongData = 0x18,
  CloseStatement = 0x19,
  BinlogDumpGtid = 0x1e,
  LastCommon = 0x1f,
  BulkExecute = 0xfa,
}

export const enum Capability {
  Compress = 0x20,
  Tls = 0x800,
  Zstd = 0x400_0000,
}

export const enum Status {
  MoreResults = 0x08,
  CursorExists = 0x40,
}

export const OPERATIONS: ReadonlyMap<number, string> = new Map([
  [Command.Query, 'query'],
  [0x04, 'fetch'], // A list of fields, which has the same form as a cursor's rows.
  [0x09, 'statistics'],
  [0x0e, 'ping'],
  [0x11, 'login'],
  [Command.Prepare, 'prepare'],
  [0x17, 'execute'],
  [0x1c, 'fetch'],
  [Command.BulkExecute, 'execute'],
]);

export function payloadLength(bytes: Buffer, start: number): number {
  return bytes[start] | (bytes[start + 1] << 8) | (bytes[start + 2] << 16);
}

/** Whether the chunk's first packet fills it, or is followed by one numbered 2. Other data hardly ever looks so. */
export function isRunOfPackets({ bytes, start, end }: Chunk): boolean {
  const second = start + Length.Header + payloadLength(bytes, start);
  return (
    second === end || (second + Length.Header <= end && bytes[second + 2] === 0 && bytes[second + 3] === 2)
  );
}

/** Whether the payload is zlib data, or else is stored as it is and starts with a plain packet. */
export function isCompressedPacket(bytes: Buffer, start: number, end: number): boolean {
  if (end - start < Compressed.Sample) return false;
  const payload = start + Compressed.Header;
  const length = payloadLength(bytes, start);
  const inflatedLength = payloadLength(bytes, start + Compressed.InflatedLength);
  if (inflatedLength === 0) return Length.Header + payloadLength(bytes, payload) <= length;
  const isZlib = bytes[payload] === 0x78 && uint16At(bytes, payload) % 31 === 0;
  return isZlib && inflatedLength >= length && bytes[payload - 1] === 0;
}

export function uint16LeAt(bytes: Buffer, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8);
}

/** How many bytes a length-encoded integer takes. */
export function integerSize(first: number): number {
  return first < 0xfc ? 1 : first === 0xfc ? 3 : first === 0xfd ? 4 : 9;
}

/** The status flags of an OK or EOF packet. */
export function statusOf(bytes: Buffer, payload: number, length: number): number {
  if (length === Length.Eof) return bytes[payload + 3];
  const insertId = payload + 1 + integerSize(bytes[payload + 1]);
  const status = insertId + integerSize(bytes[insertId]);
  return status < payload + length ? bytes[status] : 0;
}
