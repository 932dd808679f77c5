import type { MibContext } from './context';
import { decodeIndex } from './model/instance-index';
import type { TableDefinition } from './model/module';
import { MAX_OID_LENGTH, type Oid } from './model/oid';
import type { Syntax } from './model/syntax';
import type { Column } from './model/table';
import { SetError, type Varbind, WireType, type WireValue } from './model/value';

const IMPLIED = /^IMPLIED /;

interface IndexColumn {
  readonly syntax: Syntax<unknown>;
  readonly facts: Syntax<unknown>['facts'];
  readonly implied: boolean;
}

/** A column or scalar, joined to the context that it reads from. */
export class MibObject {
  readonly name: string;
  readonly oid: Oid;
  readonly type: WireType;
  private indexColumns?: IndexColumn[];

  constructor(
    readonly column: Column,
    readonly table: TableDefinition,
    readonly context: MibContext,
    private readonly named: (name: string) => MibObject | undefined,
  ) {
    this.name = column.name;
    this.oid = column.oid;
    this.type = column.syntax.facts.type;
  }

  get isReadable(): boolean {
    return this.column.access !== 'not-accessible';
  }

  get(index: Oid): WireValue | undefined {
    const row = this.table.backing.rows(this.context).get(index);
    if (row === undefined || !this.table.has(row)) return undefined;
    return this.isIndex ? this.fromIndex(index) : this.read(row);
  }

  next(after: Oid): Varbind | undefined {
    const rows = this.table.backing.rows(this.context);
    let value: WireValue | undefined;
    const hasInstance = (row: unknown): boolean =>
      this.table.has(row) && (this.isIndex || (value = this.read(row)) !== undefined);
    let found = rows.next(after, hasInstance);
    while (found && this.oid.length + found.index.length > MAX_OID_LENGTH)
      found = rows.next(found.index, hasInstance);
    if (!found) return undefined;
    return {
      oid: this.oid.concat(found.index),
      type: this.type,
      value: this.isIndex ? this.fromIndex(found.index) : value,
    };
  }

  /** Refuses an index that no row of the table could ever have. */
  checkIndex(index: Oid): void {
    if (this.table.kind === 'scalar') return;
    const columns = this.index();
    decodeIndex(columns, index).forEach((value, position) => {
      if (value === 0 && this.table.facts.index[position] === this.table.facts.zeroIndex) return;
      try {
        columns[position].syntax.accept({ type: columns[position].facts.type, value });
      } catch (error) {
        throw error instanceof SetError
          ? new SetError('noCreation', `in the index, ${error.message}`)
          : error;
      }
    });
  }

  private get isIndex(): boolean {
    return !this.column.get && !this.column.setting;
  }

  private index(): IndexColumn[] {
    return (this.indexColumns ??= this.table.facts.index.map((name) => {
      const syntax = this.named(name.replace(IMPLIED, ''))?.column.syntax;
      if (!syntax) throw new Error(`${this.table.name} is indexed by ${name}, which is not registered`);
      return { syntax, facts: syntax.facts, implied: IMPLIED.test(name) };
    }));
  }

  private fromIndex(index: Oid): WireValue {
    const position = this.table.facts.index.findIndex((name) => name.replace(IMPLIED, '') === this.name);
    return decodeIndex(this.index(), index)[position];
  }

  private read(row: unknown): WireValue | undefined {
    const { get, getInactive, setting, syntax } = this.column;
    const { backing } = this.table;
    const data = backing.dataOf(row);
    const value = setting
      ? backing.valueOf(row, setting, this.context)
      : data === undefined
        ? getInactive?.(row, this.context)
        : get?.(data, this.context);
    if (value === undefined) return undefined;
    const wire = syntax.codec.encode(value);
    const longest = syntax.facts.ranges?.at(-1)?.[1];
    return this.type === WireType.OctetString && longest !== undefined
      ? (wire as Buffer).subarray(0, longest)
      : wire;
  }
}
