import type { MibContext } from '../context';
import type { Rows } from '../rows/rows';
import type { Backing, Setting, SettingOptions } from '../writes/backing';
import { CounterBasedGauge64, ZeroBasedCounter32, ZeroBasedCounter64 } from './conventions';
import { oid, type Oid } from './oid';
import type { Syntax } from './syntax';
import { type Count, Counter32, Counter64, highWord, WrappingGauge32 } from './types';
import { WireType } from './value';

export interface ModuleName {
  readonly name: string;
  readonly root: Oid;
}

export type Access = 'not-accessible' | 'read-only' | 'read-write' | 'read-create';

/** Undefined means that the row has no instance of the column. */
export type Getter<Row, T, Context> = (row: Row, context: Context) => T | undefined;

export interface Column {
  readonly name: string;
  readonly oid: Oid;
  readonly syntax: Syntax<unknown>;
  readonly access: Access;
  readonly description: string;
  /** An index object has neither of these: its value is in the instance's name. */
  readonly get?: Getter<unknown, unknown, MibContext>;
  readonly setting?: Setting;
  /** The value of a read-only column in a control row that is not active. */
  readonly getInactive?: Getter<unknown, unknown, MibContext>;
}

/** For the generated reference. */
export interface Notes {
  /** The metric families that carry the same numbers. */
  readonly metrics?: readonly string[];
  /** Where the probe departs from the MIB's text, in a sentence each. */
  readonly deviations?: readonly string[];
}

export interface TableFacts extends Notes {
  readonly description: string;
  /** Object names, from any table. The last may start with "IMPLIED ". */
  readonly index: readonly string[];
  /** An index object that the MIB lets be 0 in this table, although its own range starts at 1. */
  readonly zeroIndex?: string;
  /** The index under which a row is saved, where a restart gives it another. */
  readonly indexAfterRestart?: (index: Oid, context: MibContext) => Oid;
  /** The entry that this table's entry AUGMENTS. */
  readonly augments?: string;
  /** The entry's name, if it is not the table's with "Entry" for "Table". */
  readonly entry?: string;
  /** What the MIB calls the writable columns, where that is not the usual for this kind of table. */
  readonly access?: 'read-write' | 'read-create';
}

export interface TwinFacts<Row> extends Notes {
  readonly description: string;
  /** Declared with AUGMENTS, not with an INDEX of the same objects. */
  readonly augments?: boolean;
  /** Which rows a sparse twin has. */
  readonly where?: (row: Row) => boolean;
}

/** A table's declaration. Each method that adds a column returns the table. */
export class Table<Row = unknown, Settings = unknown, Context extends MibContext = MibContext> {
  readonly kind: 'table' | 'scalar' = 'table';
  readonly columns: Column[] = [];
  protected writeAccess: Access = 'read-write';
  private base?: Table<Row, Settings, Context>;
  private where?: (row: Row) => boolean;

  constructor(
    readonly module: ModuleName,
    readonly name: string,
    readonly oid: Oid,
    readonly facts: TableFacts,
    readonly backing: Backing,
  ) {}

  get entryName(): string {
    return this.facts.entry ?? this.name.replace(/Table$/, 'Entry');
  }

  /** An index object that this table defines. Its value comes from the row's key. */
  index<T>(
    arc: number,
    name: string,
    syntax: Syntax<T>,
    description: string,
    access: Access = 'not-accessible',
  ): this {
    return this.add(arc, { name, syntax, description, access });
  }

  column<T>(
    arc: number,
    name: string,
    syntax: Syntax<T>,
    description: string,
    get: Getter<Row, NoInfer<T>, Context>,
  ): this {
    return this.add(arc, { name, syntax, description, access: 'read-only', get: get as Column['get'] });
  }

  /** A writable column, which stands for the property `key` of the row's settings. */
  setting<K extends keyof Settings & string>(
    arc: number,
    name: string,
    syntax: Syntax<Settings[K]>,
    description: string,
    key: K,
    options: SettingOptions<Settings[K]> = {},
  ): this {
    return this.addSetting(arc, description, { name, key, syntax, ...options });
  }

  /**
   * The overflow column at `arc` and the 64-bit column after it, for the 32-bit column named `of` in this
   * table or the one it is a twin of. Their types follow that column's, unless `as` says gauges.
   */
  highCapacity(arc: number, overflowName: string, wideName: string, of: string, as?: 'gauges'): this {
    const narrow = [...this.columns, ...(this.base?.columns ?? [])].find(({ name }) => name === of);
    if (!narrow?.get) throw new Error(`${wideName} extends ${of}, which is not declared before it`);
    const { type, convention, units } = narrow.syntax.facts;
    let types = [Counter32, Counter64];
    if (as === 'gauges' || type !== WireType.Counter32) types = [WrappingGauge32, CounterBasedGauge64];
    if (!as && convention === ZeroBasedCounter32.facts.convention)
      types = [ZeroBasedCounter32, ZeroBasedCounter64];
    const get = narrow.get as Getter<Row, Count, Context>;
    const overflow = types[0].as<Count>(highWord, (wraps) => wraps);
    return this.column(arc, overflowName, overflow, `The upper 32 bits of ${wideName}.`, get).column(
      arc + 1,
      wideName,
      units ? types[1].units(units) : types[1],
      narrow.description,
      get,
    );
  }

  /** Another table over the same rows and settings. */
  twin(module: ModuleName, name: string, arcs: string, facts: TwinFacts<Row>): Table<Row, Settings, Context> {
    const augments = facts.augments ? this.entryName : undefined;
    const twinFacts = { ...facts, index: this.facts.index, augments };
    const twin = new Table<Row, Settings, Context>(
      module,
      name,
      [...module.root, ...oid(arcs)],
      twinFacts,
      this.backing,
    );
    return Object.assign(twin, { base: this, where: facts.where, writeAccess: this.writeAccess });
  }

  /** What the getters see, in index order: for a control table, its active rows. */
  rows(context: Context): Rows<Row> {
    return this.backing
      .rows(context)
      .map((row) => (this.has(row) ? (this.backing.dataOf(row) as Row) : undefined));
  }

  /** Whether a row of the backing belongs to this table. */
  has(row: unknown): boolean {
    if (!this.where) return true;
    const data = this.backing.dataOf(row);
    return data !== undefined && this.where(data as Row);
  }

  protected addSetting(arc: number, description: string, setting: Setting): this {
    this.backing.settings.push(setting);
    return this.add(arc, {
      name: setting.name,
      syntax: setting.syntax,
      description,
      access: this.facts.access ?? this.writeAccess,
      setting,
    });
  }

  protected columnOid(arc: number): Oid {
    return [...this.oid, 1, arc];
  }

  protected add(arc: number, column: Omit<Column, 'oid'>): this {
    this.columns.push({ ...column, oid: this.columnOid(arc) });
    return this;
  }
}

/** A scalar is served as a table of one column, whose one row has the index 0. */
export class Scalar<Context extends MibContext> extends Table<Context, { value: unknown }, Context> {
  override readonly kind = 'scalar';

  protected override columnOid(): Oid {
    return this.oid;
  }
}
