import { messageOf } from '../../util/errors';
import type { MibObject } from '../mib-object';
import { compareOids, parseOid } from '../model/oid';
import { SetError, type Varbind, WireType, type WireValue } from '../model/value';
import type { SavedRow } from './backing';
import type { Instance, PlannedChange } from './transaction';

/** By table name and index, such as "hcAlarmTable.7". */
export type SavedRowsById = ReadonlyMap<string, SavedRow>;

export interface RowStore {
  readonly rows: SavedRowsById;
  /** Resolves once the rows are on disk and in `rows`. */
  saveRows(rows: SavedRowsById): Promise<void>;
}

/** Keeps a store in step with the sets. A row that could not be restored stays in the store. */
export class SavedRows {
  /** The saved rows that are in effect. */
  private readonly inEffect = new Map<string, Instance>();

  constructor(private readonly store: RowStore) {}

  /** Replays the store, again and again while that helps, since a row may need a later one. Returns the faults. */
  restore(
    named: (name: string) => MibObject | undefined,
    apply: (varbinds: Varbind[]) => PlannedChange[],
  ): string[] {
    const faults = new Map<string, string>();
    for (let before = -1; before < this.inEffect.size;) {
      before = this.inEffect.size;
      for (const [id, row] of this.store.rows) {
        if (this.inEffect.has(id)) continue;
        try {
          const [restored] = apply(varbindsOf(id, row, named));
          if (!restored) throw new Error('it has no values');
          this.inEffect.set(id, restored);
          faults.delete(id);
        } catch (error) {
          faults.set(id, `${id} was not restored: ${messageOf(error)}`);
        }
      }
    }
    return [...faults.values()];
  }

  /** Saves what the changes will leave, and then runs `commit`. If that fails, the store is put back. */
  async saveThen(planned: readonly PlannedChange[], commit: () => void): Promise<void> {
    const before = this.store.rows;
    const after = new Map(before);
    for (const { id, index, change } of planned) {
      // A row that is gone, but not yet forgotten, leaves nothing to the one that is saved in its place.
      const isSuccessor = compareOids(this.inEffect.get(id)?.index ?? index, index) !== 0;
      const row = change.saved(isSuccessor ? undefined : before.get(id));
      if (row) after.set(id, row);
      else after.delete(id);
    }
    const changed = planned.filter(({ id }) => before.get(id) !== after.get(id));
    if (changed.length === 0) return commit();
    await this.store.saveRows(after).catch((error) => {
      throw new SetError('resourceUnavailable', messageOf(error), changed[0].position);
    });
    try {
      commit();
    } catch (error) {
      await this.store.saveRows(before).catch((cause) => {
        throw new SetError('undoFailed', messageOf(cause));
      });
      throw error;
    }
    for (const change of changed) {
      if (after.has(change.id)) this.inEffect.set(change.id, change);
      else this.inEffect.delete(change.id);
    }
  }

  /** Drops the rows that their owners have removed, such as an alarm whose time is up. */
  async forgetLost(): Promise<void> {
    const { rows } = this.store;
    const lost = [...this.inEffect]
      .filter(([id, { object, index }]) => object.table.backing.hasLost(index, rows.get(id)!, object.context))
      .map(([id]) => id);
    if (lost.length === 0) return;
    await this.store.saveRows(new Map([...rows].filter(([id]) => !lost.includes(id))));
    for (const id of lost) this.inEffect.delete(id);
  }
}

function isOfType(value: WireValue, type: WireType): boolean {
  if (type === WireType.Oid) return Array.isArray(value);
  const isBytes = type === WireType.OctetString || type === WireType.IpAddress;
  return isBytes ? Buffer.isBuffer(value) : typeof value !== 'object';
}

function varbindsOf(id: string, row: SavedRow, named: (name: string) => MibObject | undefined): Varbind[] {
  const index = parseOid(id.slice(id.indexOf('.'))) ?? [];
  return Object.entries(row).map(([name, value]) => {
    const object = named(name);
    if (!object) throw new Error(`there is no object ${name}`);
    if (!isOfType(value, object.type)) throw new Error(`the value of ${name} has the wrong type`);
    return { oid: [...object.oid, ...index], type: object.type, value };
  });
}
