import { type Micros, Time } from './time';

/** Each with its spellings, the longer ones first. */
const UNITS: readonly (readonly [string, Micros])[] = [
  ['microseconds?|usecs?|[uµμ]s', 1],
  ['milliseconds?|msecs?|ms', Time.Millisecond],
  ['seconds?|secs?|s', Time.Second],
  ['minutes?|mins?|m', Time.Minute],
  ['hours?|hrs?|h', Time.Hour],
  ['days?|d', Time.Day],
  ['weeks?|w', 7 * Time.Day],
];
const PART = new RegExp(
  `(\\d+(?:\\.\\d+)?|\\.\\d+) ?(?:${UNITS.map(([names]) => `(${names})`).join('|')})`,
  'g',
);

/** Such as `250ms`, `5 min` or `1h30m`. */
export const DURATION = new RegExp(`^(?:${PART.source} ?)+$`);

/** Takes text that matches DURATION. */
export function parseDuration(text: string): Micros {
  let total = 0;
  for (const [, amount, ...units] of text.matchAll(PART))
    total += Number(amount) * UNITS[units.findIndex(Boolean)][1];
  return Math.round(total);
}
