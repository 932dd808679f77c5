import type { ClassStats } from '../../../tables/response-time/rtm/class-stats';
import { Rtm } from '../../../tables/response-time/rtm/rtm';
import { ClassNumber } from '../../../tables/response-time/rtm/traffic-classes';
import { type WorstPeer, worstPeers } from '../../../tables/response-time/rtm/worst';
import { RTM_BUCKET_LIMITS } from '../../../tables/response-time/statistics/layouts';
import { Peers } from '../../../tables/response-time/statistics/peers';
import type { SourceContext } from '../../../tables/table';
import { type Micros, toMilliseconds } from '../../../util/time';
import {
  Counter32,
  DateAndTime,
  type Definition,
  DisplayString,
  Gauge32,
  highWord,
  Integer32,
  IpAddress,
  type MibContext,
  numbered,
  ordered,
  PACKETEER_MIB,
  PACKETEER_RTM_MIB,
  type Rows,
} from '../../declare';
import { Snapshots } from './snapshots';

interface ClassRow {
  readonly source: SourceContext;
  readonly stats: ClassStats;
}

type Delay = 'total' | 'network' | 'server';

const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);
const wholeMilliseconds = (time: Micros): number => Math.floor(toMilliseconds(time));

function classRows({ engine }: MibContext): Rows<ClassRow> {
  const rows = engine.sources.flatMap((source) => source.table(Rtm).all.map((stats) => ({ source, stats })));
  return ordered<ClassRow>(rows, ({ source, stats }) => [(source.index - 1) * ClassNumber.Limit + stats.trafficClass.number]);
}

const classTable = PACKETEER_MIB.table('classTable', '4.2', {
  description: "Each source's traffic classes: those configured, and one for each application seen over TCP.",
  index: ['classIndex'],
  rows: classRows,
  deviations: ['Only the index and the names are served.'],
})
  .index(1, 'classIndex', Integer32, "The class's number, plus 10000 for each source before its own.", 'read-only')
  .column(2, 'className', DisplayString, 'The name of the class.', ({ stats }) => stats.trafficClass.name)
  .column(
    36,
    'classFullName',
    DisplayString,
    'The source and the class, as /eth0/http.',
    ({ source, stats }) => `/${source.name}/${stats.trafficClass.name}`,
  );

const classRTMConfigTable = PACKETEER_RTM_MIB.table('classRTMConfigTable', '1', {
  description: 'The limits of each class, from the configuration.',
  index: ['classIndex'],
  rows: (context) => classTable.rows(context).map(({ stats }) => stats.record),
  metrics: ['rmon_rtm_delay_threshold_seconds', 'rmon_rtm_service_level_ratio'],
})
  .column(2, 'classTotalDelayThreshold', Integer32, 'Milliseconds of total delay above which a transaction is over threshold.', (record) =>
    toMilliseconds(record.delayThreshold),
  )
  .column(
    6,
    'classServiceLevelThreshold',
    Integer32,
    "The percentage of a minute's transactions that must be within the threshold, rounded down.",
    (record) => Math.floor(record.serviceLevel),
  );

function histogramTable(kind: Delay, arc: string): Definition {
  const prefix = `class${capitalised(kind)}Delay`;
  return PACKETEER_RTM_MIB.table(`${prefix}Table`, arc, {
    description: `Transactions by their ${kind} delay.`,
    index: ['classIndex', `${prefix}BucketLimit`],
    rows: (context) => classTable.rows(context).each(({ stats }) => ordered(stats[kind].bucketCounts, (_, bucket) => [RTM_BUCKET_LIMITS[bucket]])),
    metrics: [`rmon_rtm_${kind}_delay_seconds`],
  })
    .index(1, `${prefix}BucketLimit`, Integer32, 'The least delay in the bucket, in milliseconds.', 'read-only')
    .column(2, `${prefix}BucketCount`, Counter32, 'Transactions in the bucket.', (count) => count);
}

const classRTMTable = PACKETEER_RTM_MIB.table('classRTMTable', '5', {
  description: 'The figures of each class since its limits last changed.',
  index: ['classIndex'],
  rows: (context) => classTable.rows(context).map(({ stats }) => stats),
  metrics: [
    'rmon_rtm_slow_transactions_total',
    'rmon_rtm_failed_intervals_total',
    'rmon_rtm_transaction_bytes_total',
    'rmon_rtm_round_trip_seconds_total',
    'rmon_rtm_total_delay_seconds',
  ],
  deviations: ['An interval is a minute. It fails when its share of good transactions is below the service level, not when it is equal.'],
});

