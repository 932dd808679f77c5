// What metrics and spans share of OpenTelemetry's SDK.
import { hostname } from 'node:os';
import { diag, DiagLogLevel, type HrTime } from '@opentelemetry/api';
import {
  detectResources,
  envDetector,
  type Resource,
  resourceFromAttributes,
} from '@opentelemetry/resources';
import { messageOf } from '../util/errors';
import type { Logger } from '../util/logger';
import { printable } from '../util/text';
import { type Micros, Time } from '../util/time';
import { VERSION } from '../util/version';
import type { Connection } from './connection';

export const SCOPE = { name: 'rmon-exporter', version: VERSION };
const SDK_WARNING_GAP_MS = 600_000;
const LONGEST_WARNING = 500;

export function hrTimeOf(time: Micros): HrTime {
  return [Math.floor(time / Time.Second), Math.floor(time % Time.Second) * 1000];
}

/** `instance` tells apart the probes on one host, and is the same after a restart. */
export function resourceOf({ resource_attributes }: Connection, instance: string): Resource {
  return resourceFromAttributes({
    'service.name': SCOPE.name,
    'service.version': VERSION,
    'service.instance.id': `${hostname()}/${instance}`,
    'host.name': hostname(),
    ...detectResources({ detectors: [envDetector] }).attributes,
    ...resource_attributes,
  });
}

/** The SDK's log is the only place where it tells of items that a collector rejected. */
export function relaySdkWarnings(logger: Logger): void {
  let quietUntil = 0;
  const warn = (...parts: unknown[]): void => {
    const text = parts.map(messageOf).join(' ');
    // The SDK reads the variables too, and objects to a timeout of 0. Our reading is the one in force.
    if (text.startsWith('Configuration: ') || performance.now() < quietUntil) return;
    quietUntil = performance.now() + SDK_WARNING_GAP_MS;
    logger.warn(printable(`OTLP: ${text.slice(0, LONGEST_WARNING)}`));
  };
  const ignore = (): void => {};
  diag.setLogger(
    { error: warn, warn, info: ignore, debug: ignore, verbose: ignore },
    { logLevel: DiagLogLevel.WARN, suppressOverrideMessage: true },
  );
}
