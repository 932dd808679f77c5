import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const CHECK_MS = 500;
/** A heap of this size may double. */
const DOUBLING_BYTES = 46 * 2 ** 20;
const [LEAST_PERCENT, MOST_PERCENT] = [6, 150];

/** The heaps of the worker threads, by thread id. The setting below is one for the whole process. */
export const workerHeaps = new Map<number, number>();

/** Reports the bytes that this thread's heap has in use, now and then. */
export function watchHeap(report: (bytes: number) => void): void {
  setInterval(() => report(getHeapStatistics().used_heap_size), CHECK_MS).unref();
}

/**
 * V8 lets garbage grow in proportion to the live heap. Its own proportion is most of the memory under
 * a flood, and a small one has it collect all the time otherwise, so the larger the heap, the less it gets.
 */
export function limitGarbage(): void {
  let current = 0;
  // The young generation would grow to 48 MB in a flood, for little gain. Starting a worker undoes this.
  setFlagsFromString('--semi-space-growth-factor=1');
  watchHeap((own) => {
    const used = [...workerHeaps.values()].reduce((total, bytes) => total + bytes, own);
    const wanted = 100 * (DOUBLING_BYTES / used) ** 2;
    const percent = Math.round(Math.min(MOST_PERCENT, Math.max(LEAST_PERCENT, wanted)));
    if (percent !== current) setFlagsFromString(`--heap-growing-percent=${(current = percent)}`);
  });
}
