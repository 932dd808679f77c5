import { MAX_ARC, MAX_OID_LENGTH, type Oid } from '../../mib/model/oid';
import { WireType } from '../../mib/model/value';

// The net-snmp package keeps its message codec private, so this is the part of BER that RFC 3417 allows.

export const SEQUENCE = 0x30;

export class Malformed extends Error {}

/** Reads the elements of one constructed value in turn. What it returns are views of the datagram. */
export class BerReader {
  private position = 0;

  constructor(readonly bytes: Buffer) {}

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  get nextTag(): number {
    return this.bytes[this.position];
  }

  content(tag: number = WireType.OctetString): Buffer {
    const { bytes } = this;
    if (this.nextTag !== tag || this.position + 2 > bytes.length) throw new Malformed('unexpected element');
    let start = this.position + 2;
    let length = bytes[start - 1];
    if (length >= 0x80) {
      const size = length & 0x7f;
      if (size === 0 || size > 4 || start + size > bytes.length) throw new Malformed('bad length');
      length = bytes.readUIntBE(start, size);
      start += size;
    }
    if (start + length > bytes.length) throw new Malformed('cut short');
    this.position = start + length;
    return bytes.subarray(start, this.position);
  }

  enter(tag = SEQUENCE): BerReader {
    return new BerReader(this.content(tag));
  }

  integer(lowest = -(2 ** 31)): number {
    const value = Number(integerOf(this.content(WireType.Integer)));
    if (value < lowest || value >= 2 ** 31) throw new Malformed('integer out of range');
    return value;
  }
}

export function integerOf(content: Buffer): bigint {
  if (content.length === 0 || content.length > 9) throw new Malformed('bad integer');
  return BigInt.asIntN(content.length * 8, BigInt(`0x${content.toString('hex')}`));
}

export function oidOf(content: Buffer): Oid {
  const arcs: number[] = [];
  let arc = 0;
  for (const byte of content) {
    arc = arc * 128 + (byte & 0x7f);
    if (arc > MAX_ARC || arcs.length === MAX_OID_LENGTH) throw new Malformed('OID too large');
    if (byte >= 0x80) continue;
    if (arcs.length > 0) arcs.push(arc);
    else if (arc < 80) arcs.push(Math.floor(arc / 40), arc % 40);
    else arcs.push(2, arc - 80);
    arc = 0;
  }
  if (content[content.length - 1] >= 0x80) throw new Malformed('OID cut short');
  return arcs;
}

export function element(tag: number, parts: readonly ArrayLike<number>[]): Buffer {
  const length = parts.reduce((total, part) => total + part.length, 0);
  const lengthBytes = length < 0x80 ? 0 : length < 0x100 ? 1 : length < 0x10000 ? 2 : 3;
  let offset = 2 + lengthBytes;
  const bytes = Buffer.allocUnsafe(offset + length);
  bytes[0] = tag;
  bytes[1] = lengthBytes === 0 ? length : 0x80 | lengthBytes;
  if (lengthBytes > 0) bytes.writeUIntBE(length, 2, lengthBytes);
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

export function octets(bytes: ArrayLike<number>): Buffer {
  return element(WireType.OctetString, [bytes]);
}

export function integer(value: number | bigint, tag: number = WireType.Integer): Buffer {
  const bytes: number[] = [];
  for (let rest = BigInt(value); ; rest >>= 8n) {
    bytes.unshift(Number(rest & 0xffn));
    if (rest >= -128n && rest < 128n) return element(tag, [bytes]);
  }
}

export function objectIdentifier(oid: Oid): Buffer {
  const bytes: number[] = [];
  for (let at = 1; at < Math.max(2, oid.length); at++) {
    const arc = at === 1 ? (oid[0] ?? 0) * 40 + (oid[1] ?? 0) : oid[at];
    for (let shift = arc < 0x80 ? 0 : 28; shift > 0; shift -= 7)
      if (arc >>> shift) bytes.push(0x80 | ((arc >>> shift) & 0x7f));
    bytes.push(arc & 0x7f);
  }
  return element(WireType.Oid, [bytes]);
}
