import {
  type Context,
  ROOT_CONTEXT,
  SpanStatusCode,
  trace,
  TraceFlags,
  type Tracer,
} from '@opentelemetry/api';
import type { Resource } from '@opentelemetry/resources';
import {
  BasicTracerProvider,
  ParentBasedSampler,
  type ReadableSpan,
  TraceIdRatioBasedSampler,
} from '@opentelemetry/sdk-trace-base';
import { Outcome } from '../../records/outcome';
import { Result, type DetailedRecord, type TransactionRecord } from '../../records/transaction';
import type { Clock } from '../../util/clock';
import type { Micros } from '../../util/time';
import { hrTimeOf, SCOPE } from '../sdk';
import { describe } from './description';
import type { SpanSettings } from './settings';

export interface SpanSource {
  readonly name: string;
  readonly clock: Clock;
}

function parentOf({ traceId, parentSpanId: spanId, isSampled }: TransactionRecord): Context {
  if (!traceId) return ROOT_CONTEXT;
  const traceFlags = isSampled ? TraceFlags.SAMPLED : TraceFlags.NONE;
  return trace.setSpanContext(ROOT_CONTEXT, { traceId, spanId, traceFlags, isRemote: true });
}

/** The last packet of the response, or else the moment at which the transaction was given up. */
function endOf({ outcome, requestStart, span }: TransactionRecord, clock: Clock): Micros {
  const isAnswered = outcome === Outcome.Success || outcome === Outcome.ServerError;
  return clock.wallTime(isAnswered ? requestStart + span : clock.now);
}

/** Turns transactions into spans. Importing this file loads the trace SDK. */
export class SpanRecorder {
  private readonly tracer: Tracer;

  constructor({ sampleRatio, followsParent }: SpanSettings, resource: Resource) {
    const root = new TraceIdRatioBasedSampler(sampleRatio);
    const sampler = followsParent ? new ParentBasedSampler({ root }) : root;
    this.tracer = new BasicTracerProvider({ resource, sampler }).getTracer(SCOPE.name, SCOPE.version);
  }

  /**
   * Undefined if it is not sampled. Its kind is internal: as a client's or a server's, it would count the
   * application's own request a second time in a service graph.
   */
  record(transaction: DetailedRecord, source: SpanSource): ReadableSpan | undefined {
    const startTime = hrTimeOf(transaction.locator.start);
    const span = this.tracer.startSpan('', { startTime }, parentOf(transaction));
    if (!span.isRecording()) return undefined;
    const { name, attributes } = describe(transaction, source.name);
    span.updateName(name).setAttributes(attributes);
    if (transaction.result === Result.Failure) span.setStatus({ code: SpanStatusCode.ERROR });
    span.end(hrTimeOf(Math.max(transaction.locator.start, endOf(transaction, source.clock))));
    return span as unknown as ReadableSpan;
  }
}
