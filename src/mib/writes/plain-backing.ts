import type { MibContext } from '../context';
import type { Oid } from '../model/oid';
import { SetError } from '../model/value';
import { oncePerReading } from '../rows/reading';
import type { Rows } from '../rows/rows';
import {
  type Backing,
  type Change,
  refuseIf,
  type RowRequest,
  type SavedRow,
  savedValues,
  type Setting,
  type Values,
  valuesOf,
} from './backing';

/** Makes the settings of rows writable, in a table where managers neither add rows nor remove them. */
export interface Editing<Row, Settings, Context> {
  settings(row: Row, context: Context): Settings;
  /** Why the row cannot have these settings, if it cannot. It sees all that one request changes. */
  validate?(settings: Settings, row: Row, context: Context): string | undefined;
  update(row: Row, settings: Settings, context: Context): void;
  /** What managers set goes to the state file. */
  readonly persistent?: boolean;
}

export class PlainBacking implements Backing {
  readonly settings: Setting[] = [];
  readonly rows: (context: MibContext) => Rows<unknown>;

  constructor(
    readonly name: string,
    rows: (context: MibContext) => Rows<unknown>,
    private readonly editing?: Editing<unknown, Values, MibContext>,
  ) {
    this.rows = oncePerReading(rows);
  }

  dataOf(row: unknown): unknown {
    return row;
  }

  valueOf(row: unknown, { key }: Setting, context: MibContext): unknown {
    return this.editing?.settings(row, context)[key];
  }

  plan({ index, writes }: RowRequest, context: MibContext): Change {
    const { editing } = this;
    const row = this.rows(context).get(index);
    if (row === undefined || !editing) throw new SetError('noCreation', 'there is no such row');
    const before = { ...editing.settings(row, context) };
    const written = valuesOf(writes);
    const after = { ...before, ...written };
    refuseIf(editing.validate?.(after, row, context));
    return {
      apply: () => editing.update(row, after, context),
      undo: () => editing.update(row, before, context),
      saved: (saved) =>
        editing.persistent ? { ...saved, ...savedValues(this.settings, written) } : undefined,
    };
  }

  hasLost(index: Oid, _: SavedRow, context: MibContext): boolean {
    return this.rows(context).get(index) === undefined;
  }
}
