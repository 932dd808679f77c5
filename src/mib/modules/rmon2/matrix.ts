import { Rmon2 } from '../../../tables/rmon2/rmon2';
import { type Definition, LastCreateTime, RMON2_MIB, type Table, TimeFilter, ZeroBasedCounter32 } from '../../declare';
import { collectionsOf, createdAt, entriesOf, type Entry, framesOut, octetsOut, withLayerColumns } from './entries';
import { CREATED, NetworkAddress, TIME_MARK } from './types';
import { withWideCounters } from './wide-counters';

const hlMatrixControlTable = withLayerColumns(
  RMON2_MIB.controlTable('hlMatrixControlTable', '15.1', {
    description: 'Each row collects the IP conversations of one source. A full table makes room by removing a quiet one.',
    index: ['hlMatrixControlIndex'],
    ...collectionsOf(({ engine }) => engine.shared(Rmon2).matrix),
    deviations: ['Both directions of a pair take their room, and are removed, together.'],
  }),
);

function withCounters(table: Table<Entry>, prefix: string, arc: number): Table<Entry> {
  return table
    .column(arc, `${prefix}Pkts`, ZeroBasedCounter32, 'Frames from the sender to the receiver.', framesOut)
    .column(arc + 1, `${prefix}Octets`, ZeroBasedCounter32, 'Octets from the sender to the receiver.', octetsOut)
    .column(arc + 2, `${prefix}CreateTime`, LastCreateTime, CREATED, createdAt);
}

/** The network and application tables of one order, and their twins. `step` is 0 for SD and 1 for DS. */
function matrixTables(order: 'SD' | 'DS', first: 'sender' | 'receiver', step: number): Definition[] {
  const [nl, al] = [`nlMatrix${order}`, `alMatrix${order}`];
  const [sender, receiver] = [`${nl}SourceAddress`, `${nl}DestAddress`];
  const addresses = ['protocolDirLocalIndex', ...(first === 'sender' ? [sender, receiver] : [receiver, sender])];
  const network = RMON2_MIB.table(`${nl}Table`, `15.${2 + step}`, {
    description: `Traffic between IP addresses, by ${first}.`,
    index: ['hlMatrixControlIndex', `${nl}TimeMark`, ...addresses],
    rows: entriesOf(hlMatrixControlTable, 'network', first),
    metrics: ['rmon_conversation_frames_total', 'rmon_conversation_bytes_total'],
  })
    .index(1, `${nl}TimeMark`, TimeFilter, TIME_MARK)
    .index(2, sender, NetworkAddress, 'The sender.')
    .index(3, receiver, NetworkAddress, 'The receiver.');
  const application = RMON2_MIB.table(`${al}Table`, `17.${1 + step}`, {
    description: `Traffic between IP addresses for each transport and application, by ${first}.`,
    index: ['hlMatrixControlIndex', `${al}TimeMark`, ...addresses, 'protocolDirLocalIndex'],
    rows: entriesOf(hlMatrixControlTable, 'application', first),
  }).index(1, `${al}TimeMark`, TimeFilter, TIME_MARK);
  return [
    withCounters(network, nl, 4),
    withWideCounters(network, `15.${6 + step}`, ['']),
    withCounters(application, al, 2),
    withWideCounters(application, `17.${5 + step}`, ['']),
  ];
}

export const hlMatrixGroup: Definition[] = [hlMatrixControlTable, ...matrixTables('SD', 'sender', 0), ...matrixTables('DS', 'receiver', 1)];
