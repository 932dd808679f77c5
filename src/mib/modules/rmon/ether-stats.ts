import { FRAME_SIZE_BOUNDS, LinkCounter } from '../../../records/link-counts';
import { LinkCollections } from '../../../tables/rmon/link-collections';
import type { LinkStatistics, SourceSettings } from '../../../tables/rmon/link-statistics';
import { Counter32, type Definition, EntryStatus, HC_RMON_MIB, LastCreateTime, RMON2_MIB, RMON_MIB, SourceOid } from '../../declare';
import { ACTIVATED, NEVER_SHED, Octets, Packets, RowNumber, rowsOf, SOURCE, sourceSettings, UNSEEN, zero } from './shared';

const etherStatsTable = RMON_MIB.controlTable<LinkStatistics, SourceSettings>('etherStatsTable', '1.1', {
  description: 'The frames of a source since the row became active. Row N watches source N.',
  index: ['etherStatsIndex'],
  ...rowsOf<SourceSettings, LinkStatistics>(({ engine }) => engine.shared(LinkCollections).etherStats, sourceSettings),
  metrics: [
    'rmon_link_frames_total',
    'rmon_link_bytes_total',
    'rmon_link_broadcast_frames_total',
    'rmon_link_multicast_frames_total',
    'rmon_link_frame_size_bytes',
    'rmon_capture_dropped_frames_total',
  ],
  deviations: [
    'Frames above 1518 octets are good frames: they are in no size column, and are not oversize.',
    'Sources that are not Ethernet have rows too, with lengths as captured.',
    'Each frame that capture lost is one drop event.',
  ],
})
  .index(1, 'etherStatsIndex', RowNumber, 'The number of the row.', 'read-only')
  .setting(2, 'etherStatsDataSource', SourceOid, SOURCE, 'source')
  .column(3, 'etherStatsDropEvents', Counter32, 'Frames lost before the probe saw them.', (row) => row.drops)
  .column(4, 'etherStatsOctets', Octets, 'Octets on the wire, with padding and FCS.', (row) => row.total(LinkCounter.Octets))
  .column(5, 'etherStatsPkts', Packets, 'Frames in both directions.', (row) => row.total(LinkCounter.Frames))
  .column(6, 'etherStatsBroadcastPkts', Packets, 'Frames to the broadcast address.', (row) => row.total(LinkCounter.Broadcast))
  .column(7, 'etherStatsMulticastPkts', Packets, 'Frames to any other group address.', (row) => row.total(LinkCounter.Multicast))
  .column(8, 'etherStatsCRCAlignErrors', Packets, UNSEEN, zero)
  .column(9, 'etherStatsUndersizePkts', Packets, UNSEEN, zero)
  .column(10, 'etherStatsOversizePkts', Packets, UNSEEN, zero)
  .column(11, 'etherStatsFragments', Packets, UNSEEN, zero)
  .column(12, 'etherStatsJabbers', Packets, UNSEEN, zero)
  .column(13, 'etherStatsCollisions', Counter32.units('Collisions'), UNSEEN, zero);

const SIZES = FRAME_SIZE_BOUNDS.map((longest, size) => (size === 0 ? `${longest}` : `${FRAME_SIZE_BOUNDS[size - 1] + 1}to${longest}`));

SIZES.forEach((range, size) => {
  const description = `Frames of ${size === 0 ? 'up to ' : ''}${range.replace('to', ' to ')} octets.`;
  etherStatsTable.column(14 + size, `etherStatsPkts${range}Octets`, Packets, description, (row) => row.total(LinkCounter.FirstSize + size));
});
etherStatsTable.owner(20, 'etherStatsOwner').status(21, 'etherStatsStatus', EntryStatus);

const etherStats2Table = etherStatsTable
  .twin(RMON2_MIB, 'etherStats2Table', '1.4', { description: 'What RMON2 adds to etherStatsTable.', augments: true })
  .column(1, 'etherStatsDroppedFrames', Counter32, NEVER_SHED, zero)
  .column(2, 'etherStatsCreateTime', LastCreateTime, ACTIVATED, (row) => row.createdAt);

const etherStatsHighCapacityTable = etherStatsTable.twin(HC_RMON_MIB, 'etherStatsHighCapacityTable', '1.7', {
  description: 'The counters of etherStatsTable in 64 bits.',
});
['Pkts', 'Octets', ...SIZES.map((range) => `Pkts${range}Octets`)].forEach((name, position) =>
  etherStatsHighCapacityTable.highCapacity(
    1 + 2 * position,
    `etherStatsHighCapacityOverflow${name}`,
    `etherStatsHighCapacity${name}`,
    `etherStats${name}`,
  ),
);

export const etherStatsGroup: Definition[] = [etherStatsTable, etherStats2Table, etherStatsHighCapacityTable];
