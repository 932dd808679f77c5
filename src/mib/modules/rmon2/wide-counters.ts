import { type Definition, HC_RMON_MIB, highWord, type Table, ZeroBasedCounter32, ZeroBasedCounter64, type Count } from '../../declare';

const UNITS = { Pkts: 'Packets', Octets: 'Octets' };

/**
 * The HC-RMON twin of a table of frames and octets. Its names follow from the table's: nlHostInPkts, of
 * the direction "In", gives nlHostHighCapacityInOverflowPkts and nlHostHighCapacityInPkts.
 */
export function withWideCounters<Row>(table: Table<Row>, arcs: string, directions: readonly string[]): Definition {
  const prefix = table.name.replace(/Table$/, '');
  const twin = table.twin(HC_RMON_MIB, `${prefix}HighCapacityTable`, arcs, {
    description: `The counters of ${table.name} in 64 bits.`,
    metrics: table.facts.metrics,
  });
  for (const [suffix, units] of Object.entries(UNITS)) {
    for (const direction of directions) {
      const { get, description } = table.columns.find(({ name }) => name === `${prefix}${direction}${suffix}`)!;
      const count = get as (row: Row) => Count;
      const name = `${prefix}HighCapacity${direction}`;
      const arc = twin.columns.length + 1;
      twin
        .column(arc, `${name}Overflow${suffix}`, ZeroBasedCounter32.units(units), `The upper 32 bits of ${name}${suffix}.`, (row) =>
          highWord(count(row)),
        )
        .column(arc + 1, `${name}${suffix}`, ZeroBasedCounter64.units(units), description, count);
    }
  }
  return twin;
}
