import type { OtlpConfig } from '../../config/sections/otlp';
import { UserError } from '../../util/errors';
import { type Micros, Time } from '../../util/time';
import { type Connection, type ErrorAt, plainError, resolveConnection } from '../connection';
import { choiceOf, durationOf, Environment, type Variable } from '../environment';

export interface SpanSettings extends Connection {
  readonly interval: Micros;
  readonly sampleRatio: number;
  /** Whether a request's `traceparent` decides, where it has one. */
  readonly followsParent: boolean;
  readonly maxPerSecond: number;
}

const SAMPLERS = ['always_on', 'always_off', 'traceidratio'].flatMap((name) => [name, `parentbased_${name}`]);

function ratioOf(sampler: string, argument: Variable | undefined): number {
  if (sampler.endsWith('always_off')) return 0;
  if (sampler.endsWith('always_on') || !argument) return 1;
  const ratio = Number(argument.value);
  if (ratio >= 0 && ratio <= 1) return ratio;
  throw new UserError(`${argument.name}: expected a number from 0 to 1`);
}

/** Spans often go elsewhere than metrics, so their own key or variable wins over the key that both share. */
function connectionOf(config: OtlpConfig, environment: Environment, errorAt: ErrorAt): Promise<Connection> {
  const { spans } = config;
  const shared = <Key extends 'endpoint' | 'protocol'>(key: Key): OtlpConfig[Key] | undefined =>
    environment.get(`OTEL_EXPORTER_OTLP_TRACES_${key.toUpperCase()}`) ? undefined : config[key];
  return resolveConnection(
    {
      ...config,
      endpoint: spans.endpoint ?? shared('endpoint'),
      protocol: spans.protocol ?? shared('protocol'),
    },
    environment,
    'OTEL_BSP_EXPORT_TIMEOUT',
    (path, message) =>
      errorAt(path[1] === 'endpoint' && spans.endpoint ? ['otlp', 'spans', 'endpoint'] : path, message),
  );
}

/** Undefined when spans are off. Sends nothing and loads no SDK, so it also checks a configuration. */
export async function resolveSpanSettings(
  config: OtlpConfig,
  errorAt: ErrorAt = plainError,
  variables: NodeJS.ProcessEnv = process.env,
): Promise<SpanSettings | undefined> {
  const { spans } = config;
  const environment = new Environment('TRACES', variables);
  const isOn = spans.enabled ?? (spans.endpoint !== undefined || environment.choosesOtlp);
  if (!isOn || environment.isDisabled) return undefined;
  const sampler = choiceOf(environment.get('OTEL_TRACES_SAMPLER'), SAMPLERS) ?? 'parentbased_always_on';
  return {
    ...(await connectionOf(config, environment, errorAt)),
    interval: spans.interval ?? durationOf(environment.get('OTEL_BSP_SCHEDULE_DELAY')) ?? 5 * Time.Second,
    sampleRatio: spans.sample_ratio ?? ratioOf(sampler, environment.get('OTEL_TRACES_SAMPLER_ARG')),
    followsParent: spans.follow_parent ?? sampler.startsWith('parentbased'),
    maxPerSecond: spans.max_per_second,
  };
}
