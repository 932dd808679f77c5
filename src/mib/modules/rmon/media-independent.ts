import { Direction } from '../../../capture/frame';
import { LinkCounter } from '../../../records/link-counts';
import { LinkCollections } from '../../../tables/rmon/link-collections';
import { LinkMode } from '../../../tables/rmon/link-mode';
import type { LinkStatistics, SourceSettings } from '../../../tables/rmon/link-statistics';
import { Counter32, type Definition, flag, Gauge32, HC_RMON_MIB, SourceOid, TimeStamp } from '../../declare';
import { NEVER_SHED, Octets, Packets, RowNumber, rowsOf, SOURCE, sourceSettings, UNSEEN, zero } from './shared';

const Events = Counter32.units('Events');
const Speed = Gauge32.units('Kilobits per Second');

const modeOf = ({ source }: LinkStatistics): LinkMode => source.table(LinkMode);
const isHalfDuplex = (row: LinkStatistics): boolean => modeOf(row).duplex === 'half';
const kilobits = (row: LinkStatistics): number => (modeOf(row).speed ?? 0) / 1000;

const mediaIndependentTable = HC_RMON_MIB.controlTable<LinkStatistics, SourceSettings>('mediaIndependentTable', '21.1', {
  description: 'The frames of a source by direction, since the row became active. Row N watches source N.',
  index: ['mediaIndependentIndex'],
  ...rowsOf<SourceSettings, LinkStatistics>(({ engine }) => engine.shared(LinkCollections).mediaIndependent, sourceSettings),
  metrics: [
    'rmon_link_frames_total',
    'rmon_link_bytes_total',
    'rmon_link_speed_bytes_per_second',
    'rmon_link_full_duplex',
    'rmon_link_duplex_changes_total',
  ],
  deviations: [
    'Frames that the capture marks as outgoing count as out on a half-duplex link too, as they do in the metrics.',
    'A link of unknown duplex reads as full duplex.',
    'The duplex columns count from the start of the probe, not of the row.',
  ],
})
  .index(1, 'mediaIndependentIndex', RowNumber, 'The number of the row.')
  .setting(2, 'mediaIndependentDataSource', SourceOid, SOURCE, 'source')
  .column(3, 'mediaIndependentDropEvents', Events, 'Frames lost before the probe saw them.', (row) => row.drops)
  .column(4, 'mediaIndependentDroppedFrames', Packets, NEVER_SHED, zero)
  .column(5, 'mediaIndependentInPkts', Packets, 'Incoming frames.', (row) => row.total(LinkCounter.Frames, Direction.In))
  .highCapacity(6, 'mediaIndependentInOverflowPkts', 'mediaIndependentInHighCapacityPkts', 'mediaIndependentInPkts')
  .column(8, 'mediaIndependentOutPkts', Packets, 'Outgoing frames.', (row) => row.total(LinkCounter.Frames, Direction.Out))
  .highCapacity(9, 'mediaIndependentOutOverflowPkts', 'mediaIndependentOutHighCapacityPkts', 'mediaIndependentOutPkts')
  .column(11, 'mediaIndependentInOctets', Octets, 'Incoming octets.', (row) => row.total(LinkCounter.Octets, Direction.In))
  .highCapacity(12, 'mediaIndependentInOverflowOctets', 'mediaIndependentInHighCapacityOctets', 'mediaIndependentInOctets')
  .column(14, 'mediaIndependentOutOctets', Octets, 'Outgoing octets.', (row) => row.total(LinkCounter.Octets, Direction.Out))
  .highCapacity(15, 'mediaIndependentOutOverflowOctets', 'mediaIndependentOutHighCapacityOctets', 'mediaIndependentOutOctets')
  .column(17, 'mediaIndependentInNUCastPkts', Packets, 'Incoming frames to a group address.', (row) => row.nonUnicast(Direction.In))
  .highCapacity(18, 'mediaIndependentInNUCastOverflowPkts', 'mediaIndependentInNUCastHighCapacityPkts', 'mediaIndependentInNUCastPkts')
  .column(20, 'mediaIndependentOutNUCastPkts', Packets, 'Outgoing frames to a group address.', (row) => row.nonUnicast(Direction.Out))
  .highCapacity(21, 'mediaIndependentOutNUCastOverflowPkts', 'mediaIndependentOutNUCastHighCapacityPkts', 'mediaIndependentOutNUCastPkts')
  .column(23, 'mediaIndependentInErrors', Packets, UNSEEN, zero)
  .column(24, 'mediaIndependentOutErrors', Packets, UNSEEN, zero)
  .column(25, 'mediaIndependentInputSpeed', Speed, 'The speed of the link, or 0 if unknown.', kilobits)
  .column(26, 'mediaIndependentOutputSpeed', Speed, 'The same, but 0 in half duplex.', (row) => (isHalfDuplex(row) ? 0 : kilobits(row)))
  .column(27, 'mediaIndependentDuplexMode', flag({ halfduplex: 1, fullduplex: 2 }), 'The duplex of the link.', isHalfDuplex)
  .column(28, 'mediaIndependentDuplexChanges', Events, 'Changes of duplex.', (row) => modeOf(row).duplexChanges)
  .column(29, 'mediaIndependentDuplexLastChange', TimeStamp, 'When the duplex last changed.', (row) => modeOf(row).duplexChangedAt)
  .owner(30, 'mediaIndependentOwner')
  .status(31, 'mediaIndependentStatus');

export const mediaIndependentGroup: Definition[] = [mediaIndependentTable];
