import type { Engine } from '../../engine/engine';
import type { TableUsage } from '../../store/table-usage';
import { type Emit, type Family, familyGroup } from '../family';

const { counter, gauge } = familyGroup<Engine>('tables');
const labels = ['source', 'table'];

/** A table that spans all sources has an empty `source`. */
function collect(field: Exclude<keyof TableUsage, 'name'>): (engine: Engine, emit: Emit<number>) => void {
  return (engine, emit) => {
    for (const owner of [...engine.sources, engine]) {
      const totals = new Map<string, number>();
      for (const usage of owner.usage()) totals.set(usage.name, (totals.get(usage.name) ?? 0) + usage[field]);
      for (const [table, total] of totals) emit(total, ['name' in owner ? owner.name : '', table]);
    }
  };
}

export const tableUsageFamilies: readonly Family<Engine>[] = [
  gauge({
    name: 'rmon_table_size',
    help: 'Rows in a bounded table, or bytes where its name says so.',
    labels,
    collect: collect('size'),
  }),
  gauge({
    name: 'rmon_table_capacity',
    help: 'The most that a bounded table may hold.',
    labels,
    collect: collect('capacity'),
  }),
  counter({
    name: 'rmon_table_evictions_total',
    help: 'Rows removed from a full table to make room.',
    labels,
    collect: collect('evictions'),
  }),
  counter({
    name: 'rmon_table_refusals_total',
    help: 'Rows not added because the table was full.',
    labels,
    collect: collect('refusals'),
  }),
];
