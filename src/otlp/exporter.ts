import { isDeepStrictEqual } from 'node:util';
import type { ResourceMetrics } from '@opentelemetry/sdk-metrics';
import type { OtlpConfig } from '../config/sections/otlp';
import type { Collector } from '../metrics/collector';
import { otelProcessSnapshot } from '../metrics/process-metrics';
import { messageOf } from '../util/errors';
import type { Logger } from '../util/logger';
import { Time, toMilliseconds } from '../util/time';
import { batchesOf } from './batches';
import type { ErrorAt } from './connection';
import { DeliveryState } from './delivery-state';
import type { Destination } from './destination';
import { otlpFamilies, type OtlpHealth, type OtlpStatistics } from './families';
import { type OtlpSettings, resolveOtlpSettings } from './settings';
import { type Exporters, type Failure, finishesInTime } from './transport';

const EXPORTERS: Exporters<ResourceMetrics> = {
  grpc: async () => (await import('@opentelemetry/exporter-metrics-otlp-grpc')).OTLPMetricExporter,
  'http/protobuf': async () =>
    (await import('@opentelemetry/exporter-metrics-otlp-proto')).OTLPMetricExporter,
  'http/json': async () => (await import('@opentelemetry/exporter-metrics-otlp-http')).OTLPMetricExporter,
};

interface Target {
  readonly settings: OtlpSettings;
  readonly destination: Destination<ResourceMetrics>;
}

/**
 * Pushes the collector's snapshots over OTLP. One export runs at a time and nothing is queued: what a
 * failed export held is part of the next one.
 *
 * It stands in for the SDK's periodic reader, which cannot tell which requests of an export arrived.
 */
export class OtlpExporter implements OtlpHealth {
  private readonly totals: OtlpStatistics = {
    deliveredExports: 0,
    failedExports: 0,
    deliveredPoints: 0,
    lastSuccess: 0,
  };
  private readonly deliveryState = new DeliveryState();
  private target: Target | undefined;
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;

  constructor(
    private readonly collector: Collector,
    private readonly instance: string,
    private readonly logger: Logger,
  ) {
    collector.register(otlpFamilies, this);
  }

  get statistics(): OtlpStatistics | undefined {
    return this.target && this.totals;
  }

  /** Starts, changes or stops exporting. If it throws, nothing has changed. */
  async configure(config: OtlpConfig, errorAt?: ErrorAt): Promise<void> {
    const settings = await resolveOtlpSettings(config, errorAt);
    if (isDeepStrictEqual(settings, this.target?.settings)) return;
    const next = settings && (await this.open(settings));
    const previous = this.detach();
    void finishesInTime(this.running).then(() => previous?.close());
    if (!next) return;
    this.target = next;
    this.timer = setInterval(() => this.startExport(), toMilliseconds(settings.interval)).unref();
    this.logger.info(`exporting OTLP to ${next.destination.name} over ${settings.protocol}`);
  }

  /** Exports the values as they are now, after any export under way. Never rejects. */
  async flush({ despitePause = false } = {}): Promise<void> {
    await this.running;
    this.startExport(despitePause);
    await this.running;
  }

  /** Flushes, but gives up after three seconds. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    if (!(await finishesInTime(this.flush({ despitePause: true }))))
      this.logger.warn('the last OTLP export did not finish in time');
    this.detach()?.close();
  }

  private async open(settings: OtlpSettings): Promise<Target> {
    const { Destination } = await import('./destination.js');
    return { settings, destination: await Destination.open(settings, EXPORTERS, this.instance, this.logger) };
  }

  private detach(): Target['destination'] | undefined {
    const { target } = this;
    clearInterval(this.timer);
    this.target = undefined;
    return target?.destination;
  }

  private startExport(despitePause = false): void {
    const { target } = this;
    if (!target || this.running || (target.destination.isPaused && !despitePause)) return;
    this.running = this.exportTo(target)
      .catch((error: unknown): Failure => ({ cause: messageOf(error), isAboutContent: false }))
      .then((failure) => {
        this.running = undefined;
        if (target === this.target) this.record(target, failure);
      });
  }

  private async exportTo(target: Target): Promise<Failure | undefined> {
    const { settings, destination } = target;
    const { requestOf } = await import('./metric-data.js');
    const ofProcess = await otelProcessSnapshot(settings.attribute_names);
    const snapshot = [...this.collector.snapshot(), ...ofProcess];
    const now = Date.now() * Time.Millisecond;
    let rejection: Failure | undefined;
    for (const batch of batchesOf(this.deliveryState.update(snapshot, now))) {
      if (target !== this.target) break;
      const failure = await destination.send(requestOf(destination.resource, batch, now, settings));
      if (failure && !failure.isAboutContent) return failure;
      rejection ??= failure;
      if (failure) continue;
      for (const account of batch) account.markDelivered(now);
      this.totals.deliveredPoints += batch.length;
    }
    return rejection;
  }

  private record({ destination }: Target, failure: Failure | undefined): void {
    destination.record(failure);
    if (failure) {
      this.totals.failedExports++;
    } else {
      this.totals.deliveredExports++;
      this.totals.lastSuccess = Date.now() / 1000;
    }
  }
}
