import type { Source } from '../../../engine/source';
import { Outcome, OUTCOME_NAMES } from '../../../records/outcome';
import { ApmExceptions, ExceptionCounts } from '../../../tables/response-time/apm/exceptions';
import { type FilterCounts, FilterStats } from '../../../tables/response-time/apm/filter-stats';
import type { ApplicationStats } from '../../../tables/response-time/statistics/application-stats';
import { ApplicationTable } from '../../../tables/response-time/statistics/application-table';
import { mayUseTcp } from '../../../tables/response-time/statistics/known-applications';
import { OTHER } from '../../../tables/response-time/statistics/service-quota';
import { TransactionStats } from '../../../tables/response-time/statistics/transaction-stats';
import { grouped } from '../../../util/grouped';
import { type Emit, type Family, familyGroup } from '../../family';
import { type Collect, countsOf, histogramsOf } from './by-application';

const { counter, histogram } = familyGroup<Source>('apm');

const ANY_FAILURES = [Outcome.ServerError, Outcome.Timeout];
const TCP_FAILURES = [
  ...ANY_FAILURES,
  Outcome.Aborted,
  Outcome.Refused,
  Outcome.Unanswered,
  Outcome.Undelivered,
];

function byOutcome({ outcomes }: ApplicationStats, listed: readonly Outcome[]): Record<string, number> {
  return Object.fromEntries(listed.map((outcome) => [OUTCOME_NAMES[outcome], outcomes[outcome]]));
}

function failuresOf(stats: ApplicationStats): Record<string, number> {
  const { application, clientErrors, outcomes } = stats;
  const listed = TCP_FAILURES.filter(
    (outcome) => mayUseTcp(application) || ANY_FAILURES.includes(outcome) || outcomes[outcome] > 0,
  );
  const hasClientErrors = clientErrors > 0 || application.name.startsWith('http');
  return { ...byOutcome(stats, listed), ...(hasClientErrors && { client_error: clientErrors }) };
}

function collectOperations(source: Source, emit: Emit<number>): void {
  for (const { application, operations, otherOperations } of source.table(ApplicationTable).all) {
    const rest = otherOperations > 0 ? [{ operation: OTHER, status: OTHER, count: otherOperations }] : [];
    const labelled = [...operations, ...rest].map(({ operation, status, count }) => ({
      labels: [application.name, operation || 'none', status || 'none'],
      count,
    }));
    for (const same of grouped(labelled, ({ labels }) => labels.join('\n')).values())
      emit(
        same.reduce((total, { count }) => total + count, 0),
        same[0].labels,
      );
  }
}

function byFilter<Value>(read: (counts: FilterCounts) => Value): Collect<Value> {
  return (source, emit) => {
    for (const counts of source.table(FilterStats).all)
      emit(read(counts), [counts.name], Math.max(counts.startTime, counts.responsiveness.createdAt));
  };
}

/** Nothing is exported until there is an exception row. */
function exceptionsOf(source: Source): ExceptionCounts | undefined {
  const counts = source.table(ExceptionCounts);
  const isInUse =
    counts.responsiveness + counts.unsuccessful > 0 || source.probe.shared(ApmExceptions).all.length > 0;
  return isInUse ? counts : undefined;
}

export const apmFamilies: readonly Family<Source>[] = [
  counter({
    name: 'rmon_apm_transactions_total',
    help: 'Transactions that succeeded or failed.',
    mib: ['apmReportTransactionCount'],
    labels: ['application'],
    collect: countsOf((row) => row.stats()[TransactionStats.Transactions]),
  }),
  counter({
    name: 'rmon_apm_failed_transactions_total',
    help: 'Transactions that failed.',
    mib: ['apmReportSuccessfulTransactions'],
    labels: ['application'],
    collect: countsOf((row) => row.stats()[TransactionStats.Failed]),
  }),
  counter({
    name: 'rmon_apm_failures_total',
    help: 'Failed transactions by reason.',
    labels: ['application', 'reason'],
    collect: countsOf(failuresOf),
  }),
  counter({
    name: 'rmon_apm_unmeasured_transactions_total',
    help: 'Transactions whose end the probe did not see: it lost track (abandoned), or the capture ended (unfinished).',
    labels: ['application', 'reason'],
    collect: countsOf((stats) => byOutcome(stats, [Outcome.Abandoned, Outcome.Unfinished])),
  }),
  counter({
    name: 'rmon_apm_operations_total',
    help: "Transactions by the protocol's operation and status, such as GET and 2xx.",
    labels: ['application', 'operation', 'status'],
    collect: collectOperations,
  }),
  histogram({
    name: 'rmon_apm_responsiveness_seconds',
    help: 'Time from the first packet of a request to the last packet of its response, if it succeeded.',
    mib: ['apmReportResponsivenessMean', 'apmReportResponsivenessB1', 'apmReportResponsivenessB7'],
    labels: ['application'],
    collect: histogramsOf(
      ({ responsiveness }) => responsiveness,
      ({ application }) => application.name !== 'rtp',
    ),
  }),
  histogram({
    name: 'rmon_apm_throughput_bytes_per_second',
    help: 'Octets of a successful TCP transaction over the time that it took.',
    mib: ['apmReportResponsivenessMean'],
    labels: ['application'],
    collect: histogramsOf(
      ({ throughput }) => throughput,
      ({ application }) => mayUseTcp(application),
    ),
  }),
  histogram({
    name: 'rmon_apm_streaming_loss_ratio',
    help: 'The share of a finished RTP stream that was lost.',
    mib: ['apmReportResponsivenessMean'],
    labels: ['application'],
    collect: histogramsOf(
      ({ streaming }) => streaming,
      ({ streaming }) => streaming.count > 0,
    ),
  }),
  counter({
    name: 'rmon_apm_filter_transactions_total',
    help: 'Transactions that matched an HTTP filter. They count under their application too.',
    mib: ['apmReportTransactionCount'],
    labels: ['filter'],
    collect: byFilter(({ transactions }) => transactions),
  }),
  counter({
    name: 'rmon_apm_filter_failed_transactions_total',
    help: 'Failed transactions that matched an HTTP filter.',
    mib: ['apmReportSuccessfulTransactions'],
    labels: ['filter'],
    collect: byFilter(({ failed }) => failed),
  }),
  histogram({
    name: 'rmon_apm_filter_responsiveness_seconds',
    help: 'Time taken by the successful transactions that matched an HTTP filter.',
    mib: ['apmReportResponsivenessMean'],
    labels: ['filter'],
    collect: byFilter(({ responsiveness }) => responsiveness),
  }),
  counter({
    name: 'rmon_apm_exceptions_total',
    help: 'Transactions that crossed the threshold of an exception row, or failed under one.',
    mib: ['apmExceptionResponsivenessEvents', 'apmExceptionUnsuccessfulEvents'],
    labels: ['kind'],
    collect: (source, emit) => {
      const counts = exceptionsOf(source);
      if (counts) for (const kind of ['responsiveness', 'unsuccessful'] as const) emit(counts[kind], [kind]);
    },
  }),
  counter({
    name: 'rmon_apm_suppressed_notifications_total',
    help: 'Exceptions that the rate limit kept from being sent.',
    mib: ['apmNotificationMaxRate'],
    collect: (source, emit) => {
      const counts = exceptionsOf(source);
      if (counts) emit(counts.suppressed);
    },
  }),
];
