import { Address } from '../../util/address';
import { type Micros, Time, toTicks } from '../../util/time';
import { MAX_ARC, type Oid } from './oid';
import { Syntax } from './syntax';
import { SetError, WireType, type WireValue } from './value';

/** A count. It is a bigint where it has to stay exact past 2^53. */
export type Count = number | bigint;

const WORD = 2 ** 32;

function syntax<T, Wire extends WireValue>(
  type: WireType,
  base: string,
  encode: (value: T) => Wire,
  decode: (wire: Wire) => T,
): Syntax<T> {
  return new Syntax<T>({ type, base }, { encode, decode });
}

const same = <T>(value: T): T => value;

function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(highest, Math.max(lowest, Math.trunc(value) || 0));
}

export function lowWord(count: Count): number {
  return typeof count === 'bigint' ? Number(BigInt.asUintN(32, count)) : count >>> 0;
}

/** How often a 32-bit counter of this count has wrapped. */
export function highWord(count: Count): number {
  return lowWord(typeof count === 'bigint' ? count >> 32n : count / WORD);
}

/** Integers and gauges stick at their limits; counters and time ticks wrap. */
export const Integer32 = syntax<number, number>(
  WireType.Integer,
  'Integer32',
  (value) => clamp(value, -WORD / 2, WORD / 2 - 1),
  same,
);
export const Gauge32 = syntax<number, number>(
  WireType.Gauge32,
  'Gauge32',
  (value) => clamp(value, 0, MAX_ARC),
  same,
);
export const Unsigned32 = new Syntax({ ...Gauge32.facts, base: 'Unsigned32' }, Gauge32.codec);
export const Counter32 = syntax<Count, number>(WireType.Counter32, 'Counter32', lowWord, same);
/** A Gauge32 that holds the low word of a count. */
export const WrappingGauge32 = new Syntax(Gauge32.facts, Counter32.codec);
export const Counter64 = syntax<Count, bigint>(
  WireType.Counter64,
  'Counter64',
  (count) => BigInt.asUintN(64, typeof count === 'bigint' ? count : BigInt(Math.trunc(count) || 0)),
  same,
);
export const TimeTicks = syntax<Micros, number>(
  WireType.TimeTicks,
  'TimeTicks',
  (time) => toTicks(time) >>> 0,
  (ticks) => ticks * Time.Tick,
);
export const OctetString = syntax<Buffer, Buffer>(WireType.OctetString, 'OCTET STRING', same, same);
export const ObjectIdentifier = syntax<Oid, Oid>(WireType.Oid, 'OBJECT IDENTIFIER', same, same);

/** An IPv6 address reads as 0.0.0.0. */
export const IpAddress = syntax<Address, Buffer>(
  WireType.IpAddress,
  'IpAddress',
  (address) => (address.isV4 ? address.toBytes() : Buffer.alloc(4)),
  (bytes) => {
    if (bytes.length !== 4) throw new SetError('wrongLength', 'expected four octets');
    return Address.fromBytes(bytes);
  },
);

/** An OCTET STRING of UTF-8. */
export const Text = new Syntax({ ...OctetString.facts, isText: true }, OctetString.codec).as<string>(
  (text) => Buffer.from(text),
  (bytes) => {
    const text = bytes.toString();
    if (!Buffer.from(text).equals(bytes)) throw new SetError('wrongValue', 'expected UTF-8 text');
    return text;
  },
);

/** An OCTET STRING of 4 or 16 bytes. */
export const AddressOctets = OctetString.as<Address>(
  (address) => address.toBytes(),
  (bytes) => {
    if (bytes.length !== 4 && bytes.length !== 16)
      throw new SetError('wrongLength', 'expected 4 or 16 octets');
    return Address.fromBytes(bytes);
  },
);

/** The program sees the labels, and the wire their numbers. */
export function enumeration<Label extends string>(labels: Readonly<Record<Label, number>>): Syntax<Label> {
  const names = Object.keys(labels) as Label[];
  return new Syntax<Label>(
    { type: WireType.Integer, base: 'INTEGER', labels },
    { encode: (label) => labels[label], decode: (wire) => names.find((name) => labels[name] === wire)! },
  );
}

/** An enumeration of two labels, as a boolean that is true for the first: `flag({ on: 2, off: 1 })`. */
export function flag(labels: Readonly<Record<string, number>>): Syntax<boolean> {
  const [yes, no] = Object.keys(labels);
  return enumeration(labels).as(
    (value) => (value ? yes : no),
    (label) => label === yes,
  );
}

/** The program sees the labels of the bits that are set. */
export function bits<Label extends string>(
  labels: Readonly<Record<Label, number>>,
): Syntax<readonly Label[]> {
  const length = (Math.max(...Object.values<number>(labels)) >> 3) + 1;
  const mask = (label: Label): number => 0x80 >> (labels[label] & 7);
  return new Syntax<readonly Label[]>(
    { type: WireType.OctetString, base: 'BITS', labels },
    {
      encode(set) {
        const bytes = Buffer.alloc(length);
        for (const label of set) bytes[labels[label] >> 3] |= mask(label);
        return bytes;
      },
      decode: (bytes: Buffer) =>
        (Object.keys(labels) as Label[]).filter((label) => bytes[labels[label] >> 3] & mask(label)),
    },
  );
}
