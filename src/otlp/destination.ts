import type { Resource } from '@opentelemetry/resources';
import type { Logger } from '../util/logger';
import { printable } from '../util/text';
import type { Connection } from './connection';
import { relaySdkWarnings, resourceOf } from './sdk';
import type { Exporters, Failure, Transport } from './transport';

const LONGEST_PAUSE_MS = 600_000;

/** One collector, for one signal under one set of settings. Importing this file loads the SDK. */
export class Destination<Request> {
  private pausedUntil = 0;
  private reportedCause: string | undefined;
  private abandon: ((failure: Failure) => void) | undefined;

  private constructor(
    readonly resource: Resource,
    /** The URL without any password or query, for the log. */
    readonly name: string,
    private readonly transport: Transport<Request>,
    private readonly logger: Logger,
  ) {}

  static async open<Request>(
    connection: Connection,
    exporters: Exporters<Request>,
    instance: string,
    logger: Logger,
  ): Promise<Destination<Request>> {
    relaySdkWarnings(logger);
    const { protocol, url } = connection;
    const transport =
      protocol === 'grpc'
        ? new (await import('./grpc-transport.js')).GrpcTransport(connection, await exporters.grpc())
        : new (await import('./http-transport.js')).HttpTransport(connection, await exporters[protocol]());
    const { origin, pathname } = new URL(url);
    return new Destination(resourceOf(connection, instance), origin + pathname, transport, logger);
  }

  /** The collector has asked to be left alone for now. */
  get isPaused(): boolean {
    return performance.now() < this.pausedUntil;
  }

  /** One request at a time. */
  send(request: Request): Promise<Failure | undefined> {
    return new Promise((resolve, reject) => {
      this.abandon = resolve;
      this.transport.send(request).then(resolve, reject);
    });
  }

  /** Takes an export's result. An outage is logged when it starts, when its cause changes and when it ends. */
  record(failure: Failure | undefined): void {
    this.pausedUntil = performance.now() + Math.min(failure?.pauseMs ?? 0, LONGEST_PAUSE_MS);
    // Errors of one kind differ in a collector's own words, and in digits: times, durations, addresses.
    const cause = failure && (/^HTTP \d+/.exec(failure.cause)?.[0] ?? failure.cause.replace(/\d+/g, ''));
    if (cause === this.reportedCause) return;
    this.reportedCause = cause;
    if (failure) this.logger.warn(printable(`OTLP export to ${this.name} failed: ${failure.cause}`));
    else this.logger.info(`OTLP export to ${this.name} works again`);
  }

  close(): void {
    this.transport.close();
    // The SDK cannot cancel a gRPC call, which may have no time limit.
    this.abandon?.({ cause: 'abandoned', isAboutContent: false });
  }
}
