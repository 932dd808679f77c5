import type { MibContext } from '../context';
import type { Rows } from '../rows/rows';
import type { SettingOptions } from '../writes/backing';
import { type ControlRow, Kept } from '../writes/control';
import { OwnerString, RowStatus, StorageType } from './conventions';
import type { Syntax } from './syntax';
import { type Access, type Column, type Getter, Table } from './table';

/** A table in which managers create and destroy rows. */
export class ControlTable<Live, Settings, Context extends MibContext> extends Table<Live, Settings, Context> {
  protected override writeAccess: Access = 'read-create';

  /**
   * What the probe grants of a requested size. Managers read it before they make the row active, so
   * `foresee` works it out, from settings that have a default or an initial value.
   */
  granted(
    arc: number,
    name: string,
    syntax: Syntax<number>,
    description: string,
    get: Getter<Live, number, Context>,
    foresee: Getter<Settings, number, Context>,
  ): this {
    return this.add(arc, {
      name,
      syntax,
      description,
      access: 'read-only',
      get: get as Column['get'],
      getInactive: (row, context) => foresee((row as { draft: Settings }).draft, context as Context),
    });
  }

  owner(arc: number, name: string, syntax = OwnerString): this {
    return this.addSetting(arc, 'Who made the row.', {
      name,
      key: Kept.Owner,
      syntax,
      initial: '',
      live: true,
    });
  }

  storage(arc: number, name: string, options: SettingOptions<'volatile' | 'nonVolatile'> = {}): this {
    const setting = {
      name,
      key: Kept.Storage,
      syntax: StorageType,
      initial: 'volatile',
      live: true,
      ...options,
    };
    return this.addSetting(arc, 'A nonVolatile row is kept in the state file.', setting);
  }

  /** Takes RowStatus, EntryStatus or an enumeration of valid and invalid. */
  status(arc: number, name: string, syntax: Syntax<string> = RowStatus): this {
    return this.addSetting(arc, 'Creates, starts, stops and removes the row.', {
      name,
      key: Kept.Status,
      syntax,
    });
  }

  /** Every row, with those that are not active. */
  allRows(context: Context): Rows<ControlRow<Live, Settings>> {
    return this.backing.rows(context) as Rows<ControlRow<Live, Settings>>;
  }
}
