import { Address } from '../../util/address';
import type { Oid } from './oid';
import type { SyntaxFacts } from './syntax';
import { SetError, WireType, type WireValue } from './value';

/** A number is one arc. Strings, bytes, addresses and OIDs are preceded by their length, unless `bare`. */
export type IndexPart = number | Sequence | { readonly bare: Sequence };
type Sequence = string | Uint8Array | Address | Oid;

/** The values of a row's index objects. */
export type Key = readonly IndexPart[];

/** For an IpAddress, a string of fixed size or an IMPLIED index, which carry no length. */
export function bare(value: Sequence): IndexPart {
  return { bare: value };
}

export interface ArcSink {
  push(arc: number): unknown;
}

function appendWord(arcs: ArcSink, word: number): void {
  for (let shift = 24; shift >= 0; shift -= 8) arcs.push((word >>> shift) & 0xff);
}

function appendSequence(arcs: ArcSink, value: Sequence, counted: boolean): void {
  if (value instanceof Address) {
    if (counted) arcs.push(value.isV4 ? 4 : 16);
    if (!value.isV4) for (const word of [value.w0, value.w1, value.w2]) appendWord(arcs, word);
    appendWord(arcs, value.w3);
    return;
  }
  const items = typeof value === 'string' ? Buffer.from(value) : value;
  if (counted) arcs.push(items.length);
  for (let i = 0; i < items.length; i++) arcs.push(items[i]);
}

/** RFC 2578 section 7.7. */
export function appendKey(arcs: ArcSink, key: Key): void {
  for (const part of key) {
    if (typeof part === 'number') arcs.push(part);
    else if (typeof part === 'object' && 'bare' in part) appendSequence(arcs, part.bare, false);
    else appendSequence(arcs, part, true);
  }
}

export function encodeKey(key: Key): Oid {
  const arcs: number[] = [];
  appendKey(arcs, key);
  return arcs;
}

/** Takes an index apart from left to right. Arcs that make no sense give harmless values. */
export class IndexReader {
  private position = 0;

  constructor(private readonly arcs: Oid) {}

  get remaining(): number {
    return this.arcs.length - this.position;
  }

  integer(): number {
    return this.arcs[this.position++] ?? 0;
  }

  oid(length = this.integer()): Oid {
    return this.arcs.slice(this.position, (this.position += length));
  }

  octets(length?: number): Buffer {
    return Buffer.from(this.oid(length));
  }

  address(length?: number): Address {
    const bytes = this.octets(length);
    return bytes.length === 4 || bytes.length === 16 ? Address.fromBytes(bytes) : new Address();
  }
}

export interface IndexObject {
  readonly facts: SyntaxFacts;
  readonly implied: boolean;
}

function fixedLength({ type, ranges }: SyntaxFacts): number | undefined {
  if (type === WireType.IpAddress) return 4;
  return ranges?.length === 1 && ranges[0][0] === ranges[0][1] ? ranges[0][0] : undefined;
}

/** The wire values of the index objects. Refuses arcs that do not have their form. */
export function decodeIndex(objects: readonly IndexObject[], index: Oid): WireValue[] {
  const reader = new IndexReader(index);
  const values = objects.map(({ facts, implied }) => {
    if (facts.type === WireType.Oid) return reader.oid(implied ? reader.remaining : undefined);
    if (facts.type !== WireType.OctetString && facts.type !== WireType.IpAddress) return reader.integer();
    const arcs = reader.oid(implied ? reader.remaining : fixedLength(facts));
    if (arcs.some((arc) => arc > 0xff))
      throw new SetError('noCreation', 'an octet of the index is above 255');
    return Buffer.from(arcs);
  });
  if (reader.remaining !== 0) throw new SetError('noCreation', 'the index has the wrong length');
  return values;
}
