import { type Attributes, ValueType } from '@opentelemetry/api';
import type { Resource } from '@opentelemetry/resources';
import {
  AggregationTemporality,
  type DataPoint,
  DataPointType,
  type ExponentialHistogram,
  type Histogram as ExplicitHistogram,
  type MetricData,
  type ResourceMetrics,
} from '@opentelemetry/sdk-metrics';
import { type FamilyInfo, helpOf } from '../metrics/family';
import { attributeValueOf, otelNamesOf } from '../metrics/otel-names';
import { Exponential, type Histogram } from '../metrics/snapshot';
import type { Micros } from '../util/time';
import type { Account } from './delivery-state';
import { hrTimeOf, SCOPE } from './sdk';
import type { Style } from './settings';

function attributesOf(names: readonly string[], values: readonly string[]): Attributes {
  const attributes: Attributes = {};
  values.forEach((value, index) => {
    // To Prometheus an empty label is an absent one.
    if (value !== '') attributes[names[index]] = attributeValueOf(names[index], value);
  });
  return attributes;
}

/** The extremes are known for the whole life of a histogram only, not for a delta. */
function totalsOf(histogram: Histogram, isDelta: boolean): Omit<ExplicitHistogram, 'buckets'> {
  const { count, sum, min, max, layout } = histogram;
  const extremes =
    isDelta || !Number.isFinite(max) ? {} : { min: min / layout.perUnit, max: max / layout.perUnit };
  return { count, sum: sum / layout.perUnit, ...extremes };
}

function explicitOf(histogram: Histogram, isDelta: boolean): ExplicitHistogram {
  const buckets = { boundaries: histogram.layout.exportedBounds, counts: histogram.counts };
  return { ...totalsOf(histogram, isDelta), buckets };
}

function exponentialOf(histogram: Histogram, isDelta: boolean): ExponentialHistogram {
  const { zeroCount, firstIndex, counts } = histogram.exponential!;
  return {
    ...totalsOf(histogram, isDelta),
    scale: Exponential.Scale,
    zeroCount,
    // OpenTelemetry numbers a bucket by its lower edge, Prometheus by its upper one.
    positive: { offset: firstIndex - 1, bucketCounts: counts },
    negative: { offset: 0, bucketCounts: [] },
  };
}

function metricOf(family: FamilyInfo, accounts: readonly Account[], now: Micros, style: Style): MetricData {
  const { name, unit, attributes } = otelNamesOf(family);
  const keys = style.attribute_names === 'prometheus' ? family.labels : attributes;
  const isGauge = family.type === 'gauge' && !family.otel?.isUpDownCounter;
  const isDelta = style.temporality === 'delta' && family.type !== 'gauge';
  const common = {
    descriptor: { name, unit, description: helpOf(family), valueType: ValueType.DOUBLE },
    aggregationTemporality: isDelta ? AggregationTemporality.DELTA : AggregationTemporality.CUMULATIVE,
  };
  const endTime = hrTimeOf(now);
  const points = <From, To>(convert: (value: From, isDelta: boolean) => To): DataPoint<To>[] =>
    accounts.map((account) => ({
      attributes: attributesOf(keys, account.series.labels),
      startTime: isGauge ? [0, 0] : hrTimeOf(isDelta ? account.deliveredUntil : account.startTime),
      endTime,
      value: convert((isDelta ? account.undelivered : account.series.value) as From, isDelta),
    }));

  if (isGauge) return { ...common, dataPointType: DataPointType.GAUGE, dataPoints: points(Number) };
  if (family.type !== 'histogram') {
    const isMonotonic = family.type === 'counter';
    return { ...common, dataPointType: DataPointType.SUM, isMonotonic, dataPoints: points(Number) };
  }
  const isExponential =
    style.histograms === 'exponential' &&
    accounts.every(({ series }) => (series.value as Histogram).exponential);
  return isExponential
    ? { ...common, dataPointType: DataPointType.EXPONENTIAL_HISTOGRAM, dataPoints: points(exponentialOf) }
    : { ...common, dataPointType: DataPointType.HISTOGRAM, dataPoints: points(explicitOf) };
}

/** The series in the SDK's data model, one metric for each family. */
export function requestOf(
  resource: Resource,
  accounts: readonly Account[],
  now: Micros,
  style: Style,
): ResourceMetrics {
  const byFamily = new Map<FamilyInfo, Account[]>();
  for (const account of accounts) {
    if (!byFamily.get(account.family)?.push(account)) byFamily.set(account.family, [account]);
  }
  const metrics = Array.from(byFamily, ([family, members]) => metricOf(family, members, now, style));
  return { resource, scopeMetrics: [{ scope: SCOPE, metrics }] };
}
