import { MAX_HISTORY_BUCKETS } from '../../../config/sections/rmon/limits';
import { DEFAULT_BUCKETS, LinkCollections } from '../../../tables/rmon/link-collections';
import type { HistorySettings, LinkHistory } from '../../../tables/rmon/link-history';
import { Time } from '../../../util/time';
import { Counter32, type Definition, EntryStatus, HC_RMON_MIB, Integer32, ordered, RMON2_MIB, RMON_MIB, SourceOid, TimeTicks } from '../../declare';
import { NEVER_SHED, Octets, Packets, RowNumber, rowsOf, SOURCE, UNSEEN, zero } from './shared';

const FULL_UTILISATION = 10_000;

const historyControlTable = RMON_MIB.controlTable<LinkHistory, HistorySettings>('historyControlTable', '2.1', {
  description: 'Each row samples a source. Source N has row N, of 30 seconds, and row 1000 + N, of 30 minutes.',
  index: ['historyControlIndex'],
  ...rowsOf(
    ({ engine }) => engine.shared(LinkCollections).histories,
    (row) => row.settings,
  ),
  update: (row, settings) => row.adopt(settings),
})
  .index(1, 'historyControlIndex', RowNumber, 'The number of the history.', 'read-only')
  .setting(2, 'historyControlDataSource', SourceOid, SOURCE, 'source')
  .setting(3, 'historyControlBucketsRequested', RowNumber, 'Samples wanted.', 'buckets', { default: DEFAULT_BUCKETS, live: true })
  .granted(
    4,
    'historyControlBucketsGranted',
    RowNumber,
    `Samples kept, at most ${MAX_HISTORY_BUCKETS}.`,
    (row) => row.bucketsGranted,
    ({ buckets }) => Math.min(buckets, MAX_HISTORY_BUCKETS),
  )
  .setting(5, 'historyControlInterval', Integer32.range(1, 3600).seconds().units('Seconds'), 'The length of a sample.', 'interval', {
    default: 30 * Time.Minute,
  })
  .owner(6, 'historyControlOwner')
  .status(7, 'historyControlStatus', EntryStatus);

const historyControl2Table = historyControlTable
  .twin(RMON2_MIB, 'historyControl2Table', '2.5', { description: 'What RMON2 adds to historyControlTable.', augments: true })
  .column(1, 'historyControlDroppedFrames', Counter32, NEVER_SHED, zero);

const etherHistoryTable = RMON_MIB.table('etherHistoryTable', '2.2', {
  description: 'The finished samples of each history.',
  index: ['etherHistoryIndex', 'etherHistorySampleIndex'],
  rows: (context) => historyControlTable.rows(context).each(({ samples }) => ordered(samples, ({ number }) => [number])),
  metrics: ['rmon_link_frames_total', 'rmon_link_bytes_total', 'rmon_link_speed_bytes_per_second'],
  deviations: [
    'The first and last samples of a file may be shorter than the interval, so that no frame is left out.',
    'Unless the link is half duplex, utilisation is that of the busier direction. It is 0 where the speed is unknown.',
  ],
})
  .index(1, 'etherHistoryIndex', RowNumber, 'The number of the history.', 'read-only')
  .index(2, 'etherHistorySampleIndex', Integer32.range(1), 'The number of the sample.', 'read-only')
  .column(3, 'etherHistoryIntervalStart', TimeTicks, 'When the sample began.', (sample) => sample.startedAt)
  .column(4, 'etherHistoryDropEvents', Counter32, 'Frames lost before the probe saw them.', (sample) => sample.drops)
  .column(5, 'etherHistoryOctets', Octets, 'Octets in the sample.', (sample) => sample.octets)
  .column(6, 'etherHistoryPkts', Packets, 'Frames in the sample.', (sample) => sample.frames)
  .column(7, 'etherHistoryBroadcastPkts', Packets, 'Frames to the broadcast address.', (sample) => sample.broadcast)
  .column(8, 'etherHistoryMulticastPkts', Packets, 'Frames to any other group address.', (sample) => sample.multicast)
  .column(9, 'etherHistoryCRCAlignErrors', Packets, UNSEEN, zero)
  .column(10, 'etherHistoryUndersizePkts', Packets, UNSEEN, zero)
  .column(11, 'etherHistoryOversizePkts', Packets, UNSEEN, zero)
  .column(12, 'etherHistoryFragments', Packets, UNSEEN, zero)
  .column(13, 'etherHistoryJabbers', Packets, UNSEEN, zero)
  .column(14, 'etherHistoryCollisions', Counter32.units('Collisions'), UNSEEN, zero)
  .column(15, 'etherHistoryUtilization', Integer32.range(0, FULL_UTILISATION), 'Use of the link, in hundredths of a percent.', (sample) =>
    Math.round(sample.utilisation * FULL_UTILISATION),
  );

const etherHistoryHighCapacityTable = etherHistoryTable
  .twin(HC_RMON_MIB, 'etherHistoryHighCapacityTable', '2.6', { description: 'The counters of etherHistoryTable in 64 bits.' })
  .highCapacity(1, 'etherHistoryHighCapacityOverflowPkts', 'etherHistoryHighCapacityPkts', 'etherHistoryPkts', 'gauges')
  .highCapacity(3, 'etherHistoryHighCapacityOverflowOctets', 'etherHistoryHighCapacityOctets', 'etherHistoryOctets', 'gauges');

export const historyGroup: Definition[] = [historyControlTable, historyControl2Table, etherHistoryTable, etherHistoryHighCapacityTable];
