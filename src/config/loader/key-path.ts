import { printable } from '../../util/text';

/** The way from the top of a file to one value, such as `['alarms', 2, 'interval']`. */
export type KeyPath = readonly PropertyKey[];

const LONGEST_KEY = 64;

/** A key as messages show it. Typing `name:secret` makes the value part of the key, so that part is cut. */
export function showKey(key: PropertyKey): string {
  const text = String(key);
  const shown = text.replace(/(?<=.[:=\s]).*/s, '').slice(0, LONGEST_KEY);
  const visible = printable(shown).replace(/\u00a0/g, '\\u00a0');
  return shown === text ? visible : `${visible}…`;
}

export function showPath(path: KeyPath): string {
  return path
    .map((key, depth) => (typeof key === 'number' ? `[${key}]` : `${depth > 0 ? '.' : ''}${showKey(key)}`))
    .join('');
}
