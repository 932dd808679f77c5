import { Counter } from '../../../tables/rmon2/layer-rows';
import { Rmon2 } from '../../../tables/rmon2/rmon2';
import { type Definition, LastCreateTime, RMON2_MIB, type Table, TimeFilter, ZeroBasedCounter32 } from '../../declare';
import { collectionsOf, createdAt, entriesOf, type Entry, framesIn, framesOut, octetsIn, octetsOut, withLayerColumns } from './entries';
import { CREATED, NetworkAddress, TIME_MARK } from './types';
import { withWideCounters } from './wide-counters';

const hlHostControlTable = withLayerColumns(
  RMON2_MIB.controlTable('hlHostControlTable', '14.1', {
    description: 'Each row collects the IP hosts of one source. A full table makes room by removing a quiet host.',
    index: ['hlHostControlIndex'],
    ...collectionsOf(({ engine }) => engine.shared(Rmon2).hosts),
  }),
);

function withCounters(table: Table<Entry>, prefix: string, arc: number): Table<Entry> {
  return table
    .column(arc, `${prefix}InPkts`, ZeroBasedCounter32, 'Frames received.', framesIn)
    .column(arc + 1, `${prefix}OutPkts`, ZeroBasedCounter32, 'Frames sent.', framesOut)
    .column(arc + 2, `${prefix}InOctets`, ZeroBasedCounter32, 'Octets received.', octetsIn)
    .column(arc + 3, `${prefix}OutOctets`, ZeroBasedCounter32, 'Octets sent.', octetsOut);
}

const nlHostTable = RMON2_MIB.table('nlHostTable', '14.2', {
  description: 'Traffic by IP address.',
  index: ['hlHostControlIndex', 'nlHostTimeMark', 'protocolDirLocalIndex', 'nlHostAddress'],
  rows: entriesOf(hlHostControlTable, 'network'),
  metrics: ['rmon_host_sent_frames_total', 'rmon_host_sent_bytes_total', 'rmon_host_received_frames_total', 'rmon_host_received_bytes_total'],
  deviations: ['A tunnelled frame counts for its innermost addresses.', 'A create time can be up to a second after the first frame.'],
})
  .index(1, 'nlHostTimeMark', TimeFilter, TIME_MARK)
  .index(2, 'nlHostAddress', NetworkAddress, 'The IP address.');
withCounters(nlHostTable, 'nlHost', 3)
  .column(7, 'nlHostOutMacNonUnicastPkts', ZeroBasedCounter32, 'Frames sent to a broadcast or multicast MAC address.', ({ rows, slot }) =>
    rows.table.counter(slot, Counter.NonUnicastFrames),
  )
  .column(8, 'nlHostCreateTime', LastCreateTime, CREATED, createdAt);

const alHostTable = RMON2_MIB.table('alHostTable', '16.1', {
  description: 'Traffic by IP address and protocol. A frame counts for its transport and its application.',
  index: ['hlHostControlIndex', 'alHostTimeMark', 'protocolDirLocalIndex', 'nlHostAddress', 'protocolDirLocalIndex'],
  rows: entriesOf(hlHostControlTable, 'application'),
}).index(1, 'alHostTimeMark', TimeFilter, TIME_MARK);
withCounters(alHostTable, 'alHost', 2).column(6, 'alHostCreateTime', LastCreateTime, CREATED, createdAt);

export const hlHostGroup: Definition[] = [
  hlHostControlTable,
  nlHostTable,
  withWideCounters(nlHostTable, '14.3', ['In', 'Out']),
  alHostTable,
  withWideCounters(alHostTable, '16.2', ['In', 'Out']),
];
