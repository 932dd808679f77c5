import fc from 'fast-check';
import { Reserve } from '../../src/capture/live/reserve';

const CAPACITY = 1000;

test('batches come out whole and in order, however the ring wraps', () => {
  const steps = fc.array(fc.option(fc.integer({ min: 1, max: 400 }), { freq: 3 }), { size: 'large' });
  const property = fc.property(steps, (lengths) => {
    const reserve = new Reserve(CAPACITY);
    const model: Buffer[] = [];
    const [taken, expected]: (string | undefined)[][] = [[], []];
    lengths.forEach((length, step) => {
      if (length === null) {
        const stored = reserve.take();
        taken.push(stored && reserve.bytes.toString('hex', stored.start, stored.end));
        expected.push(model.shift()?.toString('hex'));
      } else {
        const batch = Buffer.alloc(length, step);
        if (reserve.add(batch, length, 2) || model.length === 0) model.push(batch);
      }
    });
    expect(taken).toEqual(expected);
    expect(reserve.frames).toBe(2 * model.length);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('once full, it takes nothing until a quarter has gone', () => {
  const reserve = new Reserve(CAPACITY);
  const add = () => reserve.add(Buffer.alloc(125), 125, 1);
  expect(Array.from({ length: 9 }, add)).toEqual([...Array(8).fill(true), false]);
  expect([1, 2].map(() => reserve.take() && add())).toEqual([false, true]);
});
