import fc from 'fast-check';
import { HashRows } from '../../src/store/hash-rows';

test('rows behave as a Map does, through growth, removal and reuse', () => {
  const toggles = fc.array(fc.integer({ min: 0, max: 700 }), { maxLength: 3000, size: 'max' });
  const property = fc.property(toggles, (keys) => {
    const rows = new HashRows(701, 2, 4);
    const model = new Map<number, number>();
    const find = (key: number) => (rows.key.set([key << 20, key % 3]), rows.find());
    for (const key of keys) {
      const slot = find(key);
      if (model.delete(key)) rows.remove(slot);
      else {
        const added = rows.insert();
        // A reused row must start from zero.
        rows.floats[added * 2 + 1] += key;
        model.set(key, added);
      }
    }
    const everyKey = Array.from({ length: 701 }, (_, key) => key);
    expect(everyKey.map(find)).toEqual(everyKey.map((key) => model.get(key) ?? -1));
    expect([...model.values()].map((slot) => rows.floats[slot * 2 + 1])).toEqual([...model.keys()]);
    expect(rows.size).toBe(model.size);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
