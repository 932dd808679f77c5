import fc from 'fast-check';
import { Histogram, HistogramLayout } from '../../src/store/histogram';

const classic = new HistogramLayout([1000, 100, 100, 10_000], { perUnit: 1e6 });
const fine = new HistogramLayout([100, 1000], { perUnit: 1e6, exponential: true, exemplars: true });
const latencies = fc.array(fc.integer({ min: 2, max: 3_600_000_000 }), { minLength: 1, maxLength: 300 });

function filled(layout: HistogramLayout, values: number[]) {
  const histogram = new Histogram(layout);
  values.forEach((value) => histogram.observe(value));
  return histogram;
}

test('a value on a bound belongs to the bucket below it', () => {
  const histogram = filled(classic, [0, 100, 100.5, 10_000, 10_001]);
  expect(classic.exportedBounds).toEqual([0.0001, 0.001, 0.01]);
  expect(histogram).toMatchObject({ counts: [2, 1, 1, 1], count: 5, sum: 20_201.5 });
});

test('with exponential buckets any quantile is within 5% of the true one', () => {
  const property = fc.property(latencies, fc.constantFrom(0.5, 0.9, 0.99), (values, fraction) => {
    const exact = values.toSorted((a, b) => a - b)[Math.ceil(fraction * values.length) - 1];
    const estimate = filled(fine, values).exponential!.valueAtRank(fraction * values.length) * 1e6;
    expect(Math.abs(estimate / exact - 1)).toBeLessThan(0.05);
  });
  fc.assert(property, { seed: 1 });
});

test('adding equals observing both, and what came since a copy is the rest', () => {
  const property = fc.property(latencies, latencies, (first, second) => {
    const earlier = filled(fine, first);
    const sum = earlier.copy().add(filled(fine, second));
    expect(sum).toEqual(filled(fine, [...first, ...second]));
    expect(sum.since(earlier).counts).toEqual(filled(fine, second).counts);
    expect(sum.since(earlier).exponential!.counts.reduce((a, b) => a + b)).toBe(second.length);
  });
  fc.assert(property, { seed: 2, numRuns: 30 });
});

test('extreme values cannot grow the exponential buckets without bound', () => {
  const { zeroCount, counts } = filled(fine, [0, 1e-300, 1, 1e300]).exponential!;
  expect(zeroCount).toBe(2);
  expect(counts.length).toBeLessThanOrEqual(832);
});

test('each bucket keeps its latest exemplar, and only when asked to', () => {
  const [traced, plain] = [filled(fine, []), filled(classic, [])];
  for (const histogram of [traced, plain]) {
    histogram.noteExemplar(500, 'old', 1);
    histogram.noteExemplar(600, 'new', 2);
  }
  expect(traced.exemplars).toEqual([undefined, { traceId: 'new', value: 600, time: 2 }, undefined]);
  expect(plain.exemplars).toBeUndefined();
});

test('a value of any size goes to the first bucket whose bound it does not exceed', () => {
  const magnitude = fc.tuple(fc.integer({ min: -4, max: 40 }), fc.constantFrom(0, 1, 1.25, 2 - 1e-9));
  const values = fc.array(magnitude.map(([power, factor]) => factor * 2 ** power));
  const property = fc.property(values, values, (bounds, observed) => {
    const layout = new HistogramLayout(bounds);
    expect(observed.map((value) => layout.bucketOf(value))).toEqual(
      observed.map((value) => new Set(bounds.filter((bound) => bound < value)).size),
    );
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});
