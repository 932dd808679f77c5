import type { OtlpConfig } from '../config/sections/otlp';
import { type Micros, Time } from '../util/time';
import { type Chosen, type Connection, type ErrorAt, plainError, resolveConnection } from './connection';
import { choiceOf, durationOf, Environment } from './environment';

/** The form that the metrics take. */
export type Style = Chosen<'temporality' | 'histograms' | 'attribute_names'>;

export interface OtlpSettings extends Connection, Style {
  readonly interval: Micros;
}

const TEMPORALITIES = ['cumulative', 'delta', 'lowmemory'];
const AGGREGATIONS = ['explicit_bucket_histogram', 'base2_exponential_bucket_histogram'];

function isOn(config: OtlpConfig, environment: Environment): boolean {
  if (environment.isDisabled) return false;
  if (config.enabled !== undefined) return config.enabled;
  if (config.endpoint !== undefined) return true;
  return environment.choosesOtlp ?? environment.exporter('ENDPOINT') !== undefined;
}

export function resolveStyle(config: OtlpConfig, environment = new Environment('METRICS')): Style {
  const preference =
    config.temporality ?? choiceOf(environment.exporter('TEMPORALITY_PREFERENCE'), TEMPORALITIES);
  const buckets =
    config.histograms ?? choiceOf(environment.exporter('DEFAULT_HISTOGRAM_AGGREGATION'), AGGREGATIONS);
  return {
    // lowmemory means delta for counters and histograms, which is all that we add up.
    temporality: preference === undefined || preference === 'cumulative' ? 'cumulative' : 'delta',
    histograms: buckets?.startsWith('explicit') ? 'explicit' : 'exponential',
    attribute_names: config.attribute_names ?? 'opentelemetry',
  };
}

/** Undefined when metrics are not pushed. Sends nothing and loads no SDK, so it also checks a configuration. */
export async function resolveOtlpSettings(
  config: OtlpConfig,
  errorAt: ErrorAt = plainError,
  variables: NodeJS.ProcessEnv = process.env,
): Promise<OtlpSettings | undefined> {
  const environment = new Environment('METRICS', variables);
  if (!isOn(config, environment)) return undefined;
  return {
    ...(await resolveConnection(config, environment, 'OTEL_METRIC_EXPORT_TIMEOUT', errorAt)),
    ...resolveStyle(config, environment),
    interval: config.interval ?? durationOf(environment.get('OTEL_METRIC_EXPORT_INTERVAL')) ?? Time.Minute,
  };
}
