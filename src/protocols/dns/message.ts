// The DNS message format (RFC 1035 §4). Positions are relative to the start of a message.
import { type Micros, Time } from '../../util/time';
import type { Transaction } from '../framework/transaction';
import { uint16At } from '../parsing/big-endian';

export const enum Dns {
  HeaderLength = 12,
  /** The header and the longest question. */
  LongestStart = HeaderLength + 255 + 4,
  LongestLabel = 63,
}

const enum Rcode {
  ServerFailure = 2,
  Refused = 5,
}

/** Making a string of every name would cost more than the rest of the parser. */
const WORTH_NAMING: Micros = 100 * Time.Millisecond;
const OTHER = 'other';
const RCODES: readonly string[] = ['NOERROR', 'FORMERR', 'SERVFAIL', 'NXDOMAIN', 'NOTIMP', 'REFUSED'];
const QUERY_TYPES: ReadonlyMap<number, string> = new Map([
  [1, 'A'],
  [2, 'NS'],
  [5, 'CNAME'],
  [6, 'SOA'],
  [12, 'PTR'],
  [15, 'MX'],
  [16, 'TXT'],
  [28, 'AAAA'],
  [33, 'SRV'],
  [43, 'DS'],
  [48, 'DNSKEY'],
  [65, 'HTTPS'],
  [252, 'AXFR'],
  [255, 'ANY'],
]);
/** Query, inverse query, status, notify, update and stateful operations. */
const VALID_OPCODES = 0b1110111;
const RESERVED_BIT = 0x40;
const INTERNET_CHAOS_OR_ANY: readonly number[] = [1, 3, 255];

export function idOf(bytes: Buffer, start: number): number {
  return uint16At(bytes, start);
}

export function isResponse(bytes: Buffer, start: number): boolean {
  return bytes[start + 2] >= 0x80;
}

function hasValidOpcode(bytes: Buffer, start: number): boolean {
  const opcode = (bytes[start + 2] >> 3) & 0xf;
  return ((VALID_OPCODES >> opcode) & 1) === 1;
}

/** Whether twelve bytes could be a header. */
export function isHeader(bytes: Buffer, start: number): boolean {
  return hasValidOpcode(bytes, start) && bytes[start + 4] === 0;
}

/** Whether less than a header could begin one that `isOrdinaryMessage` accepts. */
export function mayBeginOrdinaryMessage(bytes: Buffer, start: number, end: number): boolean {
  if (end - start > 2 && !hasValidOpcode(bytes, start)) return false;
  if (end - start > 3 && bytes[start + 3] & RESERVED_BIT) return false;
  return (end - start <= 4 || bytes[start + 4] === 0) && (end - start <= 5 || bytes[start + 5] === 1);
}

/** Where the first question's type is: beyond `end` if the name runs past it, -1 if there is none. */
export function typePosition(bytes: Buffer, start: number, end: number): number {
  if (uint16At(bytes, start + 4) === 0) return -1;
  let at = start + Dns.HeaderLength;
  for (; at < end && bytes[at] !== 0; at += bytes[at] + 1) if (bytes[at] > Dns.LongestLabel) return -1;
  return at + 5 - start > Dns.LongestStart ? -1 : at + 1;
}

/** The stricter test for a port that is not DNS's own. Undefined if it needs bytes beyond `end`. */
export function isOrdinaryMessage(bytes: Buffer, start: number, end: number): boolean | undefined {
  const reservedBit = bytes[start + 3] & RESERVED_BIT;
  if (reservedBit || uint16At(bytes, start + 4) !== 1 || bytes[start + 8] !== 0 || bytes[start + 10] !== 0)
    return false;
  const type = typePosition(bytes, start, end);
  if (type < 0) return false;
  return type + 4 > end ? undefined : INTERNET_CHAOS_OR_ANY.includes(uint16At(bytes, type + 2));
}

/** `type` is the type's position. */
export function queryTypeAt(bytes: Buffer, type: number, end: number): string {
  return (type >= 0 && type + 2 <= end && QUERY_TYPES.get(uint16At(bytes, type))) || OTHER;
}

/** A small hash of the first question's name, in any case, and type. 0 if that is not all there. */
export function questionDigest(
  bytes: Buffer,
  start: number,
  end: number,
  type: number = typePosition(bytes, start, end),
): number {
  if (type < 0 || type + 2 > end) return 0;
  let digest = uint16At(bytes, type);
  for (let at = start + Dns.HeaderLength; at < type; at++)
    digest = Math.imul(digest, 65_599) + (bytes[at] | 0x20);
  return digest & 0x3fff_ffff;
}

/** A name without pointers, as far as it lies before `end`. */
export function nameAt(bytes: Buffer, start: number, end: number): string {
  const labels: string[] = [];
  for (let at = start; at < end && bytes[at] !== 0; at += bytes[at] + 1)
    labels.push(bytes.toString('latin1', at + 1, Math.min(end, at + 1 + bytes[at])));
  return labels.join('.');
}

export function questionName(bytes: Buffer, start: number, end: number): string {
  return nameAt(bytes, start + Dns.HeaderLength, Math.min(end, typePosition(bytes, start, end) - 1));
}

export function isServerError({ statusCode }: Transaction): boolean {
  return statusCode === Rcode.ServerFailure || statusCode === Rcode.Refused;
}

/** Copies a response's code to its transaction, and the name if somebody will want to look it up. */
export function describeResponse(
  transaction: Transaction,
  bytes: Buffer,
  start: number,
  end: number,
  time: Micros,
): void {
  const rcode = bytes[start + 3] & 0xf;
  transaction.statusCode = rcode;
  transaction.status = rcode < RCODES.length ? RCODES[rcode] : OTHER;
  if (time - transaction.requestEnd >= WORTH_NAMING || isServerError(transaction))
    transaction.target ||= questionName(bytes, start, end);
}
