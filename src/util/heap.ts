import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const CHECK_MS = 500;
/** The heaps of ordinary traffic stay below this, their young generations included. At this size they may double. */
const LARGE_HEAP_BYTES = 80 * 2 ** 20;
const LEAST_PERCENT = 10;
/** As the value of `--heap-growing-percent`, it leaves the growth to V8. */
const UNLIMITED = 0;

/** The heaps of the worker threads, by thread id. The setting below is one for the whole process. */
export const workerHeaps = new Map<number, number>();

/** Reports the bytes that this thread's heap has in use, now and then. */
export function watchHeap(report: (bytes: number) => void): void {
  setInterval(() => report(getHeapStatistics().used_heap_size), CHECK_MS).unref();
}

/**
 * V8 lets garbage grow to several times the live heap, which under a flood would be most of the memory. A limit
 * makes it collect more often, so only a large heap gets one: the larger the heap, the tighter.
 */
export function limitGarbage(): void {
  let current = UNLIMITED;
  watchHeap((own) => {
    const used = [...workerHeaps.values()].reduce((total, bytes) => total + bytes, own);
    const percent =
      used < LARGE_HEAP_BYTES
        ? UNLIMITED
        : Math.max(LEAST_PERCENT, Math.round(100 * (LARGE_HEAP_BYTES / used) ** 2));
    if (percent !== current) setFlagsFromString(`--heap-growing-percent=${(current = percent)}`);
  });
}
