import {
  formatBitRate,
  formatBytes,
  formatCount,
  formatDelay,
  formatShare,
  formatSpan,
} from '../../overview/format';
import type { History, SourceOverview } from '../../overview/model';
import { h } from './dom';

/** A live rate is the mean of so many of the timeline's last steps. */
const RATE_STEPS = 5;

export function totalOf(
  { applications }: SourceOverview | History,
  field: 'transactions' | 'slow' | 'failed',
): number {
  return applications.items.reduce((total, row) => total + row[field], 0);
}

function throughput(source: SourceOverview, figures: SourceOverview | History, seconds: number): string[] {
  const isNow = source.live && figures === source;
  const latest = source.timeline.bytes_per_second.slice(-RATE_STEPS);
  const rate = isNow
    ? latest.reduce((mean, each) => mean + each / latest.length, 0)
    : figures.bytes / (seconds || Infinity);
  const speed = source.speed_bytes_per_second;
  return [
    isNow ? 'Throughput' : 'Mean throughput',
    formatBitRate(rate),
    speed ? `${formatShare(rate, speed)} of ${formatBitRate(speed)}` : 'both directions',
  ];
}

/** The row of large numbers under the verdict. */
export function keyFigures(source: SourceOverview, past?: History): HTMLElement[] {
  const figures = past ?? source;
  const seconds = past
    ? (past.end_timestamp_seconds ?? 0) - (past.start_timestamp_seconds ?? 0)
    : source.duration_seconds;
  const dropped = past ? null : source.dropped_frames;
  const requests = totalOf(figures, 'transactions');
  return [
    throughput(source, figures, seconds),
    [
      'Requests',
      formatCount(requests),
      source.window === 'recent' && !past ? 'in the last 30–40 s' : `in ${formatSpan(seconds)}`,
    ],
    [
      'Slow',
      formatShare(totalOf(figures, 'slow'), requests),
      `took over ${formatDelay(source.slow_after_seconds)}`,
    ],
    ['Failed', formatShare(totalOf(figures, 'failed'), requests), 'errors, timeouts, resets'],
    [
      'Captured',
      formatBytes(figures.bytes),
      `${formatCount(figures.frames)} frames${dropped === null ? '' : `, ${formatCount(dropped)} lost`}`,
    ],
  ].map(([label, figure, note]) =>
    h('div', {}, h('dt', {}, label), h('dd', {}, figure), h('dd', { class: 'note' }, note)),
  );
}
