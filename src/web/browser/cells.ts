import {
  ABSENT,
  formatBytes,
  formatCount,
  formatDelay,
  formatPeriod,
  formatShare,
  formatUtc,
} from '../../overview/format';
import type { ApplicationRow, Delays, Volume } from '../../overview/model';
import type { Column } from './data-table';
import { type Content, h, sized } from './dom';
import { currentPlace, isPast, linkTo, NO_PERIOD, type Place } from './place';

/** The distribution's bars, as powers of two in seconds: from 61 µs and less to over 8 s. */
const enum Power {
  Least = -14,
  Greatest = 4,
}

/** What the cells need to know of the source on show. */
export const shown = { slowAfter: 0, bytes: 0, isUtc: false };

export function formatTime(timestampSeconds: number): string {
  const offset = shown.isUtc ? 0 : new Date(timestampSeconds * 1000).getTimezoneOffset() * 60;
  return formatUtc(timestampSeconds - offset);
}

/** The date is left out while it is today's. */
export function periodInWords(start: number, end: number | null): string {
  const today = formatTime(Date.now() / 1000).slice(0, -8);
  const period = formatPeriod(start, end, formatTime);
  return shown.isUtc ? `${period} UTC` : period.replace(today, '');
}

export function hostColumn<Row>(
  title: string,
  read: (row: Row) => [address: string, name: string | null],
): Column<Row> {
  return { title, value: (row) => read(row).join(' '), show: (row) => named(...read(row)) };
}

export function named(main: Content, name: string | null): Content[] {
  return [main, name && h('span', { class: 'name', title: name }, name)];
}

/** To an application or one of its servers. Their lists are not kept for past periods. */
export function drillDownLink(place: Place): string {
  return linkTo({
    ...(isPast(currentPlace()) && { ...NO_PERIOD, window: 'total' }),
    focus: undefined,
    ...place,
  });
}

export function link(text: string, place: Place): HTMLElement {
  const now = currentPlace();
  const isOpen = now.application === place.application && (!place.server || now.server === place.server);
  return h('a', { href: drillDownLink(place), 'aria-current': String(isOpen) }, text);
}

export function badge(text: string, tone: string): HTMLElement {
  return h('span', { class: `badge ${tone}` }, text);
}

export function textColumn<Row>(title: string, value: (row: Row) => string, kind = ''): Column<Row> {
  return { title, value, class: kind };
}

export function numberColumn<Row>(
  title: string,
  value: (row: Row) => number | null,
  format: (value: number) => string,
  kind = '',
): Column<Row> {
  const show = (row: Row): string => {
    const figure = value(row);
    return figure === null ? ABSENT : format(figure);
  };
  return { title, value, show, class: `number ${kind}` };
}

export function timeColumn<Row extends { timestamp_seconds: number }>(): Column<Row> {
  return {
    title: 'Time',
    value: (row) => row.timestamp_seconds,
    show(row) {
      const time = formatTime(row.timestamp_seconds);
      return h('span', { title: `${time}${shown.isUtc ? ' UTC' : ''}` }, time.slice(-8));
    },
  };
}

/** Marks the share once it is large enough to matter. */
export function shareColumn(title: string, field: 'slow' | 'failed'): Column<Delays> {
  return {
    title,
    class: 'number',
    value: (row) => row[field] / (row.transactions || 1),
    show(row) {
      const tone = row[field] === 0 ? 'quiet' : row[field] >= row.transactions / 20 ? `badge ${field}` : '';
      const hint = `${formatCount(row[field])} of ${formatCount(row.transactions)}`;
      return h('span', { class: tone, title: hint }, formatShare(row[field], row.transactions));
    },
  };
}

export const DISTRIBUTION: Column<ApplicationRow> = {
  title: 'Distribution',
  hint: 'Response times. Each bar is twice as slow as the one before, from 61 µs to over 8 s',
  class: 'optional',
  value: (row) => row.response_mean_seconds,
  show({ response_buckets: buckets, response_min_seconds: min, response_max_seconds: max }) {
    if (buckets.length === 0) return h('span', { class: 'quiet' }, ABSENT);
    const counts = new Array<number>(Power.Greatest - Power.Least + 1).fill(0);
    for (const { upper_seconds: upper, count } of buckets)
      counts[Math.min(Math.max(Math.round(Math.log2(upper)), Power.Least), Power.Greatest) - Power.Least] +=
        count;
    const bars = counts.map((count, bar) => {
      const isSlow = 2 ** (bar + Power.Least - 1) >= shown.slowAfter;
      return sized(count === 0 ? 'none' : isSlow ? 'late' : '', 'height', count / Math.max(...counts));
    });
    const label = `From ${formatDelay(min)} to ${formatDelay(max)}`;
    return h('span', { class: 'spark', role: 'img', 'aria-label': label, title: label }, ...bars);
  },
};

export const BYTES: Column<Volume> = numberColumn('Bytes', (row) => row.bytes, formatBytes);

export const LINK_SHARE: Column<Volume> = {
  title: 'Share of link',
  class: 'optional',
  value: (row) => row.bytes,
  show: ({ bytes }) =>
    h(
      'span',
      { class: 'split' },
      h('span', { class: 'bar' }, sized('volume', 'width', Math.min(1, bytes / shown.bytes))),
      h('span', {}, formatShare(Math.min(bytes, shown.bytes), shown.bytes)),
    ),
};
