import type { MacMatrix } from '../../../tables/rmon/mac-matrix';
import { type Definition, HC_RMON_MIB, OctetString, RMON_MIB, SlotOrder } from '../../declare';
import { MAC_DEVIATIONS, macControlTables } from './mac-control';
import { Octets, Packets, RowNumber, UNSEEN, zero } from './shared';

const [matrixControlTable, matrixControl2Table] = macControlTables('matrix', 6, ({ matrices }) => matrices);

function matrixTables(prefix: 'matrixSD' | 'matrixDS', arcs: string, twinArcs: string): Definition[] {
  const inIndexOrder = <T>(source: T, destination: T): [T, T] => (prefix === 'matrixSD' ? [source, destination] : [destination, source]);
  const order = new SlotOrder<MacMatrix>({
    version: (matrix) => matrix.version,
    slotCount: (matrix) => matrix.rowLimit,
    key: (matrix, slot) => (matrix.has(slot) ? inIndexOrder(matrix.sourceAddress(slot), matrix.destinationAddress(slot)) : undefined),
    find: (matrix, index) => matrix.find(...inIndexOrder(index.octets(), index.octets())),
  });
  const table = RMON_MIB.table(`${prefix}Table`, arcs, {
    description: `Traffic from one MAC address to another, by ${inIndexOrder('source', 'destination').join(' and then ')}.`,
    index: [`${prefix}Index`, ...inIndexOrder(`${prefix}SourceAddress`, `${prefix}DestAddress`)],
    rows: (context) => matrixControlTable.rows(context).each((matrix) => order.rows(matrix)),
    deviations: prefix === 'matrixSD' ? MAC_DEVIATIONS : undefined,
  })
    .index(1, `${prefix}SourceAddress`, OctetString, 'The MAC address that sent.', 'read-only')
    .index(2, `${prefix}DestAddress`, OctetString, 'The MAC address sent to.', 'read-only')
    .index(3, `${prefix}Index`, RowNumber, 'The number of the table.', 'read-only')
    .column(4, `${prefix}Pkts`, Packets, 'Frames from source to destination.', ({ table, slot }) => table.frames(slot))
    .column(5, `${prefix}Octets`, Octets, 'Octets from source to destination.', ({ table, slot }) => table.octets(slot))
    .column(6, `${prefix}Errors`, Packets, UNSEEN, zero);
  const wide = `${prefix}HighCapacity`;
  const twin = table
    .twin(HC_RMON_MIB, `${wide}Table`, twinArcs, { description: `The counters of ${table.name} in 64 bits.` })
    .highCapacity(1, `${wide}OverflowPkts`, `${wide}Pkts`, `${prefix}Pkts`)
    .highCapacity(3, `${wide}OverflowOctets`, `${wide}Octets`, `${prefix}Octets`);
  return [table, twin];
}

export const matrixGroup: Definition[] = [
  matrixControlTable,
  matrixControl2Table,
  ...matrixTables('matrixSD', '6.2', '6.5'),
  ...matrixTables('matrixDS', '6.3', '6.6'),
];
