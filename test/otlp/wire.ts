import { parse } from 'protobufjs';

/** The fields of OTLP's messages that the tests read, under the names that its JSON encoding gives them. */
const { root } = parse(`
  syntax = "proto3";
  message Request { repeated ResourceMetrics resourceMetrics = 1; }
  message ResourceMetrics { Resource resource = 1; repeated ScopeMetrics scopeMetrics = 2; }
  message Resource { repeated Attribute attributes = 1; }
  message Attribute { string key = 1; Value value = 2; }
  message Value { oneof kind { string stringValue = 1; bool boolValue = 2; int64 intValue = 3; double doubleValue = 4; } }
  message ScopeMetrics { repeated Metric metrics = 2; }
  message Metric {
    string name = 1; string unit = 3;
    oneof data { Numbers gauge = 5; Numbers sum = 7; Explicit histogram = 9; Exponential exponentialHistogram = 10; }
  }
  message Numbers { repeated NumberPoint dataPoints = 1; int32 aggregationTemporality = 2; bool isMonotonic = 3; }
  message Explicit { repeated ExplicitPoint dataPoints = 1; int32 aggregationTemporality = 2; }
  message Exponential { repeated ExponentialPoint dataPoints = 1; int32 aggregationTemporality = 2; }
  message NumberPoint {
    fixed64 startTimeUnixNano = 2; fixed64 timeUnixNano = 3; optional double asDouble = 4; repeated Attribute attributes = 7;
  }
  message ExplicitPoint {
    fixed64 startTimeUnixNano = 2; fixed64 timeUnixNano = 3; fixed64 count = 4; double sum = 5;
    repeated fixed64 bucketCounts = 6; repeated double explicitBounds = 7; repeated Attribute attributes = 9;
  }
  message ExponentialPoint {
    repeated Attribute attributes = 1; fixed64 startTimeUnixNano = 2; fixed64 timeUnixNano = 3; fixed64 count = 4;
    double sum = 5; sint32 scale = 6; fixed64 zeroCount = 7; Buckets positive = 8;
  }
  message Buckets { sint32 offset = 1; repeated uint64 bucketCounts = 2; }

  message TraceRequest { repeated ResourceSpans resourceSpans = 1; }
  message ResourceSpans { Resource resource = 1; repeated ScopeSpans scopeSpans = 2; }
  message ScopeSpans { repeated Span spans = 2; }
  message Span {
    bytes traceId = 1; bytes spanId = 2; bytes parentSpanId = 4; string name = 5;
    fixed64 startTimeUnixNano = 7; fixed64 endTimeUnixNano = 8; repeated Attribute attributes = 9; SpanStatus status = 15;
  }
  message SpanStatus { int32 code = 3; }

  message Status { repeated Detail details = 3; }
  message Detail { string type = 1; RetryInfo value = 2; }
  message RetryInfo { Duration delay = 1; }
  message Duration { int64 seconds = 1; }
`);

export const enum Temporality {
  Delta = 1,
  Cumulative = 2,
}

export interface Point {
  name: string;
  unit: string;
  kind: string;
  temporality: Temporality;
  isMonotonic?: boolean;
  resource: Record<string, unknown>;
  attributes: Record<string, unknown>;
  /** In milliseconds since 1970. */
  start: number;
  end: number;
  /** For a histogram, its count. */
  value: number;
  sum?: number;
  bucketCounts?: number[];
  explicitBounds?: number[];
  scale?: number;
  zeroCount?: number;
  positive?: { offset: number; bucketCounts: number[] };
}

export function decodeRequest(bytes: Buffer) {
  const type = root.lookupType('Request');
  return type.toObject(type.decode(bytes), { longs: Number, defaults: true });
}

export function decodeTraceRequest(bytes: Buffer) {
  const type = root.lookupType('TraceRequest');
  return type.toObject(type.decode(bytes), { longs: String, defaults: true });
}

export function encodeRetryStatus(seconds: number) {
  const details = [{ type: 'type.googleapis.com/google.rpc.RetryInfo', value: { delay: { seconds } } }];
  return Buffer.from(root.lookupType('Status').encode({ details }).finish());
}

function flatten(attributes: { key: string; value: object }[]) {
  return Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
}

export function pointsOf({
  resourceMetrics: [{ resource, scopeMetrics }],
}: ReturnType<typeof decodeRequest>): Point[] {
  const resourceAttributes = flatten(resource.attributes);
  return scopeMetrics[0].metrics.flatMap(({ name, unit, ...data }) => {
    const kind = ['gauge', 'sum', 'histogram', 'exponentialHistogram'].find((key) => data[key])!;
    return data[kind].dataPoints.map((point) => ({
      ...point,
      name,
      unit,
      kind,
      temporality: data[kind].aggregationTemporality,
      isMonotonic: data[kind].isMonotonic,
      resource: resourceAttributes,
      attributes: flatten(point.attributes),
      start: Number(point.startTimeUnixNano) / 1e6,
      end: Number(point.timeUnixNano) / 1e6,
      value: point.asDouble ?? point.count,
    }));
  });
}

export interface Span {
  name: string;
  traceId: string;
  spanId: string;
  parentSpanId: string;
  /** In microseconds since 1970. */
  start: number;
  end: number;
  isError: boolean;
  resource: Record<string, unknown>;
  attributes: Record<string, unknown>;
}

export function spansOf({ resourceSpans }: ReturnType<typeof decodeTraceRequest>): Span[] {
  // JSON has the ids in hexadecimal already, and protobuf's whole numbers were decoded as text.
  const hex = (id: string | Uint8Array = '') =>
    typeof id === 'string' ? id : Buffer.from(id).toString('hex');
  const typed = ({ key, value }) => ({ key, value: 'intValue' in value ? [Number(value.intValue)] : value });
  return resourceSpans.flatMap(({ resource, scopeSpans }) =>
    scopeSpans[0].spans.map((span) => ({
      name: span.name,
      traceId: hex(span.traceId),
      spanId: hex(span.spanId),
      parentSpanId: hex(span.parentSpanId),
      start: Number(BigInt(span.startTimeUnixNano) / 1000n),
      end: Number(BigInt(span.endTimeUnixNano) / 1000n),
      isError: span.status?.code === 2,
      resource: flatten(resource.attributes),
      attributes: flatten(span.attributes.map(typed)),
    })),
  );
}
