import { Writer } from 'protobufjs/minimal';
import type { Exemplar, Histogram } from '../../store/histogram';
import { Exponential, type ExponentialBuckets, upperEdge } from '../../store/histogram-exponential';
import { type Micros, Time } from '../../util/time';
import { helpOf, type MetricType } from '../family';
import type { FamilySnapshot, Series, Snapshot } from '../snapshot';

const enum Wire {
  Varint = 0,
  Double = 1,
  Nested = 2,
}

/** Field numbers of the messages in the package io.prometheus.client. */
const FIELDS = {
  family: { name: 1, help: 2, type: 3, metric: 4 },
  metric: { label: 1, gauge: 2, counter: 3, histogram: 7 },
  label: { name: 1, value: 2 },
  scalar: { value: 1 },
  histogram: { count: 1, sum: 2, bucket: 3 },
  native: { schema: 5, zeroThreshold: 6, zeroCount: 7, span: 12, delta: 13, exemplar: 16 },
  bucket: { cumulativeCount: 1, upperBound: 2, exemplar: 3 },
  span: { offset: 1, length: 2 },
  exemplar: { label: 1, value: 2, time: 3 },
  time: { seconds: 1, nanoseconds: 2 },
} as const;
const TYPE_NUMBERS: Readonly<Record<MetricType, number>> = { counter: 0, gauge: 1, histogram: 4 };

function field(writer: Writer, number: number, wire: Wire): Writer {
  return writer.uint32((number << 3) | wire);
}

/** Opens a nested message, which `ldelim` closes. */
function open(writer: Writer, number: number): void {
  field(writer, number, Wire.Nested).fork();
}

function writeLabel(writer: Writer, number: number, name: string, value: string): void {
  open(writer, number);
  field(writer, FIELDS.label.name, Wire.Nested).string(name);
  // Half a surrogate pair would be written as invalid UTF-8, for which Prometheus drops the whole scrape.
  field(writer, FIELDS.label.value, Wire.Nested).string(value.replace(/\p{Cs}/gu, '\ufffd'));
  writer.ldelim();
}

function writeTime(writer: Writer, number: number, time: Micros): void {
  open(writer, number);
  field(writer, FIELDS.time.seconds, Wire.Varint).int64(Math.floor(time / Time.Second));
  field(writer, FIELDS.time.nanoseconds, Wire.Varint).int32(Math.floor(time % Time.Second) * 1000);
  writer.ldelim();
}

function writeExemplar(writer: Writer, number: number, exemplar: Exemplar, perUnit: number): void {
  open(writer, number);
  writeLabel(writer, FIELDS.exemplar.label, 'trace_id', exemplar.traceId);
  field(writer, FIELDS.exemplar.value, Wire.Double).double(exemplar.value / perUnit);
  writeTime(writer, FIELDS.exemplar.time, exemplar.time);
  writer.ldelim();
}

/** Each run of occupied buckets is a span; each count is written as its difference from the one before. */
function writeNativeBuckets(writer: Writer, { counts, firstIndex, zeroCount }: ExponentialBuckets): void {
  field(writer, FIELDS.native.schema, Wire.Varint).sint32(Exponential.Scale);
  field(writer, FIELDS.native.zeroThreshold, Wire.Double).double(upperEdge(Exponential.ZeroIndex));
  field(writer, FIELDS.native.zeroCount, Wire.Varint).uint64(zeroCount);
  let previousEnd = -firstIndex;
  for (let start = 0; start < counts.length; start++) {
    if (counts[start] === 0) continue;
    let end = start;
    while (end < counts.length && counts[end] > 0) end++;
    open(writer, FIELDS.native.span);
    field(writer, FIELDS.span.offset, Wire.Varint).sint32(start - previousEnd);
    field(writer, FIELDS.span.length, Wire.Varint).uint32(end - start);
    writer.ldelim();
    start = previousEnd = end;
  }
  let previous = 0;
  for (const count of counts) {
    if (count === 0) continue;
    field(writer, FIELDS.native.delta, Wire.Varint).sint64(count - previous);
    previous = count;
  }
}

function writeHistogram(writer: Writer, histogram: Histogram): void {
  const { bounds, perUnit } = histogram.layout;
  field(writer, FIELDS.histogram.count, Wire.Varint).uint64(histogram.count);
  field(writer, FIELDS.histogram.sum, Wire.Double).double(histogram.sum / perUnit);
  let cumulative = 0;
  histogram.counts.forEach((count, bucket) => {
    open(writer, FIELDS.histogram.bucket);
    field(writer, FIELDS.bucket.cumulativeCount, Wire.Varint).uint64((cumulative += count));
    field(writer, FIELDS.bucket.upperBound, Wire.Double).double((bounds[bucket] ?? Infinity) / perUnit);
    const exemplar = histogram.exemplars?.[bucket];
    if (exemplar) writeExemplar(writer, FIELDS.bucket.exemplar, exemplar, perUnit);
    writer.ldelim();
  });
  if (!histogram.exponential) return;
  writeNativeBuckets(writer, histogram.exponential);
  for (const exemplar of histogram.exemplars ?? []) {
    if (exemplar) writeExemplar(writer, FIELDS.native.exemplar, exemplar, perUnit);
  }
}

function encodeSeries({ family }: FamilySnapshot, { labels, value }: Series): Uint8Array {
  const writer = Writer.create();
  open(writer, FIELDS.family.metric);
  labels.forEach((text, index) => writeLabel(writer, FIELDS.metric.label, family.labels[index], text));
  open(writer, FIELDS.metric[family.type]);
  if (typeof value === 'number') field(writer, FIELDS.scalar.value, Wire.Double).double(value);
  else writeHistogram(writer, value);
  return writer.ldelim().ldelim().finish();
}

function encodeHeading({ family }: FamilySnapshot): Uint8Array {
  const writer = Writer.create();
  field(writer, FIELDS.family.name, Wire.Nested).string(family.name);
  field(writer, FIELDS.family.help, Wire.Nested).string(helpOf(family));
  return field(writer, FIELDS.family.type, Wire.Varint).uint32(TYPE_NUMBERS[family.type]).finish();
}

function encodeFamily(family: FamilySnapshot): Uint8Array[] {
  const message = Buffer.concat([
    encodeHeading(family),
    ...family.series.map((series) => encodeSeries(family, series)),
  ]);
  return [Writer.create().uint32(message.length).finish(), message];
}

/** Prometheus's delimited protobuf format: the only one that carries native histograms. */
export function renderProtobuf(snapshot: Snapshot): Buffer {
  return Buffer.concat(snapshot.flatMap(encodeFamily));
}
