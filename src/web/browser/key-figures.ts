import {
  formatBitRate,
  formatBytes,
  formatCount,
  formatDelay,
  formatShare,
  formatSpan,
} from '../../overview/format';
import type { SourceOverview } from '../../overview/model';
import { h } from './dom';

/** A live rate is the mean of so many of the timeline's last steps. */
const RATE_STEPS = 5;

export function totalOf({ applications }: SourceOverview, field: 'transactions' | 'slow' | 'failed'): number {
  return applications.items.reduce((total, row) => total + row[field], 0);
}

/** The row of large numbers under the verdict. */
export function keyFigures(source: SourceOverview): HTMLElement[] {
  const { live, timeline, duration_seconds: duration, dropped_frames: dropped } = source;
  const latest = timeline.bytes_per_second.slice(-RATE_STEPS);
  const rate = live
    ? latest.reduce((mean, each) => mean + each / latest.length, 0)
    : source.bytes / (duration || Infinity);
  const speed = source.speed_bytes_per_second;
  const requests = totalOf(source, 'transactions');
  return [
    [
      live ? 'Throughput' : 'Mean throughput',
      formatBitRate(rate),
      speed ? `${formatShare(rate, speed)} of ${formatBitRate(speed)}` : 'both directions',
    ],
    [
      'Requests',
      formatCount(requests),
      source.window === 'recent' ? 'in the last 30–40 s' : `in ${formatSpan(duration)}`,
    ],
    [
      'Slow',
      formatShare(totalOf(source, 'slow'), requests),
      `took over ${formatDelay(source.slow_after_seconds)}`,
    ],
    ['Failed', formatShare(totalOf(source, 'failed'), requests), 'errors, timeouts, resets'],
    [
      'Captured',
      formatBytes(source.bytes),
      `${formatCount(source.frames)} frames${dropped === null ? '' : `, ${formatCount(dropped)} lost`}`,
    ],
  ].map(([label, figure, note]) =>
    h('div', {}, h('dt', {}, label), h('dd', {}, figure), h('dd', { class: 'note' }, note)),
  );
}
