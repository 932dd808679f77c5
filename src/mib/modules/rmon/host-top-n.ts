import { MacCollections } from '../../../tables/rmon/mac-collections';
import type { RateBase, TopHost, TopHosts, TopHostsSettings } from '../../../tables/rmon/top-hosts';
import { MAX_TOP_N_SIZE } from '../../../tables/top-n';
import {
  type Definition,
  EntryStatus,
  enumeration,
  HC_RMON_MIB,
  Integer32,
  type MibContext,
  numbered,
  OctetString,
  RMON_MIB,
  type Rows,
  TimeTicks,
  WrappingGauge32,
} from '../../declare';
import { RowNumber, rowsOf } from './shared';

/** In the order of their numbers. RFC 3273 adds the last four to RFC 2819's. */
const RATE_BASES: readonly (RateBase & { readonly label: string })[] = [
  { label: 'hostTopNInPkts', counter: 'in_frames', highCapacity: false },
  { label: 'hostTopNOutPkts', counter: 'out_frames', highCapacity: false },
  { label: 'hostTopNInOctets', counter: 'in_bytes', highCapacity: false },
  { label: 'hostTopNOutOctets', counter: 'out_bytes', highCapacity: false },
  { label: 'hostTopNOutErrors', counter: 'out_errors', highCapacity: false },
  { label: 'hostTopNOutBroadcastPkts', counter: 'out_broadcast_frames', highCapacity: false },
  { label: 'hostTopNOutMulticastPkts', counter: 'out_multicast_frames', highCapacity: false },
  { label: 'hostTopNHCInPkts', counter: 'in_frames', highCapacity: true },
  { label: 'hostTopNHCOutPkts', counter: 'out_frames', highCapacity: true },
  { label: 'hostTopNHCInOctets', counter: 'in_bytes', highCapacity: true },
  { label: 'hostTopNHCOutOctets', counter: 'out_bytes', highCapacity: true },
];

const RateBaseSyntax = enumeration(Object.fromEntries(RATE_BASES.map(({ label }, position) => [label, position + 1]))).as<RateBase>(
  (wanted) => RATE_BASES.find(({ counter, highCapacity }) => counter === wanted.counter && highCapacity === wanted.highCapacity)!.label,
  (wanted) => RATE_BASES.find(({ label }) => label === wanted)!,
);
const Seconds = Integer32.seconds().units('Seconds');

const hostTopNControlTable = RMON_MIB.controlTable<TopHosts, TopHostsSettings>('hostTopNControlTable', '5.1', {
  description: 'Each row ranks the hosts of a host table. Row N, of table N, is idle until it is given a time.',
  index: ['hostTopNControlIndex'],
  ...rowsOf(
    ({ engine }) => engine.shared(MacCollections).topHosts,
    ({ settings, report }) => ({ ...settings, duration: report.timeRemaining, size: report.requestedSize }),
  ),
  validate: ({ hostIndex, duration, size }, { live }, { engine }) => {
    if (duration < 0 || size < 0) return 'a time or size cannot be negative';
    return live || engine.shared(MacCollections).hosts.get(hostIndex) ? undefined : `host table ${hostIndex} is not valid`;
  },
  update: (row, { size }, _, { duration }) => {
    row.report.requestedSize = size;
    if (duration !== undefined) row.report.start(duration);
  },
  deviations: [
    'A row from the configuration repeats, and shows its last report while it collects the next.',
    'Hosts that gained nothing are left out, so a report by errors is empty.',
    'hostTopNRateBase also takes the values 8 to 11, which RFC 3273 adds.',
  ],
})
  .index(1, 'hostTopNControlIndex', RowNumber, 'The number of the report.', 'read-only')
  .setting(2, 'hostTopNHostIndex', RowNumber, 'The host table to rank.', 'hostIndex')
  .setting(3, 'hostTopNRateBase', RateBaseSyntax, 'The counter to rank by.', 'rateBase')
  .setting(4, 'hostTopNTimeRemaining', Seconds, 'The time until the report. Setting it starts one.', 'duration', { default: 0, live: true })
  .column(5, 'hostTopNDuration', Seconds, 'The length of the report.', ({ report }) => report.duration)
  .setting(6, 'hostTopNRequestedSize', Integer32, 'Hosts wanted.', 'size', { default: 10, live: true })
  .granted(
    7,
    'hostTopNGrantedSize',
    Integer32,
    `Hosts allowed, at most ${MAX_TOP_N_SIZE}.`,
    ({ report }) => report.grantedSize,
    ({ size }) => Math.max(0, Math.min(size, MAX_TOP_N_SIZE)),
  )
  .column(8, 'hostTopNStartTime', TimeTicks, 'When the report was last started.', ({ report }) => report.startedAt)
  .owner(9, 'hostTopNOwner')
  .status(10, 'hostTopNStatus', EntryStatus);

function entries(highCapacity: boolean): (context: MibContext) => Rows<TopHost> {
  return (context) =>
    hostTopNControlTable
      .rows(context)
      .filter(({ settings }) => settings.rateBase.highCapacity === highCapacity)
      .each(({ report }) => numbered(report.entries));
}

const index = ['hostTopNReport', 'hostTopNIndex'];

const hostTopNTable = RMON_MIB.table('hostTopNTable', '5.2', { description: 'The finished reports.', index, rows: entries(false) })
  .index(1, 'hostTopNReport', RowNumber, 'The number of the report.', 'read-only')
  .index(2, 'hostTopNIndex', RowNumber, 'The rank, from 1.', 'read-only')
  .column(3, 'hostTopNAddress', OctetString, 'The MAC address.', ({ address }) => address)
  .column(4, 'hostTopNRate', Integer32, 'How much the counter grew, up to 2147483647.', ({ rate }) => rate);

const hostTopNHighCapacityTable = HC_RMON_MIB.table('hostTopNHighCapacityTable', '5.3', {
  description: 'The finished reports whose rate base is of high capacity.',
  index,
  rows: entries(true),
})
  .column(1, 'hostTopNHighCapacityAddress', OctetString, 'The MAC address.', ({ address }) => address)
  .column(2, 'hostTopNHighCapacityBaseRate', WrappingGauge32, 'How much the counter grew.', ({ rate }) => rate)
  .highCapacity(3, 'hostTopNHighCapacityOverflowRate', 'hostTopNHighCapacityRate', 'hostTopNHighCapacityBaseRate');

export const hostTopNGroup: Definition[] = [hostTopNControlTable, hostTopNTable, hostTopNHighCapacityTable];
