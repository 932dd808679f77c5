import type { Aggregation } from '../../../config/sections/response-time/apm';
import { ApmField, type ApmReport } from '../../../tables/response-time/apm/report';
import { grantsOf, type ReportControl, type ReportSettings } from '../../../tables/response-time/apm/report-control';
import { ApmReports } from '../../../tables/response-time/apm/reports';
import { meanOf, BucketStats } from '../../../tables/response-time/statistics/bucket-stats';
import { Time } from '../../../util/time';
import {
  APM_MIB,
  Counter32,
  DataSourceOrZero,
  type Definition,
  enumeration,
  ordered,
  SetError,
  type Slot,
  SlotOrder,
  TimeStamp,
  Unsigned32,
} from '../../declare';
import { NetworkAddress, networkIndexOf } from './apm-types';
import { bucketRange } from './boundaries';

const ReportNumber = Unsigned32.range(1, 4_294_967_295);
const AggregationType = enumeration<Aggregation>({ flows: 1, clients: 2, servers: 3, applications: 4 }).named(
  'TransactionAggregationType',
  APM_MIB.name,
  'What an entry of a report stands for.',
);
const Interval = Unsigned32.seconds()
  .units('Seconds')
  .as<number>(
    (interval) => interval,
    (interval) => {
      if (interval === 0) throw new SetError('wrongValue', 'expected at least one second');
      return interval;
    },
  );

const apmReportControlTable = APM_MIB.controlTable<ReportControl, ReportSettings>('apmReportControlTable', '1.9', {
  description: 'Each row makes a series of reports.',
  index: ['apmReportControlIndex'],
  list: ({ engine }) => engine.shared(ApmReports).rows.all,
  key: ({ index }) => [index],
  settings: ({ settings }) => settings,
  create: (settings, { index }, { engine }) => engine.shared(ApmReports).rows.add(index[0], { ...settings, isAligned: false }),
  update: (control, { size, history }) => control.adopt({ ...control.settings, size, history }),
  destroy: (control, { engine }) => engine.shared(ApmReports).rows.remove(control),
  maxRows: 8,
  deviations: ['The data source 0.0 stands for all sources together.', 'apmReportControlDroppedFrames is always 0.'],
})
  .index(1, 'apmReportControlIndex', Unsigned32.range(1, 65_535), 'The number of the series.')
  .setting(2, 'apmReportControlDataSource', DataSourceOrZero, 'The source to watch, or 0.0 for all.', 'source', { initial: 0 })
  .setting(3, 'apmReportControlAggregationType', AggregationType, 'What an entry stands for.', 'aggregation')
  .setting(4, 'apmReportControlInterval', Interval, 'The time that a report covers.', 'interval', { default: Time.Hour })
  .setting(5, 'apmReportControlRequestedSize', Unsigned32, 'Entries wanted in a report.', 'size', { initial: 1024, live: true })
  .granted(
    6,
    'apmReportControlGrantedSize',
    Unsigned32,
    'Entries that a report can hold.',
    ({ grantedSize }) => grantedSize,
    (asked) => grantsOf(asked).size,
  )
  .setting(7, 'apmReportControlRequestedReports', Unsigned32.range(0, 65_535), 'Reports wanted.', 'history', { initial: 4, live: true })
  .granted(
    8,
    'apmReportControlGrantedReports',
    Unsigned32.range(0, 65_535),
    'Reports that are kept.',
    ({ grantedReports }) => grantedReports,
    (asked) => grantsOf(asked).reports,
  )
  .column(9, 'apmReportControlStartTime', TimeStamp, 'When the report in progress began.', ({ startedAt }) => startedAt)
  .column(10, 'apmReportControlReportNumber', ReportNumber, 'The number of the report in progress.', ({ open }) => open.number)
  .column(11, 'apmReportControlDeniedInserts', Counter32, 'Measurements whose entry found no room.', ({ usage }) => usage.refusals)
  .column(12, 'apmReportControlDroppedFrames', Counter32, 'Always 0: the probe sheds no load here.', () => 0)
  .owner(13, 'apmReportControlOwner')
  .storage(14, 'apmReportControlStorageType')
  .status(15, 'apmReportControlStatus');

const inIndexOrder = new SlotOrder<ApmReport>({
  version: ({ version }) => version,
  slotCount: ({ entryLimit }) => entryLimit,
  key: (report, slot) => {
    if (!report.isUsed(slot)) return undefined;
    const server = report.serverAt(slot);
    return [...report.measurementKeyAt(slot), server ? networkIndexOf(server) : 0, server ?? '', report.clientIdAt(slot)];
  },
});

function field(which: number): (row: Slot<ApmReport>) => number {
  return ({ table, slot }) => table.floats[table.fieldsAt(slot) + which];
}

const successes = field(BucketStats.Count);
const failures = field(ApmField.Failures);

const apmReportTable = APM_MIB.table<Slot<ApmReport>>('apmReportTable', '1.10', {
  description: 'The reports that have been completed.',
  index: [
    'apmReportControlIndex',
    'apmReportIndex',
    'apmAppDirAppLocalIndex',
    'apmAppDirResponsivenessType',
    'protocolDirLocalIndex',
    'apmReportServerAddress',
    'apmNameClientID',
  ],
  zeroIndex: 'protocolDirLocalIndex',
  rows: (context) =>
    apmReportControlTable.rows(context).each(({ saved }) => ordered(saved, ({ number }) => [number]).each((report) => inIndexOrder.rows(report))),
  metrics: [
    'rmon_apm_transactions_total',
    'rmon_apm_failed_transactions_total',
    'rmon_apm_responsiveness_seconds',
    'rmon_apm_throughput_bytes_per_second',
    'rmon_apm_streaming_loss_ratio',
    'rmon_server_transactions_total',
    'rmon_server_failed_transactions_total',
  ],
  deviations: ['Throughput is measured only over TCP.'],
})
  .index(1, 'apmReportIndex', ReportNumber, 'The number of the report.')
  .index(2, 'apmReportServerAddress', NetworkAddress, 'The server, or nothing where servers are summed.')
  .column(3, 'apmReportTransactionCount', Unsigned32, 'Transactions that succeeded or failed.', (row) => successes(row) + failures(row))
  .column(4, 'apmReportSuccessfulTransactions', Unsigned32, 'Transactions that succeeded.', successes)
  .column(5, 'apmReportResponsivenessMean', Unsigned32, 'The mean of the successful ones.', ({ table, slot }) =>
    meanOf(table.floats, table.fieldsAt(slot)),
  )
  .column(6, 'apmReportResponsivenessMin', Unsigned32, 'The least of the successful ones.', field(BucketStats.Min))
  .column(7, 'apmReportResponsivenessMax', Unsigned32, 'The greatest of the successful ones.', field(BucketStats.Max));
for (let bucket = 1; bucket <= BucketStats.Buckets; bucket++) {
  const description = `Successful transactions ${bucketRange(bucket)}.`;
  apmReportTable.column(7 + bucket, `apmReportResponsivenessB${bucket}`, Unsigned32, description, field(BucketStats.FirstBucket + bucket - 1));
}

export const apmReportGroup: Definition[] = [apmReportControlTable, apmReportTable];
