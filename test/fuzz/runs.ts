import { Random } from '../../src/synthetic';

// `npm run fuzz` sets both. Without them, each fuzzer makes the same short run every time.
const SEED = process.env.FUZZ_SEED === undefined ? undefined : Number(process.env.FUZZ_SEED);
const LONG_MS = Number(process.env.FUZZ_SECONDS ?? 0) * 1000;
/** No input here is larger than a megabyte, so one that takes this much CPU has found a loop. */
const SLOWEST_RUN_MS = 10_000;

/** For fast-check. */
export function fuzzOptions(seed: number, numRuns: number) {
  const length = LONG_MS > 0 ? { numRuns: 1e9, interruptAfterTimeLimit: LONG_MS } : { numRuns };
  return { seed: SEED ?? seed, ...length };
}

/** For a sample that has to be drawn beforehand. */
export function sampleOptions(seed: number, numRuns: number) {
  return { seed: SEED ?? seed, numRuns: numRuns * Math.max(1, LONG_MS / 1000) };
}

/** Makes each run from a seed of its own, which a failure names. Returns how many there were. */
export async function fuzz(shortRuns: number, run: (random: Random) => unknown) {
  const end = performance.now() + LONG_MS;
  let runs = 0;
  for (; runs < shortRuns || performance.now() < end; runs++) {
    const seed = (SEED ?? 1) + runs;
    const before = process.cpuUsage();
    try {
      await run(new Random(seed));
      expect(process.cpuUsage(before).user / 1000).toBeLessThan(SLOWEST_RUN_MS);
    } catch (error) {
      throw new Error(`run ${runs} failed; FUZZ_SEED=${seed} makes it the first`, { cause: error });
    }
  }
  if (LONG_MS > 0) process.stderr.write(`${runs} runs: ${expect.getState().currentTestName}\n`);
  return runs;
}

export function times<T>(count: number, make: (index: number) => T) {
  return Array.from({ length: count }, (_, index) => make(index));
}
