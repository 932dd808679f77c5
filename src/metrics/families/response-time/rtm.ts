import type { Source } from '../../../engine/source';
import type { Histogram } from '../../../store/histogram';
import type { ClassStats, ServiceRecord } from '../../../tables/response-time/rtm/class-stats';
import { Rtm } from '../../../tables/response-time/rtm/rtm';
import { ServiceQuota } from '../../../tables/response-time/statistics/service-quota';
import { grouped } from '../../../util/grouped';
import { toSeconds } from '../../../util/time';
import { type Family, familyGroup } from '../../family';
import { type Collect, sumOf } from './by-application';

const { counter, gauge, histogram } = familyGroup<Source>('rtm');
const labels = ['class'];

function classesOf(source: Source): Map<string, ClassStats[]> {
  const quota = source.table(ServiceQuota);
  return grouped(source.table(Rtm).all, ({ trafficClass: { application, name } }) =>
    application ? quota.labelOf(application) : name,
  );
}

function delays(kind: 'total' | 'network' | 'server'): Collect<Histogram> {
  return (source, emit) => {
    for (const [label, group] of classesOf(source))
      emit(sumOf(group.map((stats) => stats[kind].histogram)), [label]);
  };
}

function counts(read: (record: ServiceRecord) => number): Collect<number> {
  return (source, emit) => {
    for (const [label, group] of classesOf(source))
      emit(
        group.reduce((total, { record }) => total + read(record), 0),
        [label],
        group[0].record.startedAt,
      );
  };
}

/** The classes under `other` all have the default limits. */
function limits(read: (record: ServiceRecord) => number): Collect<number> {
  return (source, emit) => {
    for (const [label, [{ record }]] of classesOf(source)) emit(read(record), [label]);
  };
}

export const rtmFamilies: readonly Family<Source>[] = [
  histogram({
    name: 'rmon_rtm_total_delay_seconds',
    help: 'The network and server delay of a TCP transaction, from its request on.',
    mib: ['classTotalDelayBucketCount', 'classTotalDelayMsec', 'classTransactionsTotal'],
    labels,
    collect: delays('total'),
  }),
  histogram({
    name: 'rmon_rtm_network_delay_seconds',
    help: 'The part of the total delay that was spent waiting for the network.',
    mib: ['classNetworkDelayBucketCount', 'classNetworkDelayMsec'],
    labels,
    collect: delays('network'),
  }),
  histogram({
    name: 'rmon_rtm_server_delay_seconds',
    help: 'The part of the total delay that was spent waiting for the server.',
    mib: ['classServerDelayBucketCount', 'classServerDelayMsec'],
    labels,
    collect: delays('server'),
  }),
  counter({
    name: 'rmon_rtm_excluded_transactions_total',
    help: 'TCP transactions left out of the delays, because a round-trip time was not known.',
    labels,
    collect: (source, emit) => {
      for (const [label, group] of classesOf(source))
        emit(
          group.reduce((total, { excluded }) => total + excluded, 0),
          [label],
        );
    },
  }),
  counter({
    name: 'rmon_rtm_slow_transactions_total',
    help: "Transactions whose total delay was above the class's threshold.",
    mib: ['classTransactionsAboveTotalDelayThreshold'],
    labels,
    collect: counts(({ overThreshold }) => overThreshold),
  }),
  counter({
    name: 'rmon_rtm_intervals_total',
    help: 'Minutes in which the class had transactions.',
    labels,
    collect: counts(({ intervals }) => intervals),
  }),
  counter({
    name: 'rmon_rtm_failed_intervals_total',
    help: 'Minutes in which the class missed its service level.',
    mib: ['classIntervalsAboveServiceLevelThreshold'],
    labels,
    collect: counts(({ failedIntervals }) => failedIntervals),
  }),
  counter({
    name: 'rmon_rtm_transaction_bytes_total',
    help: 'Octets of the transactions in the delays.',
    mib: ['classTransactionBytes'],
    labels,
    collect: counts(({ octets }) => octets),
  }),
  counter({
    name: 'rmon_rtm_round_trip_seconds_total',
    help: 'The round-trip time between client and server, added once for each transaction.',
    mib: ['classRoundTripTime'],
    labels,
    collect: counts(({ roundTrips }) => toSeconds(roundTrips)),
  }),
  gauge({
    name: 'rmon_rtm_delay_threshold_seconds',
    help: 'The total delay above which a transaction is over threshold.',
    mib: ['classTotalDelayThreshold'],
    labels,
    collect: limits(({ delayThreshold }) => toSeconds(delayThreshold)),
  }),
  gauge({
    name: 'rmon_rtm_service_level_ratio',
    help: "The share of each minute's transactions that must not be over threshold.",
    mib: ['classServiceLevelThreshold'],
    labels,
    collect: limits(({ serviceLevel }) => Number((serviceLevel / 100).toPrecision(12))),
  }),
];
