import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { diag, DiagLogLevel } from '@opentelemetry/api';
import {
  detectResources,
  envDetector,
  type Resource,
  resourceFromAttributes,
} from '@opentelemetry/resources';
import { messageOf } from '../util/errors';
import type { Logger } from '../util/logger';
import { printable } from '../util/text';
import type { Micros } from '../util/time';
import { VERSION } from '../util/version';
import type { Account } from './delivery-state';
import { metricDataOf } from './metric-data';
import type { OtlpSettings } from './settings';
import type { Failure, Transport } from './transport';

const SCOPE = { name: 'rmon-exporter', version: VERSION };
/** Tells apart the processes on one host, and stays the same across reloads. */
const INSTANCE_ID = randomUUID();
const SDK_WARNING_GAP_MS = 600_000;
const LONGEST_WARNING = 500;

function resourceOf(settings: OtlpSettings): Resource {
  return resourceFromAttributes({
    'service.name': SCOPE.name,
    'service.version': VERSION,
    'service.instance.id': INSTANCE_ID,
    'host.name': hostname(),
    ...detectResources({ detectors: [envDetector] }).attributes,
    ...settings.resource_attributes,
  });
}

/** The SDK's log is the only place where it tells of points that a collector rejected. */
function relaySdkWarnings(logger: Logger): void {
  let quietUntil = 0;
  const warn = (...parts: unknown[]): void => {
    if (performance.now() < quietUntil) return;
    quietUntil = performance.now() + SDK_WARNING_GAP_MS;
    logger.warn(printable(`OTLP: ${parts.map(messageOf).join(' ').slice(0, LONGEST_WARNING)}`));
  };
  const ignore = (): void => {};
  diag.setLogger(
    { error: warn, warn, info: ignore, debug: ignore, verbose: ignore },
    { logLevel: DiagLogLevel.WARN, suppressOverrideMessage: true },
  );
}

/** One collector under one set of settings. Importing this file loads the SDK. */
export class Destination {
  private readonly resource: Resource;

  private constructor(
    readonly settings: OtlpSettings,
    private readonly transport: Transport,
  ) {
    this.resource = resourceOf(settings);
  }

  static async open(settings: OtlpSettings, logger: Logger): Promise<Destination> {
    relaySdkWarnings(logger);
    const transport =
      settings.protocol === 'grpc'
        ? new (await import('./grpc-transport.js')).GrpcTransport(settings)
        : new (await import('./http-transport.js')).HttpTransport(settings);
    return new Destination(settings, transport);
  }

  /** The URL without any password or query, for the log. */
  get name(): string {
    const { origin, pathname } = new URL(this.settings.url);
    return origin + pathname;
  }

  send(batch: readonly Account[], now: Micros): Promise<Failure | undefined> {
    const metrics = metricDataOf(batch, now, this.settings);
    return this.transport.send({ resource: this.resource, scopeMetrics: [{ scope: SCOPE, metrics }] });
  }

  close(): void {
    this.transport.close();
  }
}
