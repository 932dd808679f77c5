import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const CHECK_MS = 500;
const GARBAGE_BYTES = 32 * 2 ** 20;
const [LEAST_PERCENT, MOST_PERCENT] = [15, 150];

/**
 * V8 lets garbage grow in proportion to the live heap. Its own proportion is most of the memory under
 * a flood, and a small one has it collect all the time otherwise, so this keeps to an amount instead.
 */
export function limitGarbage(): void {
  let current = 0;
  const adjust = (): void => {
    const wanted = (100 * GARBAGE_BYTES) / getHeapStatistics().used_heap_size;
    const percent = Math.round(Math.min(MOST_PERCENT, Math.max(LEAST_PERCENT, wanted)));
    if (percent !== current) setFlagsFromString(`--heap-growing-percent=${(current = percent)}`);
  };
  setInterval(adjust, CHECK_MS).unref();
}
