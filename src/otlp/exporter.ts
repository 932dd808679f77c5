import { isDeepStrictEqual } from 'node:util';
import type { OtlpConfig } from '../config/sections/otlp';
import type { Collector } from '../metrics/collector';
import { processSnapshot } from '../metrics/process-metrics';
import { messageOf } from '../util/errors';
import type { Logger } from '../util/logger';
import { printable } from '../util/text';
import { Time, toMilliseconds } from '../util/time';
import { batchesOf } from './batches';
import { DeliveryState } from './delivery-state';
import type { Destination } from './destination';
import { otlpFamilies, type OtlpHealth, type OtlpStatistics } from './families';
import { type ErrorAt, resolveOtlpSettings } from './settings';
import type { Failure } from './transport';

const FLUSH_LIMIT_MS = 3000;
const LONGEST_PAUSE_MS = 600_000;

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
  private readonly deliveryState = new DeliveryState(performance.timeOrigin * Time.Millisecond);
  private destination: Destination | undefined;
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  private pausedUntil = 0;
  private reportedCause: string | undefined;

  constructor(
    private readonly collector: Collector,
    private readonly logger: Logger,
  ) {
    collector.register(otlpFamilies, this);
  }

  get statistics(): OtlpStatistics | undefined {
    return this.destination && this.totals;
  }

  /** Starts, changes or stops exporting. If it throws, nothing has changed. */
  async configure(config: OtlpConfig, errorAt?: ErrorAt): Promise<void> {
    const settings = await resolveOtlpSettings(config, errorAt);
    if (isDeepStrictEqual(settings, this.destination?.settings)) return;
    const next =
      settings && (await (await import('./destination.js')).Destination.open(settings, this.logger));
    const previous = this.detach();
    void Promise.resolve(this.running).then(() => previous?.close());
    if (!next) return;
    this.destination = next;
    this.timer = setInterval(() => this.startExport(), toMilliseconds(next.settings.interval)).unref();
    this.logger.info(`exporting OTLP to ${next.name} over ${next.settings.protocol}`);
  }

  /** Exports the values as they are now, after any export under way. Never rejects. */
  async flush(): Promise<void> {
    await this.running;
    this.startExport();
    await this.running;
  }

  /** Flushes, but gives up after three seconds. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    this.pausedUntil = 0;
    let limit: NodeJS.Timeout | undefined;
    const isLate = await Promise.race([
      this.flush(),
      new Promise((resolve) => (limit = setTimeout(resolve, FLUSH_LIMIT_MS, true))),
    ]);
    clearTimeout(limit);
    if (isLate) this.logger.warn('the last OTLP export did not finish in time');
    this.detach()?.close();
  }

  private detach(): Destination | undefined {
    const { destination } = this;
    clearInterval(this.timer);
    this.destination = undefined;
    this.reportedCause = undefined;
    this.pausedUntil = 0;
    return destination;
  }

  private startExport(): void {
    const { destination } = this;
    if (!destination || this.running || performance.now() < this.pausedUntil) return;
    this.running = this.exportTo(destination)
      .catch((error: unknown): Failure => ({ cause: messageOf(error), isAboutContent: false }))
      .then((failure) => {
        this.running = undefined;
        if (destination === this.destination) this.record(destination, failure);
      });
  }

  private async exportTo(destination: Destination): Promise<Failure | undefined> {
    const ofProcess = (await processSnapshot()).filter(({ family }) => family.otel);
    const snapshot = [...this.collector.snapshot(), ...ofProcess];
    const now = Date.now() * Time.Millisecond;
    let rejection: Failure | undefined;
    for (const batch of batchesOf(this.deliveryState.update(snapshot, now))) {
      if (destination !== this.destination) break;
      const failure = await destination.send(batch, now);
      if (failure && !failure.isAboutContent) return failure;
      rejection ??= failure;
      if (failure) continue;
      for (const account of batch) account.markDelivered(now);
      this.totals.deliveredPoints += batch.length;
    }
    return rejection;
  }

  /** An outage is logged when it starts, when its cause changes and when it ends. */
  private record({ name }: Destination, failure: Failure | undefined): void {
    if (failure) {
      this.totals.failedExports++;
      this.pausedUntil = performance.now() + Math.min(failure.pauseMs ?? 0, LONGEST_PAUSE_MS);
    } else {
      this.totals.deliveredExports++;
      this.totals.lastSuccess = Date.now() / 1000;
    }
    // Errors of one kind differ in a collector's own words, and in digits: times, durations, addresses.
    const cause = failure && (/^HTTP \d+/.exec(failure.cause)?.[0] ?? failure.cause.replace(/\d+/g, ''));
    if (cause === this.reportedCause) return;
    this.reportedCause = cause;
    if (failure) this.logger.warn(printable(`OTLP export to ${name} failed: ${failure.cause}`));
    else this.logger.info(`OTLP export to ${name} works again`);
  }
}
