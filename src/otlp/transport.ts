import type { ExportResult } from '@opentelemetry/core';
import type { OTLPMetricExporter as GrpcExporter } from '@opentelemetry/exporter-metrics-otlp-grpc';
import type { OTLPMetricExporter as HttpExporter } from '@opentelemetry/exporter-metrics-otlp-http';
import { VERSION } from '../util/version';

export interface Failure {
  readonly cause: string;
  /** The collector objects to this request's content, so the next one may still get through. */
  readonly isAboutContent: boolean;
  /** How long the collector asked to be left alone. */
  readonly pauseMs?: number;
}

export interface Transport<Request> {
  /** Resolves, after any retries and within about the timeout, to undefined if the collector took it. */
  send(request: Request): Promise<Failure | undefined>;
  /** Abandons what is under way. */
  close(): void;
}

/** What the SDK's exporters of metrics and of spans have in common. */
export interface SdkExporter<Request> {
  export(request: Request, done: (result: ExportResult) => void): void;
  shutdown(): Promise<void>;
}

export type GrpcOptions = NonNullable<ConstructorParameters<typeof GrpcExporter>[0]>;
export type HttpOptions = NonNullable<ConstructorParameters<typeof HttpExporter>[0]>;
export type ExporterClass<Options, Request> = new (options: Options) => SdkExporter<Request>;

/** Loads a signal's exporter for each protocol. */
export interface Exporters<Request> {
  grpc(): Promise<ExporterClass<GrpcOptions, Request>>;
  'http/protobuf'(): Promise<ExporterClass<HttpOptions, Request>>;
  'http/json'(): Promise<ExporterClass<HttpOptions, Request>>;
}

export const USER_AGENT = `rmon-exporter/${VERSION}`;
const GRACE_MS = 3000;

/** The SDK's error for one request, if there is one. */
export function exportOnce<Request>(
  exporter: SdkExporter<Request>,
  request: Request,
): Promise<Error | undefined> {
  return new Promise((resolve) => exporter.export(request, ({ error }) => resolve(error)));
}

/** Waits for the last export to a destination, for three seconds at most. */
export async function finishesInTime(last: Promise<void> | undefined): Promise<boolean> {
  let limit: NodeJS.Timeout | undefined;
  const isLate = await Promise.race([
    last,
    new Promise((resolve) => (limit = setTimeout(resolve, GRACE_MS, true))),
  ]);
  clearTimeout(limit);
  return !isLate;
}