function addAverages(arc: number, kind: Delay): void {
  const prefix = `class${capitalised(kind)}Delay`;
  classRTMTable
    .column(arc, `${prefix}Median`, Gauge32, `The median ${kind} delay in milliseconds, from the histogram.`, (stats) =>
      toMilliseconds(stats[kind].median),
    )
    .column(arc + 1, `${prefix}Average`, Gauge32, `The mean ${kind} delay in milliseconds.`, (stats) =>
      toMilliseconds(stats[kind].sum / (stats.record.transactions || 1)),
    );
}

function addSum(arc: number, name: string, what: string, read: (stats: ClassStats) => number): void {
  classRTMTable
    .column(arc, name, Counter32, `The sum of ${what}: its lower 32 bits.`, read)
    .column(arc + 1, `${name}Hi`, Counter32, `The upper 32 bits of ${name}.`, (stats) => highWord(read(stats)));
}

addAverages(1, 'total');
classRTMTable
  .column(3, 'classTransactionsAboveTotalDelayThreshold', Counter32, 'Transactions over threshold.', ({ record }) => record.overThreshold)
  .column(4, 'classIntervalsAboveServiceLevelThreshold', Counter32, 'Minutes that missed the service level.', ({ record }) => record.failedIntervals)
  .column(5, 'classLastIntervalAboveServiceLevelThreshold', DateAndTime, 'When the last of them ended.', ({ record }) => record.lastFailureAt);
addAverages(6, 'server');
addAverages(11, 'network');
addSum(13, 'classTransactionBytes', "the transactions' octets", ({ record }) => record.octets);
addSum(15, 'classRoundTripTime', "each transaction's round-trip time in milliseconds", ({ record }) => wholeMilliseconds(record.roundTrips));
classRTMTable.column(17, 'classTransactionsTotal', Counter32, 'Transactions whose delay was measured.', ({ record }) => record.transactions);
(['total', 'server', 'network'] as const).forEach((kind, at) =>
  addSum(18 + 2 * at, `class${capitalised(kind)}DelayMsec`, `the ${kind} delays in milliseconds`, (stats) => wholeMilliseconds(stats[kind].sum)),
);

function worstTable(role: 'server' | 'client', arc: string, order: string): Definition {
  const prefix = `classWorst${capitalised(role)}`;
  const snapshots = new Snapshots((source: SourceContext) => worstPeers(source, role, ({ isV4 }) => isV4));
  const worstOf = ({ source, stats }: ClassRow): WorstPeer[] => {
    const { rows, rtmVersion } = source.table(Peers)[`${role}s`];
    return snapshots.of(source, rtmVersion, rows.size).get(stats.trafficClass.number) ?? [];
  };
  return PACKETEER_RTM_MIB.table(`${prefix}Table`, arc, {
    description: `The ten ${role}s with the ${order}, among those with more than ten transactions.`,
    index: ['classIndex', `${prefix}Index`],
    rows: (context) => classTable.rows(context).each((row) => numbered(worstOf(row))),
    metrics: [`rmon_${role}_slow_transactions_total`, `rmon_${role}_timed_transactions_total`],
    deviations: [`IPv6 ${role}s are left out.`, `With more than 256 ${role}s, the list may be a few seconds old.`],
  })
    .index(1, `${prefix}Index`, Integer32, 'The rank; 1 is the worst. The mean total delay breaks ties.', 'read-only')
    .column(2, `${prefix}Address`, IpAddress, `The ${role}.`, ({ address }) => address)
    .column(3, `${prefix}TransactionCount`, Counter32, 'All its transactions.', ({ transactions }) => transactions);
}

export const rtmGroup: Definition[] = [
  classTable,
  classRTMConfigTable,
  histogramTable('total', '2'),
  histogramTable('network', '3'),
  histogramTable('server', '4'),
  classRTMTable,
  worstTable('server', '6', 'greatest share of transactions over threshold'),
  worstTable('client', '7', 'most transactions over threshold'),
];
