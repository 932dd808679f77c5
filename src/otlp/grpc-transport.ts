import { setTimeout as sleep } from 'node:timers/promises';
import { type ChannelCredentials, credentials, Metadata, type ServiceError, status } from '@grpc/grpc-js';
import { OTLPMetricExporter } from '@opentelemetry/exporter-metrics-otlp-grpc';
import type { ResourceMetrics } from '@opentelemetry/sdk-metrics';
import { toMilliseconds } from '../util/time';
import { retryDelayOf } from './rpc-status';
import type { OtlpSettings } from './settings';
import { exportOnce, type Failure, type Transport, USER_AGENT } from './transport';

type ExporterOptions = NonNullable<ConstructorParameters<typeof OTLPMetricExporter>[0]>;

/** By the OTLP specification. RESOURCE_EXHAUSTED joins them when the collector says how long to wait. */
const RETRYABLE = [
  status.CANCELLED,
  status.DEADLINE_EXCEEDED,
  status.ABORTED,
  status.OUT_OF_RANGE,
  status.UNAVAILABLE,
  status.DATA_LOSS,
];
/** A channel that cannot connect backs off for up to two minutes, and one whose peer has vanished stays silent. */
const CURED_BY_RECONNECTING = [status.UNAVAILABLE, status.DEADLINE_EXCEEDED];
const FIRST_BACKOFF_MS = 1000;

/**
 * The SDK drops a scheme's default port, and gRPC then takes 443, even for http. So the SDK is always
 * told https, and the credentials decide on TLS.
 */
export function sdkUrlOf(url: string): string {
  const { protocol, hostname, port } = new URL(url);
  return `https://${hostname}:${port || (protocol === 'http:' ? 80 : 443)}`;
}

function credentialsOf({ url, tls }: OtlpSettings): ChannelCredentials {
  if (!url.startsWith('https:')) return credentials.createInsecure();
  const [ca, key, cert] = [tls.ca, tls.key, tls.cert].map((pem) => (pem ? Buffer.from(pem) : null));
  return credentials.createSsl(ca, key, cert);
}

/** The SDK's gRPC exporter never retries, so this does. */
export class GrpcTransport implements Transport {
  private readonly options: ExporterOptions;
  private readonly timeoutMs: number;
  private exporter: OTLPMetricExporter | undefined;
  private isClosed = false;

  constructor(settings: OtlpSettings) {
    const metadata = new Metadata();
    for (const [name, value] of Object.entries(settings.headers)) metadata.set(name, value);
    this.timeoutMs = toMilliseconds(settings.timeout);
    this.options = {
      url: sdkUrlOf(settings.url),
      metadata,
      credentials: credentialsOf(settings),
      compression: settings.compression as ExporterOptions['compression'],
      timeoutMillis: this.timeoutMs,
      userAgent: USER_AGENT,
    };
  }

  async send(metrics: ResourceMetrics): Promise<Failure | undefined> {
    const deadline = performance.now() + this.timeoutMs;
    for (let backoff = FIRST_BACKOFF_MS; ; backoff *= 2) {
      this.exporter ??= new OTLPMetricExporter(this.options);
      const error = (await exportOnce(this.exporter, metrics)) as ServiceError | undefined;
      if (!error) return undefined;
      if (CURED_BY_RECONNECTING.includes(error.code)) await this.disconnect();
      const pauseMs = retryDelayOf(error);
      const wait = pauseMs ?? backoff * (0.8 + 0.4 * Math.random());
      const mayRetry =
        RETRYABLE.includes(error.code) || (error.code === status.RESOURCE_EXHAUSTED && pauseMs !== undefined);
      const willRetry = mayRetry && performance.now() + wait < deadline;
      if (willRetry) await sleep(wait, undefined, { ref: false });
      if (!willRetry || this.isClosed) {
        return { cause: error.message, isAboutContent: error.code === status.INVALID_ARGUMENT, pauseMs };
      }
    }
  }

  close(): void {
    this.isClosed = true;
    void this.disconnect();
  }

  private async disconnect(): Promise<void> {
    const { exporter } = this;
    this.exporter = undefined;
    await exporter?.shutdown();
  }
}
