import type { Metric, Registry } from 'prom-client';
import type { Collector } from './collector';
import { type FamilyInfo, helpOf } from './family';
import type { Series } from './snapshot';

interface Sample {
  readonly metricName?: string;
  readonly labels: Readonly<Record<string, string | number>>;
  readonly value: number;
}

function samplesOf({ name, labels: names }: FamilyInfo, { labels: values, value }: Series): Sample[] {
  const labels = Object.fromEntries(names.map((label, index) => [label, values[index]]));
  if (typeof value === 'number') return [{ labels, value }];
  let cumulative = 0;
  return [
    ...[...value.layout.exportedBounds, '+Inf'].map((le, bucket) => ({
      metricName: `${name}_bucket`,
      labels: { ...labels, le },
      value: (cumulative += value.counts[bucket]),
    })),
    { metricName: `${name}_sum`, labels, value: value.sum / value.layout.perUnit },
    { metricName: `${name}_count`, labels, value: value.count },
  ];
}

/** prom-client's own classes cannot take a histogram that is already counted, so these stand in for them. */
export function registerFamilies(collector: Collector, registry: Pick<Registry, 'registerMetric'>): void {
  for (const family of collector.families) {
    const metric = {
      // An OpenMetrics registry renames a counter in place.
      name: family.name,
      help: helpOf(family),
      type: family.type,
      aggregator: 'sum',
      get() {
        const { name, help, type, aggregator } = metric;
        const values = collector.seriesOf(family).flatMap((series) => samplesOf(family, series));
        return Promise.resolve({ name, help, type, aggregator, values });
      },
      reset() {},
    };
    registry.registerMetric(metric as unknown as Metric);
  }
}
