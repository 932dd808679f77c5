import type { MibContext } from '../context';
import type { Oid } from '../model/oid';
import type { Syntax } from '../model/syntax';
import { SetError, type WireValue } from '../model/value';
import type { Rows } from '../rows/rows';

export type Values = Record<string, unknown>;

export interface SettingOptions<T> {
  /** The MIB's DEFVAL. */
  readonly default?: T;
  /** What a new row starts with, where the MIB gives no DEFVAL. With neither, the manager must set it. */
  readonly initial?: T;
  /** It may change while the row is active. */
  readonly live?: boolean;
}

/** A writable object, and the property of the settings that it stands for. */
export interface Setting extends SettingOptions<unknown> {
  readonly name: string;
  readonly key: string;
  readonly syntax: Syntax<unknown>;
}

export interface Write {
  readonly setting: Setting;
  readonly value: unknown;
  readonly position: number;
}

/** What a set asks of one row. */
export interface RowRequest {
  readonly index: Oid;
  readonly writes: readonly Write[];
  /** The set comes from the state file. */
  readonly isRestoring: boolean;
  /** How many rows the same set has added to this table so far. */
  readonly rowsAdded: number;
}

/** Values by object name. */
export type SavedRow = Readonly<Record<string, WireValue>>;

/** A checked change to one row, which has had no effect yet. */
export interface Change {
  apply(): void;
  undo(): void;
  readonly addsRow?: boolean;
  /** Undoing it cannot bring the row's data back, so it is applied last. */
  readonly losesData?: boolean;
  /** What the state file is to hold for the row, given what it holds now. */
  saved(before: SavedRow | undefined): SavedRow | undefined;
}

/** Where the rows of a table and its twins come from, and what writing to them does. */
export interface Backing {
  /** The name under which its rows are saved. */
  readonly name: string;
  readonly settings: Setting[];
  rows(context: MibContext): Rows<unknown>;
  /** What getters are given for a row. Undefined while a control row is not active. */
  dataOf(row: unknown): unknown;
  valueOf(row: unknown, setting: Setting, context: MibContext): unknown;
  plan(request: RowRequest, context: MibContext): Change;
  /** Whether a row that was saved has since been removed by something other than a set. */
  hasLost(index: Oid, saved: SavedRow, context: MibContext): boolean;
}

export function valuesOf(writes: readonly Write[]): Values {
  return Object.fromEntries(writes.map(({ setting, value }) => [setting.key, value]));
}

export function savedValues(settings: readonly Setting[], values: Values): SavedRow {
  const known = settings.filter(({ key }) => values[key] !== undefined);
  return Object.fromEntries(known.map(({ name, key, syntax }) => [name, syntax.codec.encode(values[key])]));
}

export function refuseIf(reason: string | false | undefined, position?: number): void {
  if (reason) throw new SetError('inconsistentValue', reason, position);
}
