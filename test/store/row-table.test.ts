import fc from 'fast-check';
import { heaviest } from '../../src/store/heaviest';
import { RowTable } from '../../src/store/row-table';
import { Time } from '../../src/util/time';

const makeTable = (capacity: number) => new RowTable({ name: 'test', keyWords: 1, counters: 1 }, capacity);

function count(table: RowTable, key: number, time: number, frames = 1) {
  table.key[0] = key;
  const slot = table.touch(time, frames);
  if (slot >= 0) table.floats[table.countersAt(slot)] += frames;
  return slot;
}

function countOf(table: RowTable, key: number) {
  table.key[0] = key;
  const slot = table.find();
  return slot < 0 ? undefined : table.counter(slot, 0);
}

describe('a bounded row table', () => {
  test('keeps steady rows through a scan of a million keys, and admits a heavy newcomer', () => {
    const table = makeTable(1000);
    const steady = Array.from({ length: 500 }, (_, key) => key);
    for (const key of steady) count(table, key, 0);
    for (let second = 1; second <= 10; second++) {
      for (const key of steady) count(table, key, second * Time.Second);
      if (second > 5) count(table, -1, second * Time.Second, 100);
      for (let key = 0; key < 100_000; key++) count(table, second * 100_000 + key, second * Time.Second);
    }
    expect(steady.filter((key) => countOf(table, key) !== 11)).toEqual([]);
    expect(countOf(table, -1)).toBe(500);
    expect(table).toMatchObject({ size: 1000, inserts: 1_000_501, deletes: 999_501, evictions: 999_501 });
  });

  test('gives the room of busy rows away once they are idle', () => {
    const table = makeTable(16);
    for (let key = 0; key < 16; key++) count(table, key, 0, 1000);
    for (let key = 100; key < 200; key++) count(table, key, Time.Hour);
    expect(heaviest(table, 1, (slot) => table.counter(slot, 0) - 1)).toEqual([]);
  });

  test('agrees with a map, through any counting and resizing', () => {
    const step = fc.record({
      key: fc.nat(30),
      frames: fc.integer({ min: 1, max: 300 }),
      capacity: fc.option(fc.nat(24), { freq: 2 }),
    });
    const property = fc.property(
      fc.array(
        fc.oneof(
          step,
          step.map((each) => ({ ...each, capacity: null })),
        ),
        { maxLength: 200, size: 'max' },
      ),
      (steps) => {
        const table = makeTable(3);
        const model = new Map<number, { slot: number; frames: number }>();
        table.onRemove = (slot) => model.delete(table.ints[table.keyAt(slot)]);
        steps.forEach(({ key, frames, capacity }, time) => {
          if (capacity !== null) table.resize(capacity, time);
          const slot = count(table, key, time, frames);
          if (slot >= 0)
            model.set(key, {
              slot: model.get(key)?.slot ?? slot,
              frames: (model.get(key)?.frames ?? 0) + frames,
            });
        });
        expect([table.size, table.inserts - table.deletes]).toEqual([model.size, model.size]);
        expect(table.size).toBeLessThanOrEqual(table.capacity);
        for (const [key, { slot, frames }] of model)
          expect([countOf(table, key), table.counter(slot, 0)]).toEqual([frames, frames]);
        const weigh = (slot: number) => table.counter(slot, 0);
        const sorted = [...model.values()].map(({ frames }) => frames).sort((a, b) => b - a);
        expect(heaviest(table, 3, weigh).map(weigh)).toEqual(sorted.slice(0, 3));
      },
    );
    fc.assert(property, { seed: 2819, numRuns: 100 });
  });
});
