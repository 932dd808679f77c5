import { clientTime } from '../records/account';
import type { Minute } from '../tables/response-time/statistics/minutes';
import { slowestFirst } from '../tables/response-time/statistics/notable';
import { mergeStats, TransactionStats } from '../tables/response-time/statistics/transaction-stats';
import { type Micros, Time, toSeconds } from '../util/time';
import { meanAccount } from './account';
import { delaysOf } from './delays';
import type { Incident } from './incident';
import type { SourceWithIncidents } from './incidents';
import { pageOfArray, type Range, type SourceView } from './listing';
import type { History, Timeline } from './model';
import { inSeconds, timestampSeconds } from './seconds';
import { transactionRow } from './transactions';

/** Calendar times. */
export interface Period {
  readonly start: Micros;
  readonly end: Micros;
}

/** The timeline also shows what led up to the period, and what followed. */
const MARGIN: Micros = 15 * Time.Minute;

function minutesIn({ activity }: SourceView, { start, end }: Period): Minute[] {
  return activity.minutes.all.filter((minute) => minute.start <= end && minute.start + Time.Minute > start);
}

/** Negative if they lie apart. */
function overlapOf(a: Period, b: Period): Micros {
  return Math.min(a.end, b.end) - Math.max(a.start, b.start);
}

/** An incident that only begins as another ends has no place in its story. */
function coincide(a: Period, b: Period): boolean {
  return overlapOf(a, b) >= Math.min(a.end - a.start, b.end - b.start) / 2;
}

function byApplication(minutes: readonly Minute[]): Map<number, Float64Array> {
  const sums = new Map<number, Float64Array>();
  for (const minute of minutes) minute.addTo(sums);
  return sums;
}

function sumOf(applications: Map<number, Float64Array>): Float64Array {
  const sum = new Float64Array(TransactionStats.Length);
  for (const stats of applications.values()) mergeStats(sum, 0, stats, 0);
  return sum;
}

/** A step for each minute from the first to the last, also for the silent ones. */
function timelineOf(minutes: readonly Minute[], now: Micros): Timeline {
  const steps: (Minute | undefined)[] = [];
  for (const minute of minutes) steps[minute.number - minutes[0].number] = minute;
  const sums = Array.from(steps, (minute) => sumOf(byApplication(minute ? [minute] : [])));
  const rate = (field: 'bytes' | 'frames'): number[] =>
    Array.from(steps, (minute) =>
      minute ? minute[field] / Math.min(60, Math.max(1, toSeconds(now - minute.start))) : 0,
    );
  const mean = (read: (sum: Float64Array) => number, count: TransactionStats): (number | null)[] =>
    sums.map((sum) => (sum[count] > 0 ? inSeconds(read(sum) / sum[count]) : null));
  return {
    start_timestamp_seconds: minutes.length > 0 ? timestampSeconds(minutes[0].start) : null,
    step_seconds: 60,
    bytes_per_second: rate('bytes'),
    frames_per_second: rate('frames'),
    network_mean_seconds: mean((sum) => sum[TransactionStats.NetworkSum], TransactionStats.Timed),
    server_mean_seconds: mean((sum) => sum[TransactionStats.ServerSum], TransactionStats.Timed),
    client_mean_seconds: mean(
      (sum) => clientTime(sum.subarray(TransactionStats.FirstPart)),
      TransactionStats.Accounts,
    ),
  };
}

/** What is kept of a period, which may be that of the `chosen` incident. */
export function historyOf(
  view: SourceWithIncidents,
  period: Period,
  range: Range,
  chosen?: Incident,
): History {
  const { source, activity } = view;
  const minutes = minutesIn(view, period);
  const last = minutes.at(-1);
  const { countedUntil } = activity.minutes;
  const applications = byApplication(minutes);
  const rows = [...applications]
    .map(([id, stats]) => delaysOf(source.probe.applications.all[id].name, stats))
    .sort((a, b) => b.slow + b.failed - a.slow - a.failed || b.transactions - a.transactions);
  const incidents = view.incidents
    .all()
    .filter((incident) => (chosen ? coincide(incident, chosen) : overlapOf(incident, period) >= 0))
    .sort(
      (a, b) =>
        Number(b === chosen) - Number(a === chosen) || b.finding.transactions - a.finding.transactions,
    );
  const examples = (chosen ? [chosen] : incidents)
    .flatMap((incident) => incident.examples)
    .filter(({ time }) => time >= period.start && time <= period.end);
  const around = minutesIn(view, { start: period.start - MARGIN, end: period.end + MARGIN });
  return {
    start_timestamp_seconds: minutes.length > 0 ? timestampSeconds(minutes[0].start) : null,
    end_timestamp_seconds: last ? timestampSeconds(Math.min(last.start + Time.Minute, countedUntil)) : null,
    frames: minutes.reduce((sum, { frames }) => sum + frames, 0),
    bytes: minutes.reduce((sum, { bytes }) => sum + bytes, 0),
    account: meanAccount(sumOf(applications)),
    incidents: pageOfArray(incidents, range, ({ row }) => row),
    applications: pageOfArray(rows, range, (row) => row),
    dependencies: chosen?.dependencies ?? null,
    transactions: pageOfArray(examples.sort(slowestFirst), range, (noted) => transactionRow(view, noted)),
    timeline: timelineOf(around, countedUntil),
  };
}
