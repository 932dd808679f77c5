import { type Micros, Time } from '../../util/time';
import type { MibContext } from '../context';
import { SetError, type Varbind, WireType, type WireValue } from './value';

export type Range = readonly [lowest: number, highest: number];

const NATURAL_RANGES: Partial<Record<WireType, readonly Range[]>> = {
  [WireType.Integer]: [[-(2 ** 31), 2 ** 31 - 1]],
  [WireType.Gauge32]: [[0, 2 ** 32 - 1]],
  [WireType.TimeTicks]: [[0, 2 ** 32 - 1]],
};

/** What a MIB module says about a type. */
export interface SyntaxFacts {
  readonly type: WireType;
  /** The SMI type, such as Integer32 or OCTET STRING. */
  readonly base: string;
  readonly convention?: Convention;
  /** Of the value for numbers, and of the length for strings. */
  readonly ranges?: readonly Range[];
  /** The names of an enumeration's numbers, or of bits. */
  readonly labels?: Readonly<Record<string, number>>;
  readonly units?: string;
  readonly isText?: boolean;
}

export interface Convention {
  readonly name: string;
  readonly module: string;
  readonly description: string;
  readonly hint?: string;
  readonly facts: SyntaxFacts;
}

export interface Codec<T> {
  encode(value: T): WireValue;
  decode(wire: WireValue): T;
  /** Why a value cannot be set just now, if it cannot. */
  conflict?(value: T, context: MibContext): string | undefined;
}

/** An SMI type, and how values of type `T` travel as it. Each method returns a new syntax. */
export class Syntax<T> {
  constructor(
    readonly facts: SyntaxFacts,
    readonly codec: Codec<T>,
  ) {}

  range(lowest: number, highest = 2_147_483_647): Syntax<T> {
    return this.with({ ranges: [[lowest, highest]] });
  }

  size(shortest: number, longest = shortest): Syntax<T> {
    return this.range(shortest, longest);
  }

  sizes(...lengths: number[]): Syntax<T> {
    return this.with({ ranges: lengths.map((length) => [length, length]) });
  }

  units(units: string): Syntax<T> {
    return this.with({ units });
  }

  /** Makes this a textual convention that `module` defines. */
  named(name: string, module: string, description: string, hint?: string): Syntax<T> {
    return this.with({ convention: { name, module, description, hint, facts: this.facts } });
  }

  /** The same on the wire, but another type in the program. `from` may throw a SetError. */
  as<U>(to: (value: U) => T, from: (value: T) => U): Syntax<U> {
    const { codec } = this;
    return new Syntax<U>(this.facts, {
      encode: (value) => codec.encode(to(value)),
      decode: (wire) => from(codec.decode(wire)),
      conflict: (value, context) => codec.conflict?.(to(value), context),
    });
  }

  /** Refuses a set with inconsistentValue when `conflict` gives a reason. */
  unless(conflict: (value: T, context: MibContext) => string | undefined): Syntax<T> {
    return new Syntax(this.facts, { ...this.codec, conflict });
  }

  /** A duration: microseconds in the program, and whole seconds on the wire. */
  seconds(this: Syntax<number> | Syntax<number | bigint>): Syntax<Micros> {
    return scaled(this as Syntax<number>, Time.Second, 'seconds');
  }

  milliseconds(this: Syntax<number> | Syntax<number | bigint>): Syntax<Micros> {
    return scaled(this as Syntax<number>, Time.Millisecond, 'milliseconds');
  }

  /** Checks a value from a set, in the order of RFC 3416 section 4.2.5. */
  accept({ type, value }: Pick<Varbind, 'type' | 'value'>): T {
    const { base, ranges = NATURAL_RANGES[type], labels } = this.facts;
    if (type !== this.facts.type || value === undefined) throw new SetError('wrongType', `expected ${base}`);
    const isString = Buffer.isBuffer(value);
    const measure = isString ? value.length : Number(value);
    if (ranges && !ranges.some(([lowest, highest]) => measure >= lowest && measure <= highest)) {
      throw new SetError(isString ? 'wrongLength' : 'wrongValue', `${measure} is out of range`);
    }
    if (labels && type === WireType.Integer && !Object.values(labels).includes(measure)) {
      throw new SetError('wrongValue', `${measure} is not in the enumeration`);
    }
    return this.codec.decode(value);
  }

  private with(facts: Partial<SyntaxFacts>): Syntax<T> {
    return new Syntax({ ...this.facts, ...facts }, this.codec);
  }
}

function scaled(syntax: Syntax<number>, unit: Micros, units: string): Syntax<Micros> {
  return syntax.units(units).as(
    (duration) => Math.floor(duration / unit),
    (amount) => amount * unit,
  );
}
