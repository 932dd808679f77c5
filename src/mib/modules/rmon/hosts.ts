import { HostCounter, type MacHosts } from '../../../tables/rmon/mac-hosts';
import { type Definition, HC_RMON_MIB, OctetString, RMON_MIB, type Slot, SlotOrder, type Table } from '../../declare';
import { MAC_DEVIATIONS, macControlTables } from './mac-control';
import { Octets, Packets, RowNumber, UNSEEN, zero } from './shared';

const WORD = 2 ** 32;
const ORDER = 'The place of the row by age, from 1 for the oldest.';

const [hostControlTable, hostControl2Table] = macControlTables('host', 4, ({ hosts }) => hosts);

const slots = { version: ({ rows }: MacHosts) => rows.version, slotCount: ({ rows }: MacHosts) => rows.slotLimit };

const byAddress = new SlotOrder<MacHosts>({
  ...slots,
  key: (hosts, slot) => (hosts.rows.isLive(slot) ? [hosts.address(slot)] : undefined),
  find: (hosts, index) => hosts.find(index.octets()),
});

const byAge = new SlotOrder<MacHosts>({
  ...slots,
  key: ({ rows }, slot) => (rows.isLive(slot) ? [Math.floor(rows.serial(slot) / WORD), rows.serial(slot) % WORD] : undefined),
});

const hostTable = RMON_MIB.table('hostTable', '4.2', {
  description: 'Traffic by MAC address.',
  index: ['hostIndex', 'hostAddress'],
  rows: (context) => hostControlTable.rows(context).each((hosts) => byAddress.rows(hosts)),
  deviations: MAC_DEVIATIONS,
})
  .index(1, 'hostAddress', OctetString, 'The MAC address.', 'read-only')
  .column(2, 'hostCreationOrder', RowNumber, ORDER, (row) => byAge.rankOf(row))
  .index(3, 'hostIndex', RowNumber, 'The number of the table.', 'read-only');

const hostTimeTable = RMON_MIB.table('hostTimeTable', '4.3', {
  description: 'The rows of hostTable, oldest first.',
  index: ['hostTimeIndex', 'hostTimeCreationOrder'],
  rows: (context) => hostControlTable.rows(context).each((hosts) => byAge.ranked(hosts)),
})
  .column(1, 'hostTimeAddress', OctetString, 'The MAC address.', ({ table, slot }) => table.address(slot))
  .index(2, 'hostTimeCreationOrder', RowNumber, ORDER, 'read-only')
  .index(3, 'hostTimeIndex', RowNumber, 'The number of the table.', 'read-only');

function counter(which: HostCounter): (row: Slot<MacHosts>) => number {
  return ({ table, slot }) => table.rows.counter(slot, which);
}

function withCounters(table: Table<Slot<MacHosts>>, prefix: string, twinArcs: string): Definition[] {
  table
    .column(4, `${prefix}InPkts`, Packets, 'Frames to the address.', counter(HostCounter.InFrames))
    .column(5, `${prefix}OutPkts`, Packets, 'Frames from the address.', counter(HostCounter.OutFrames))
    .column(6, `${prefix}InOctets`, Octets, 'Octets to the address.', counter(HostCounter.InOctets))
    .column(7, `${prefix}OutOctets`, Octets, 'Octets from the address.', counter(HostCounter.OutOctets))
    .column(8, `${prefix}OutErrors`, Packets, UNSEEN, zero)
    .column(9, `${prefix}OutBroadcastPkts`, Packets, 'Broadcasts from the address.', counter(HostCounter.OutBroadcast))
    .column(10, `${prefix}OutMulticastPkts`, Packets, 'Other multicasts from the address.', counter(HostCounter.OutMulticast));
  const wide = `${prefix}HighCapacity`;
  const twin = table
    .twin(HC_RMON_MIB, `${wide}Table`, twinArcs, { description: `The counters of ${table.name} in 64 bits.` })
    .highCapacity(1, `${wide}InOverflowPkts`, `${wide}InPkts`, `${prefix}InPkts`)
    .highCapacity(3, `${wide}OutOverflowPkts`, `${wide}OutPkts`, `${prefix}OutPkts`)
    .highCapacity(5, `${wide}InOverflowOctets`, `${wide}InOctets`, `${prefix}InOctets`)
    .highCapacity(7, `${wide}OutOverflowOctets`, `${wide}OutOctets`, `${prefix}OutOctets`);
  return [table, twin];
}

export const hostGroup: Definition[] = [
  hostControlTable,
  hostControl2Table,
  ...withCounters(hostTable, 'host', '4.5'),
  ...withCounters(hostTimeTable, 'hostTime', '4.6'),
];
