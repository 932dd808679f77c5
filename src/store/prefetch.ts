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
