import type { MibContext } from '../context';
import { ordered, type Rows } from '../rows/rows';
import type { Values } from '../writes/backing';
import type { Control } from '../writes/control';
import { ControlBacking } from '../writes/control-backing';
import { type Editing, PlainBacking } from '../writes/plain-backing';
import { ControlTable } from './control-table';
import { oid, type Oid } from './oid';
import type { Syntax } from './syntax';
import { type Notes, Scalar, Table, type TableFacts } from './table';

export interface Notification {
  readonly kind: 'notification';
  readonly module: MibModule;
  readonly name: string;
  readonly oid: Oid;
  readonly description: string;
  /** The names of the objects that it carries. */
  readonly objects: readonly string[];
}

/** What the rest of the program needs of a table or scalar, whatever its types of row and context. */
export type TableDefinition = Pick<
  Table,
  'kind' | 'module' | 'name' | 'entryName' | 'oid' | 'facts' | 'columns' | 'backing' | 'has'
>;

export type Definition = TableDefinition | Notification;

export interface ScalarOptions<T, Context> extends Notes {
  /** Makes the scalar writable. */
  readonly set?: (value: T, context: Context) => void;
  /** Why it cannot have this value, if it cannot. */
  readonly validate?: (value: T, context: Context) => string | undefined;
  readonly persistent?: boolean;
  /** The MIB's DEFVAL, for the generated module; the value itself is the getter's. */
  readonly default?: T;
}

/** A MIB module. Its methods declare things at `arcs` below its root. */
export class MibModule {
  readonly root: Oid;

  constructor(
    readonly name: string,
    root: string,
  ) {
    this.root = oid(root);
  }

  table<Row, Settings = unknown, Context extends MibContext = MibContext>(
    name: string,
    arcs: string,
    facts: TableFacts & { rows: (context: Context) => Rows<Row>; editing?: Editing<Row, Settings, Context> },
  ): Table<Row, Settings, Context> {
    const rows = facts.rows as (context: MibContext) => Rows<unknown>;
    const backing = new PlainBacking(
      name,
      rows,
      facts.editing as Editing<unknown, Values, MibContext> | undefined,
    );
    return new Table(this, name, this.at(arcs), facts, backing);
  }

  controlTable<Live, Settings, Context extends MibContext = MibContext>(
    name: string,
    arcs: string,
    facts: TableFacts & Control<Live, Settings, Context>,
  ): ControlTable<Live, Settings, Context> {
    const backing = new ControlBacking(name, facts as unknown as Control<unknown, Values, MibContext>);
    return new ControlTable(this, name, this.at(arcs), facts, backing);
  }

  scalar<T, Context extends MibContext = MibContext>(
    name: string,
    arcs: string,
    syntax: Syntax<T>,
    description: string,
    get: (context: Context) => NoInfer<T> | undefined,
    options: ScalarOptions<NoInfer<T>, Context> = {},
  ): TableDefinition {
    const { set, validate, persistent } = options;
    const editing: Editing<Context, Values, MibContext> | undefined = set && {
      settings: (context) => ({ value: get(context) }),
      validate: ({ value }, context) => validate?.(value as T, context),
      update: (context, { value }) => set(value as T, context),
      persistent,
    };
    const backing = new PlainBacking(name, (context) => ordered<unknown>([context], () => [0]), editing);
    const scalar = new Scalar<Context>(
      this,
      name,
      this.at(arcs),
      { ...options, description, index: [] },
      backing,
    );
    return set
      ? scalar.setting(0, name, syntax, description, 'value', { default: options.default })
      : scalar.column(0, name, syntax, description, get);
  }

  notification(name: string, arcs: string, description: string, objects: readonly string[]): Notification {
    return { kind: 'notification', module: this, name, oid: this.at(arcs), description, objects };
  }

  private at(arcs: string): Oid {
    return [...this.root, ...oid(arcs)];
  }
}
