import type { AddressMap, AddressMapControl, SourceSettings } from '../../../tables/rmon2/address-map';
import { Rmon2 } from '../../../tables/rmon2/rmon2';
import {
  Counter32,
  DataSource,
  type Definition,
  IF_INDEX,
  type MibContext,
  ObjectIdentifier,
  OctetString,
  RMON2_MIB,
  SlotOrder,
  TimeFilter,
  TimeStamp,
} from '../../declare';
import { RowNumber, rowsOf, SOURCE, sourceSettings } from '../rmon/shared';
import { MAX_ENTRIES, MaxEntries, NetworkAddress, TIME_MARK } from './types';

const mapOf = ({ engine }: MibContext): AddressMap => engine.shared(Rmon2).addressMap;

const byAddress = new SlotOrder<AddressMap>({
  version: ({ table }) => table.version,
  slotCount: ({ table }) => table.slotLimit,
  key: (map, slot) =>
    map.table.isLive(slot) ? [map.networkProtocol(slot).localIndex, map.address(slot), [...IF_INDEX, map.source(slot)]] : undefined,
  find: (map, index) => {
    index.integer();
    return map.find(index.address(), index.oid().at(-1) ?? 0);
  },
});

const addressMapControlTable = RMON2_MIB.controlTable<AddressMapControl, SourceSettings>('addressMapControlTable', '13.4', {
  description: "Each row adds one source's addresses to the map.",
  index: ['addressMapControlIndex'],
  ...rowsOf<SourceSettings, AddressMapControl>((context) => mapOf(context).controls, sourceSettings),
})
  .index(1, 'addressMapControlIndex', RowNumber, 'The number of the row.')
  .setting(2, 'addressMapControlDataSource', DataSource, SOURCE, 'source')
  .column(3, 'addressMapControlDroppedFrames', Counter32, 'Frames that found a map of size 0.', ({ droppedFrames }) => droppedFrames)
  .owner(4, 'addressMapControlOwner')
  .status(5, 'addressMapControlStatus');

const addressMapTable = RMON2_MIB.table('addressMapTable', '13.5', {
  description: 'The MAC address that each IP address last sent from.',
  index: ['addressMapTimeMark', 'protocolDirLocalIndex', 'addressMapNetworkAddress', 'addressMapSource'],
  rows: (context) => byAddress.rows(mapOf(context)).timeFiltered(({ table, slot }) => table.lastChange(slot)),
  deviations: ['Addresses inside tunnels, and on links without MAC addresses, are left out.', 'The time of a change can be up to a second late.'],
})
  .index(1, 'addressMapTimeMark', TimeFilter, TIME_MARK)
  .index(2, 'addressMapNetworkAddress', NetworkAddress, 'The IP address.')
  .index(3, 'addressMapSource', ObjectIdentifier, 'The source that saw it.')
  .column(4, 'addressMapPhysicalAddress', OctetString, 'The MAC address.', ({ table, slot }) => table.mac(slot))
  .column(5, 'addressMapLastChange', TimeStamp, 'When the entry was added, or its MAC address changed.', ({ table, slot }) => table.lastChange(slot));

export const addressMapGroup: Definition[] = [
  RMON2_MIB.scalar('addressMapInserts', '13.1', Counter32, 'Entries added.', (context) => mapOf(context).table.inserts),
  RMON2_MIB.scalar('addressMapDeletes', '13.2', Counter32, 'Entries removed.', (context) => mapOf(context).table.deletes),
  RMON2_MIB.scalar('addressMapMaxDesiredEntries', '13.3', MaxEntries, MAX_ENTRIES, (context) => mapOf(context).maxDesiredEntries, {
    set: (size, context) => mapOf(context).resize(size),
  }),
  addressMapControlTable,
  addressMapTable,
];
