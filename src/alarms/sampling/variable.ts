import { nearKey } from '../../config/loader/near-key';
import {
  CounterBasedGauge64,
  Counter32,
  Counter64,
  type Oid,
  SetError,
  ZeroBasedCounter32,
} from '../../mib/declare';
import type { Mib } from '../../mib/mib';
import { MibObject } from '../../mib/mib-object';
import { WireType } from '../../mib/model/value';
import { UserError } from '../../util/errors';
import type { Formula } from './formula';
import { parseFormula } from './formula-parser';

const NUMERIC = [
  WireType.Integer,
  WireType.Counter32,
  WireType.Gauge32,
  WireType.TimeTicks,
  WireType.Counter64,
];

/** What sampling needs of a variable. */
export interface Sampled {
  readonly name: string;
  /** Why its value may go down: it is free to, it wrapped at 32 bits, or its row was made anew. */
  readonly decrease: 'change' | 'wrap' | 'reset';
  /** Undefined while there is no such instance. */
  read(): bigint | undefined;
}

/** One instance of a numeric MIB object. It need not exist yet. */
export class Variable implements Sampled {
  readonly name: string;
  readonly object: MibObject;
  readonly index: Oid;
  readonly decrease: Sampled['decrease'];
  private readonly reader: MibObject;

  /** With `wide`, a 32-bit count is read from the 64-bit count behind it. Throws a UserError. */
  constructor(
    private readonly mib: Mib,
    readonly oid: Oid,
    wide: boolean,
  ) {
    this.name = mib.nameOf(oid);
    const instance = mib.locate(oid);
    if (!instance?.object.isReadable) throw new UserError(`unknown variable ${this.name}`);
    const { object, index } = instance;
    if (!NUMERIC.includes(object.type)) throw new UserError(`${object.name} is not a number`);
    checkIndex(object, index);
    this.object = object;
    this.index = index;
    const { column, table, context } = object;
    const isWidened = wide && column.syntax.codec === Counter32.codec;
    this.reader = isWidened
      ? new MibObject({ ...column, syntax: Counter64 }, table, context, (name) => mib.object(name))
      : object;
    this.decrease = !isCounter(object)
      ? 'change'
      : this.reader.type === WireType.Counter64
        ? 'reset'
        : 'wrap';
  }

  /** The objects that show the same count in another width. */
  get twins(): MibObject[] {
    const { column, table } = this.object;
    const isWhole = ({ column: { syntax } }: MibObject): boolean =>
      [Counter32.codec, Counter64.codec].includes(syntax.codec as typeof Counter32.codec);
    if (!isWhole(this.object)) return [];
    return this.mib.objects.filter(
      (other) =>
        other !== this.object &&
        other.column.get === column.get &&
        other.table.backing === table.backing &&
        isWhole(other),
    );
  }

  read(): bigint | undefined {
    const value = this.mib.read(() => this.reader.get(this.index)) as number | bigint | undefined;
    return value === undefined ? undefined : BigInt(value);
  }
}

function isCounter({ type, column }: MibObject): boolean {
  const { convention } = column.syntax.facts;
  if (type === WireType.Counter64) return convention !== CounterBasedGauge64.facts.convention;
  return (
    type === WireType.Counter32 ||
    type === WireType.TimeTicks ||
    convention === ZeroBasedCounter32.facts.convention
  );
}

function checkIndex(object: MibObject, index: Oid): void {
  const { kind, facts } = object.table;
  if (kind === 'scalar' && index.join('.') !== '0') throw new UserError(`write ${object.name}.0`);
  try {
    object.checkIndex(index);
  } catch (error) {
    if (!(error instanceof SetError)) throw error;
    throw new UserError(`${object.name} needs a valid index after it: ${facts.index.join(', ')}`);
  }
}

/** Parses a formula over the objects of `mib`. Throws a UserError. */
export function compileFormula(mib: Mib, text: string, wide: boolean): Formula<Variable> {
  const known = new Map<string, Variable>();
  return parseFormula(text, (token) => {
    const name = token.replace(/^.*::/, '');
    const oid = mib.resolve(name);
    if (!oid) {
      const near = nearKey(
        name.split('.')[0],
        mib.objects.map((object) => object.name),
      );
      throw new UserError(`unknown variable ${name}${near ? `; did you mean ${near}?` : ''}`);
    }
    const key = oid.join('.');
    if (!known.has(key)) known.set(key, new Variable(mib, oid, wide));
    return known.get(key)!;
  });
}
