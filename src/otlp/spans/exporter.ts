import { isDeepStrictEqual } from 'node:util';
import type { ReadableSpan } from '@opentelemetry/sdk-trace-base';
import type { OtlpConfig } from '../../config/sections/otlp';
import type { Collector } from '../../metrics/collector';
import { type DetailedRecord, isNotable, type TransactionSink } from '../../records/transaction';
import { messageOf } from '../../util/errors';
import type { Logger } from '../../util/logger';
import { Time, toMilliseconds } from '../../util/time';
import type { ErrorAt } from '../connection';
import type { Destination } from '../destination';
import { type Exporters, type Failure, finishesInTime } from '../transport';
import { spanFamilies, type SpanHealth, type SpanStatistics } from './families';
import type { SpanRecorder, SpanSource } from './recorder';
import { resolveSpanSettings, type SpanSettings } from './settings';

const MOST_QUEUED = 2048;
/** Few, because the SDK encodes a request without yielding. */
const BATCH_SPANS = 128;

const EXPORTERS: Exporters<ReadableSpan[]> = {
  grpc: async () => (await import('@opentelemetry/exporter-trace-otlp-grpc')).OTLPTraceExporter,
  'http/protobuf': async () => (await import('@opentelemetry/exporter-trace-otlp-proto')).OTLPTraceExporter,
  'http/json': async () => (await import('@opentelemetry/exporter-trace-otlp-http')).OTLPTraceExporter,
};

interface Target {
  readonly settings: SpanSettings;
  readonly destination: Destination<ReadableSpan[]>;
  readonly recorder: SpanRecorder;
}

/**
 * Sends slow and failed transactions as spans. It stands in for the SDK's batch processor, which neither
 * counts its drops for us nor heeds a collector's request for a pause.
 */
export class SpanExporter implements SpanHealth {
  private readonly totals: SpanStatistics = {
    delivered: 0,
    dropped: { not_sampled: 0, rate_limited: 0, queue_full: 0, export_failed: 0 },
  };
  private readonly queue: ReadableSpan[] = [];
  private target: Target | undefined;
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  /** After a failure, a whole batch waits for the interval like any other. */
  private hasFailed = false;

  constructor(
    collector: Collector,
    private readonly instance: string,
    private readonly logger: Logger,
  ) {
    collector.register(spanFamilies, this);
  }

  get statistics(): SpanStatistics | undefined {
    return this.target && this.totals;
  }

  /** Takes one source's transactions. Its rate is limited in packet time, so a file gives what its link would. */
  listenerFor(source: SpanSource): Pick<TransactionSink, 'ended'> {
    let [second, count] = [0, 0];
    return {
      ended: (transaction) => {
        const { target } = this;
        if (!target || !isNotable(transaction)) return;
        const now = Math.floor(source.clock.now / Time.Second);
        if (now !== second) [second, count] = [now, 0];
        if (count >= target.settings.maxPerSecond) this.totals.dropped.rate_limited++;
        else if (this.enqueue(target, transaction, source)) count++;
      },
    };
  }

  /** Starts, changes or stops exporting. If it throws, nothing has changed. */
  async configure(config: OtlpConfig, errorAt?: ErrorAt): Promise<void> {
    const settings = await resolveSpanSettings(config, errorAt);
    if (isDeepStrictEqual(settings, this.target?.settings)) return;
    const next = settings && (await this.open(settings));
    const previous = this.target;
    clearInterval(this.timer);
    this.target = next;
    void finishesInTime(this.running).then(() => previous?.destination.close());
    if (!next) {
      this.totals.dropped.export_failed += this.queue.splice(0).length;
      return;
    }
    this.timer = setInterval(() => this.startExport(), toMilliseconds(settings.interval)).unref();
    this.logger.info(`exporting spans to ${next.destination.name} over ${settings.protocol}`);
  }

  /** Sends what is queued, after any export under way. Never rejects. */
  async flush(): Promise<void> {
    await this.running;
    this.startExport();
    await this.running;
  }

  /** Flushes, but gives up after three seconds. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    if (!(await finishesInTime(this.flush()))) this.logger.warn('the last spans were not sent in time');
    this.target?.destination.close();
    this.target = undefined;
  }

  private async open(settings: SpanSettings): Promise<Target> {
    const { Destination } = await import('../destination.js');
    const { SpanRecorder } = await import('./recorder.js');
    const destination = await Destination.open(settings, EXPORTERS, this.instance, this.logger);
    return { settings, destination, recorder: new SpanRecorder(settings, destination.resource) };
  }

  private enqueue({ recorder }: Target, transaction: DetailedRecord, source: SpanSource): boolean {
    const isFull = this.queue.length >= MOST_QUEUED;
    const span = isFull ? undefined : recorder.record(transaction, source);
    if (!span) this.totals.dropped[isFull ? 'queue_full' : 'not_sampled']++;
    else if (this.queue.push(span) >= BATCH_SPANS && !this.hasFailed) this.startExport();
    return span !== undefined;
  }

  private startExport(): void {
    const { target } = this;
    if (!target || this.running || target.destination.isPaused) return;
    this.running = this.exportTo(target).finally(() => (this.running = undefined));
  }

  private async exportTo(target: Target): Promise<void> {
    const { destination } = target;
    do {
      const batch = this.queue.splice(0, BATCH_SPANS);
      if (batch.length === 0) return;
      const failure = await destination
        .send(batch)
        .catch((error: unknown): Failure => ({ cause: messageOf(error), isAboutContent: false }));
      if (failure) this.totals.dropped.export_failed += batch.length;
      else this.totals.delivered += batch.length;
      if (target !== this.target) return;
      destination.record(failure);
      this.hasFailed = failure !== undefined && !failure.isAboutContent;
    } while (!this.hasFailed && !destination.isPaused);
  }
}
