import { allFamilies } from '../../src/cli/catalogue';
import { otelNamesOf } from '../../src/metrics/otel-names';

const repeated = (names: readonly string[]) => names.filter((name, index) => names.indexOf(name) !== index);

test('no two families share a Prometheus series name', () => {
  const names = allFamilies.flatMap(({ name, type }) =>
    // OpenMetrics names a counter's family without its _total.
    type === 'histogram'
      ? ['', '_bucket', '_sum', '_count'].map((end) => name + end)
      : name.replace(/_total$/, ''),
  );
  expect(repeated(names)).toEqual([]);
});

test('no two families share an OTLP name, and no two labels of one family an attribute', () => {
  const all = allFamilies.map(otelNamesOf);
  expect(repeated(all.map(({ name }) => name))).toEqual([]);
  expect(all.filter(({ attributes }) => repeated(attributes).length > 0)).toEqual([]);
});

test('names and labels are ones that Prometheus takes and does not set itself', () => {
  const isUsable = (label: string) => /^(?!(le|job|instance)$)[a-z][a-z0-9_]*$/.test(label);
  expect(
    allFamilies.filter(({ name, labels }) => !/^rmon_[a-z0-9_]+$/.test(name) || !labels.every(isUsable)),
  ).toEqual([]);
});
