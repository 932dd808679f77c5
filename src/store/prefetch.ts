// JavaScript has no prefetch instruction, but a processor overlaps loads that do not depend on each other.
// A short loop that reads a word of many rows fetches them several times faster than using them in turn.

export const enum CacheLine {
  Words = 16,
}

/** Enough rows for their loads to overlap, and few enough to stay in the first-level cache. */
export const PREFETCH_RUN = 64;

const sink = new Int32Array(1);

/** Takes what such a loop has read, so that the compiler cannot drop the loop. */
export function keep(loaded: number): void {
  sink[0] = loaded;
}

/** A number made of a word from each cache line of a row of doubles. */
export function loadDoubles(floats: Float64Array, start: number, length: number): number {
  let sum = floats[start + length - 1];
  for (let offset = 0; offset < length - 1; offset += CacheLine.Words / 2) sum += floats[start + offset];
  return sum | 0;
}

/** Fetches the rows whose first words are at `starts[0]` to `starts[count - 1]`. */
export function prefetchRows(words: Int32Array, starts: Int32Array, count: number, rowWords: number): void {
  let loaded = 0;
  for (let i = 0; i < count; i++) loaded ^= words[starts[i] + rowWords - 1];
  for (let offset = 0; offset < rowWords - 1; offset += CacheLine.Words)
    for (let i = 0; i < count; i++) loaded ^= words[starts[i] + offset];
  keep(loaded);
}
