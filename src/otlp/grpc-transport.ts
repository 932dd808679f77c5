import { setTimeout as sleep } from 'node:timers/promises';
import { type ChannelCredentials, credentials, Metadata, type ServiceError, status } from '@grpc/grpc-js';
import { toMilliseconds } from '../util/time';
import type { Connection } from './connection';
import { retryDelayOf } from './rpc-status';
import {
  type ExporterClass,
  exportOnce,
  type Failure,
  type GrpcOptions,
  type SdkExporter,
  type Transport,
  USER_AGENT,
} from './transport';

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
/** As over HTTP. Without a timeout, nothing else would end the retries and report the outage. */
const MOST_RETRIES = 5;

/**
 * The SDK drops a scheme's default port, and gRPC then takes 443, even for http. So the SDK is always
 * told https, and the credentials decide on TLS.
 */
export function sdkUrlOf(url: string): string {
  const { protocol, hostname, port } = new URL(url);
  return `https://${hostname}:${port || (protocol === 'http:' ? 80 : 443)}`;
}

function credentialsOf({ url, tls }: Connection): ChannelCredentials {
  if (!url.startsWith('https:')) return credentials.createInsecure();
  const [ca, key, cert] = [tls.ca, tls.key, tls.cert].map((pem) => (pem ? Buffer.from(pem) : null));
  return credentials.createSsl(ca, key, cert);
}

/** The SDK's gRPC exporter never retries, so this does. */
export class GrpcTransport<Request> implements Transport<Request> {
  private readonly options: GrpcOptions;
  private readonly timeoutMs: number;
  private exporter: SdkExporter<Request> | undefined;
  private isClosed = false;

  constructor(
    settings: Connection,
    private readonly Exporter: ExporterClass<GrpcOptions, Request>,
  ) {
    const metadata = new Metadata();
    for (const [name, value] of Object.entries(settings.headers)) metadata.set(name, value);
    this.timeoutMs = toMilliseconds(settings.timeout);
    this.options = {
      url: sdkUrlOf(settings.url),
      metadata,
      credentials: credentialsOf(settings),
      compression: settings.compression as GrpcOptions['compression'],
      timeoutMillis: this.timeoutMs,
      userAgent: USER_AGENT,
    };
  }

  async send(request: Request): Promise<Failure | undefined> {
    const deadline = performance.now() + this.timeoutMs;
    for (let retries = 0; ; retries++) {
      this.exporter ??= new this.Exporter(this.options);
      const error = (await exportOnce(this.exporter, request)) as ServiceError | undefined;
      if (!error) return undefined;
      if (CURED_BY_RECONNECTING.includes(error.code)) await this.disconnect();
      const pauseMs = retryDelayOf(error);
      const wait = pauseMs ?? FIRST_BACKOFF_MS * 2 ** retries * (0.8 + 0.4 * Math.random());
      const mayRetry =
        RETRYABLE.includes(error.code) || (error.code === status.RESOURCE_EXHAUSTED && pauseMs !== undefined);
      const willRetry = mayRetry && retries < MOST_RETRIES && performance.now() + wait < deadline;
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
