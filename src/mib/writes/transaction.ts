import { messageOf } from '../../util/errors';
import type { MibObject } from '../mib-object';
import type { Oid } from '../model/oid';
import { blaming, SetError, type Varbind } from '../model/value';
import { type Change, refuseIf, type Write } from './backing';

export interface Instance {
  readonly object: MibObject;
  readonly index: Oid;
}

export interface PlannedChange extends Instance {
  /** The table's name and the row's index, as the state file has them. */
  readonly id: string;
  readonly position: number;
  readonly change: Change;
}

/** Checks a whole set and changes nothing. Throws a SetError for the first fault. */
export function plan(
  varbinds: readonly Varbind[],
  locate: (oid: Oid) => Instance | undefined,
  isRestoring = false,
): PlannedChange[] {
  const rows = new Map<string, Instance & { writes: Write[] }>();
  varbinds.forEach((varbind, position) =>
    blaming(position, () => {
      const instance = locate(varbind.oid);
      const setting = instance?.object.column.setting;
      if (!setting) throw new SetError('notWritable', 'the object is not writable');
      const { object, index } = instance;
      const value = setting.syntax.accept(varbind);
      object.checkIndex(index);
      refuseIf(setting.syntax.codec.conflict?.(value, object.context));
      const name = [object.table.backing.name, ...index].join('.');
      if (!rows.has(name)) rows.set(name, { ...instance, writes: [] });
      rows.get(name)!.writes.push({ setting, value, position });
    }),
  );
  const planned: PlannedChange[] = [];
  for (const { object, index, writes } of rows.values()) {
    const { backing, facts } = object.table;
    const id = [backing.name, ...(facts.indexAfterRestart?.(index, object.context) ?? index)].join('.');
    const { position } = writes[0];
    const rowsAdded = planned.filter(
      (other) => other.change.addsRow && other.object.table.backing === backing,
    ).length;
    const change = blaming(position, () =>
      backing.plan({ index, writes, isRestoring, rowsAdded }, object.context),
    );
    planned.push({ id, object, index, position, change });
  }
  return planned.sort((a, b) => Number(a.change.losesData ?? false) - Number(b.change.losesData ?? false));
}

/** Applies every change, or none. */
export function commit(planned: readonly PlannedChange[]): void {
  const applied: Change[] = [];
  for (const { change, position } of planned) {
    try {
      blaming(position, () => change.apply());
      applied.unshift(change);
    } catch (error) {
      undo(applied);
      throw error instanceof SetError ? error : new SetError('commitFailed', messageOf(error), position);
    }
  }
}

function undo(changes: readonly Change[]): void {
  try {
    for (const change of changes) change.undo();
  } catch (error) {
    throw new SetError('undoFailed', messageOf(error));
  }
}
