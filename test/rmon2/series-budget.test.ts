import fc from 'fast-check';
import type { CaptureKind } from '../../src/capture/capture-source';
import { MULTIPLIERS } from '../../src/store/hash';
import { SeriesBudget } from '../../src/store/series-budget';
import { Clock } from '../../src/util/clock';
import { Time } from '../../src/util/time';

function budgetOf(capacity: number, pinned: number[] = [], kind: CaptureKind = 'interface') {
  const clock = new Clock();
  const pins = ([key]: Int32Array) => pinned.includes(key);
  const budget = new SeriesBudget<{ label: string; total: number }>(
    {
      name: 'test',
      keyWords: 1,
      create: (key) => ({ label: String(key?.[0] ?? 'other'), total: 0 }),
      merge: (other, leaving) => (other.total += leaving.total),
    },
    { clock, kind },
    capacity,
    pins,
  );
  return {
    budget,
    resize: (size: number) => budget.configure(size, pins),
    wait: (duration: number) => clock.advanceTo(clock.now + duration),
    count(key: number, amount: number) {
      budget.key[0] = key;
      budget.seriesFor(amount).total += amount;
    },
    scrape() {
      const values = new Map<string, number>();
      budget.expire();
      budget.forEach(({ label, total }) => {
        if (values.has(label)) throw new Error(`${label} has two series`);
        values.set(label, total);
      });
      return values;
    },
  };
}

test('no series falls between scrapes under five minutes apart, and series plus other are the total', () => {
  const step = fc.record({
    counts: fc.array(fc.tuple(fc.nat(12), fc.nat(24)), { maxLength: 12 }),
    capacities: fc.oneof(fc.constant([]), fc.array(fc.nat(6), { maxLength: 2 })),
    seconds: fc.integer({ min: 0, max: 290 }),
    quietScrapes: fc.constantFrom(0, 0, 0, 25),
  });
  let evictions = 0;
  fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 40 }), (steps) => {
      const { budget, count, wait, scrape, resize } = budgetOf(4, [0]);
      // Two scrapers take turns, as in a redundant pair, and neither sees what the other did.
      const seen = [scrape(), scrape()];
      let [total, turn] = [0, 0];
      const check = () => {
        const now = scrape();
        const fallen = [...now].filter(([label, value]) => value < (seen[turn].get(label) ?? 0));
        if (fallen.length > 0) throw new Error(`fell: ${fallen.join(' ')}`);
        if ([...now.values()].reduce((a, b) => a + b) !== total) throw new Error('the sum is wrong');
        if (now.size > budget.capacity + 1) throw new Error('over budget');
        seen[turn] = now;
        turn = 1 - turn;
      };
      for (const { counts, capacities, seconds, quietScrapes } of steps) {
        capacities.forEach(resize);
        for (const [key, power] of counts) {
          count(key, 2 ** power);
          total += 2 ** power;
        }
        wait((seconds / 2) * Time.Second);
        check();
        for (let i = 0; i < 2 * quietScrapes; i++) {
          wait(2 * Time.Minute);
          check();
        }
      }
      evictions += budget.evictions;
    }),
    { seed: 4, numRuns: 150 },
  );
  expect(evictions).toBeGreaterThan(100);
});

test('keys of about the same weight do not take turns', () => {
  const { budget, count, wait } = budgetOf(10);
  for (let second = 0; second < 3600; second++) {
    for (let key = 0; key < 30; key++) count(key, 100 + ((key * 7 + second) % 40));
    wait(Time.Second);
  }
  expect(budget.evictions).toBe(0);
});

test('a key three times as heavy gains a series in time, and a far heavier one at once', () => {
  const { count, wait, scrape } = budgetOf(3);
  for (let second = 0; second < 2400; second++) {
    for (const key of [1, 2, 3]) count(key, 100);
    if (second >= 600) count(4, 300);
    wait(Time.Second);
  }
  expect(scrape().has('4')).toBe(true);
  count(5, 1e9);
  expect(scrape().get('5')).toBe(1e9);
});

test('hourly traffic keeps its series, idle series expire, and pinned ones stay', () => {
  const { count, wait, scrape } = budgetOf(3, [9]);
  for (const key of [1, 2, 3, 9]) count(key, key === 3 ? 5 : 10);
  for (let hour = 0; hour < 2; hour++) {
    wait(61 * Time.Minute);
    scrape();
    count(1, 10);
  }
  expect(Object.fromEntries(scrape())).toEqual({ 1: 30, 9: 10, other: 15 });
});

test('a file gives the same keys a series, whatever the hash seed of the process', () => {
  const run = () => {
    const { count, wait, scrape } = budgetOf(20, [], 'file');
    for (let step = 0; step < 40_000; step++) {
      const key = (step * 7919) % 5000;
      count(key, 1 + (key % 100));
      wait(Time.Millisecond);
    }
    return scrape();
  };
  const first = run();
  const seed = MULTIPLIERS.slice();
  try {
    MULTIPLIERS.reverse();
    expect(run()).toEqual(first);
  } finally {
    MULTIPLIERS.set(seed);
  }
});
