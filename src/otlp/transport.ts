import type { PushMetricExporter, ResourceMetrics } from '@opentelemetry/sdk-metrics';
import { VERSION } from '../util/version';

export interface Failure {
  readonly cause: string;
  /** The collector objects to this request's content, so the next one may still get through. */
  readonly isAboutContent: boolean;
  /** How long the collector asked to be left alone. */
  readonly pauseMs?: number;
}

export interface Transport {
  /** Resolves, after any retries and within about the timeout, to undefined if the collector took it. */
  send(metrics: ResourceMetrics): Promise<Failure | undefined>;
  /** Abandons what is under way. */
  close(): void;
}

export const USER_AGENT = `rmon-exporter/${VERSION}`;

/** The SDK's error for one request, if there is one. */
export function exportOnce(
  exporter: PushMetricExporter,
  metrics: ResourceMetrics,
): Promise<Error | undefined> {
  return new Promise((resolve) => exporter.export(metrics, ({ error }) => resolve(error)));
}
