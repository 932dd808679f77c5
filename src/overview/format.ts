// Figures as people read them, in the terminal and the browser alike. It avoids Intl, which is slow to load.

export const ABSENT = '-';

export const REDACTED = 'Redacted: the addresses are not the real ones, and names and paths are left out.';

function scaled(value: number, units: readonly string[]): string {
  let unit = 0;
  for (; value >= 999.5 && unit < units.length - 1; unit++) value /= 1000;
  return `${value >= 999.5 ? Math.round(value) : Number(value.toPrecision(3))} ${units[unit]}`;
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatDelay(seconds: number | null): string {
  return seconds === null ? ABSENT : seconds === 0 ? '0' : scaled(seconds * 1e6, ['µs', 'ms', 's']);
}

export function formatSpan(seconds: number): string {
  if (seconds < 60) return formatDelay(seconds);
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  const hours = Math.floor(minutes / 60);
  return hours < 48 ? `${hours} h ${minutes % 60} min` : `${Math.floor(hours / 24)} days`;
}

export function formatBytes(bytes: number): string {
  return scaled(bytes, ['B', 'kB', 'MB', 'GB', 'TB', 'PB']);
}

export function formatBitRate(bytesPerSecond: number): string {
  return scaled(bytesPerSecond * 8, ['bit/s', 'kbit/s', 'Mbit/s', 'Gbit/s']);
}

export function formatRate(perSecond: number): string {
  const [rate, unit] =
    perSecond >= 1
      ? [perSecond, 's']
      : perSecond >= 1 / 60
        ? [perSecond * 60, 'min']
        : [perSecond * 3600, 'h'];
  return `${rate >= 10 ? formatCount(rate) : Number(rate.toPrecision(2))}/${unit}`;
}

export function formatShare(part: number, whole: number): string {
  if (whole === 0) return ABSENT;
  const percent = (100 * part) / whole;
  return percent > 0 && percent < 0.1 ? '<0.1%' : `${Number(percent.toFixed(percent < 10 ? 1 : 0))}%`;
}

export function formatUtc(timestampSeconds: number): string {
  const date = new Date(timestampSeconds * 1000);
  return Number.isNaN(date.getTime()) ? ABSENT : date.toISOString().replace(/T(.{8}).*/, ' $1');
}

/** The end repeats the date only if that differs. */
export function formatPeriod(
  start: number,
  end: number | null,
  format: (timestampSeconds: number) => string,
): string {
  const from = format(start);
  return end === null ? `Since ${from}` : `${from} to ${format(end).replace(from.slice(0, -8), '')}`;
}

export function formatEndpoint(address: string, port: number): string {
  return port === 0 ? address : `${address.includes(':') ? `[${address}]` : address}:${port}`;
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** As in "a, b and c". */
export function listed(words: readonly string[]): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} and ${words.at(-1)}`;
}
