/** Both ends belong to it. */
export interface NumberRange {
  readonly first: number;
  readonly last: number;
}

/** `80` or `8000-8100`. Firewalls also write a colon or two dots, and documents an en dash. */
export const NUMBER_RANGE = /^(\d+)(?: ?(?:[-:–]|\.\.) ?(\d+))?$/;

export function parseRange(text: string, least: number, most: number): NumberRange | undefined {
  const [, from, to = from] = NUMBER_RANGE.exec(text) ?? [];
  const [first, last] = [Number(from), Number(to)];
  return least <= first && first <= last && last <= most ? { first, last } : undefined;
}

export function numbersIn(ranges: readonly NumberRange[]): number[] {
  return ranges.flatMap(({ first, last }) => Array.from({ length: last - first + 1 }, (_, at) => first + at));
}

export function isInRanges(ranges: readonly NumberRange[], value: number): boolean {
  for (const { first, last } of ranges) if (value >= first && value <= last) return true;
  return false;
}
