import type { KeyPath } from '../config/load';
import { readText } from '../config/loader/read-text';
import type { OtlpConfig } from '../config/sections/otlp';
import { OTLP_COMPRESSIONS, OTLP_PROTOCOLS } from '../config/wire-values';
import { messageOf, UserError } from '../util/errors';
import { type Micros, Time } from '../util/time';
import { choiceOf, durationOf, Environment, isTrue } from './environment';

type Chosen<Key extends keyof OtlpConfig> = { readonly [Name in Key]-?: NonNullable<OtlpConfig[Name]> };

export interface TlsFiles {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** The configuration, completed from the environment and the defaults. */
export interface OtlpSettings extends Chosen<
  'protocol' | 'headers' | 'compression' | 'temporality' | 'histograms' | 'resource_attributes'
> {
  readonly url: string;
  readonly interval: Micros;
  readonly timeout: Micros;
  readonly tls: TlsFiles;
}

/** Takes a path from the top of the configuration file, as `LoadedConfig.errorAt` does. */
export type ErrorAt = (path: KeyPath, message: string) => UserError;

const METRICS_PATH = '/v1/metrics';
const AGGREGATIONS = ['explicit_bucket_histogram', 'base2_exponential_bucket_histogram'];
const plainError: ErrorAt = (path, message) => new UserError(`${path.join('.')}: ${message}`);

function isOn(config: OtlpConfig, environment: Environment): boolean {
  if (isTrue(environment.get('OTEL_SDK_DISABLED'))) return false;
  if (config.enabled !== undefined) return config.enabled;
  if (config.endpoint !== undefined) return true;
  const exporters = environment.get('OTEL_METRICS_EXPORTER');
  return exporters ? /\botlp\b/i.test(exporters.value) : environment.exporter('ENDPOINT') !== undefined;
}

function urlOf(config: OtlpConfig, environment: Environment, isGrpc: boolean, errorAt: ErrorAt): string {
  const variable = config.endpoint === undefined ? environment.exporter('ENDPOINT') : undefined;
  const refuse = (message: string): UserError =>
    variable ? new UserError(`${variable.name}: ${message}`) : errorAt(['otlp', 'endpoint'], message);
  const usual = `http://localhost:${isGrpc ? 4317 : 4318}`;
  let text = config.endpoint ?? variable?.value ?? usual;
  if (isGrpc && !text.includes('://')) {
    text = `${isTrue(environment.exporter('INSECURE')) ? 'http' : 'https'}://${text}`;
  }
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) throw refuse(`expected a URL such as ${usual}`);
  const url = new URL(text);
  if (isGrpc) {
    if (url.href !== `${url.origin}/`) throw refuse('a gRPC endpoint has only a scheme, a host and a port');
    return url.origin;
  }
  const path = url.pathname.replace(/\/$/, '');
  // The specification has the variable for metrics used as it stands.
  if (!variable?.name.includes('_METRICS_'))
    url.pathname = path.endsWith(METRICS_PATH) ? path : path + METRICS_PATH;
  return url.href;
}

async function tlsOf(
  config: OtlpConfig,
  environment: Environment,
  url: string,
  errorAt: ErrorAt,
): Promise<TlsFiles> {
  if (!url.startsWith('https:')) {
    if (Object.keys(config.tls).length > 0) throw errorAt(['otlp', 'tls'], 'needs an https endpoint');
    return {};
  }
  async function read(key: keyof OtlpConfig['tls'], suffix: string): Promise<string | undefined> {
    const variable = config.tls[key] === undefined ? environment.exporter(suffix) : undefined;
    const path = config.tls[key] ?? variable?.value;
    if (path === undefined) return undefined;
    try {
      const text = await readText(path);
      if (!text.includes('-----BEGIN ')) throw new Error('the file is not in PEM format');
      return text;
    } catch (error) {
      const cause = messageOf(error);
      throw variable ? new UserError(`${variable.name}: ${cause}`) : errorAt(['otlp', 'tls', key], cause);
    }
  }
  const files = {
    ca: await read('ca_file', 'CERTIFICATE'),
    cert: await read('cert_file', 'CLIENT_CERTIFICATE'),
    key: await read('key_file', 'CLIENT_KEY'),
  };
  if (!files.cert !== !files.key)
    throw errorAt(['otlp', 'tls'], 'a client certificate and its key go together');
  const { createSecureContext } = await import('node:tls');
  try {
    createSecureContext(files);
  } catch {
    throw errorAt(
      ['otlp', 'tls'],
      'the client certificate and the key do not match, or the key has a passphrase',
    );
  }
  return files;
}

/** Undefined when OTLP is off. Sends nothing and loads no SDK, so it also serves to check a configuration. */
export async function resolveOtlpSettings(
  config: OtlpConfig,
  errorAt: ErrorAt = plainError,
  variables: NodeJS.ProcessEnv = process.env,
): Promise<OtlpSettings | undefined> {
  const environment = new Environment(variables);
  if (!isOn(config, environment)) return undefined;
  const choice = <Choice extends string>(suffix: string, choices: readonly Choice[]): Choice | undefined =>
    choiceOf(environment.exporter(suffix), choices);
  const protocol = config.protocol ?? choice('PROTOCOL', OTLP_PROTOCOLS) ?? 'http/protobuf';
  const url = urlOf(config, environment, protocol === 'grpc', errorAt);
  const headers = { ...environment.headers(), ...config.headers };
  const binary = Object.keys(headers).find((name) => /-bin$/i.test(name));
  if (binary && protocol === 'grpc')
    throw errorAt(['otlp', 'headers'], `gRPC keeps names such as ${binary} for binary values`);
  // lowmemory means delta for counters and histograms, which is all that we add up.
  const preference =
    config.temporality ?? choice('TEMPORALITY_PREFERENCE', ['cumulative', 'delta', 'lowmemory']);
  const buckets = config.histograms ?? choice('DEFAULT_HISTOGRAM_AGGREGATION', AGGREGATIONS);
  const timeout = environment.exporter('TIMEOUT') ?? environment.get('OTEL_METRIC_EXPORT_TIMEOUT');
  return {
    url,
    protocol,
    headers,
    compression: config.compression ?? choice('COMPRESSION', OTLP_COMPRESSIONS) ?? 'none',
    interval: config.interval ?? durationOf(environment.get('OTEL_METRIC_EXPORT_INTERVAL')) ?? Time.Minute,
    timeout: config.timeout ?? durationOf(timeout) ?? 10 * Time.Second,
    temporality: preference === undefined || preference === 'cumulative' ? 'cumulative' : 'delta',
    histograms: buckets?.startsWith('explicit') ? 'explicit' : 'exponential',
    resource_attributes: config.resource_attributes ?? {},
    tls: await tlsOf(config, environment, url, errorAt),
  };
}
