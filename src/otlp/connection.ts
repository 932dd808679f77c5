import type { KeyPath } from '../config/load';
import { readText } from '../config/loader/read-text';
import type { OtlpConfig } from '../config/sections/otlp';
import { OTLP_COMPRESSIONS, OTLP_PROTOCOLS } from '../config/wire-values';
import { messageOf, UserError } from '../util/errors';
import { type Micros, Time } from '../util/time';
import { choiceOf, type Environment, isTrue, timeoutOf } from './environment';

/** These keys of the configuration, with their values decided. */
export type Chosen<Key extends keyof OtlpConfig> = {
  readonly [Name in Key]-?: NonNullable<OtlpConfig[Name]>;
};

export interface TlsFiles {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** How to reach one signal's collector: the configuration, completed from the environment and the defaults. */
export interface Connection extends Chosen<'protocol' | 'headers' | 'compression' | 'resource_attributes'> {
  readonly url: string;
  readonly timeout: Micros;
  readonly tls: TlsFiles;
}

/** Takes a path from the top of the configuration file, as `LoadedConfig.errorAt` does. */
export type ErrorAt = (path: KeyPath, message: string) => UserError;

export const plainError: ErrorAt = (path, message) => new UserError(`${path.join('.')}: ${message}`);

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
  // The specification has a signal's own variable used as it stands.
  if (!variable?.name.includes(environment.signal)) {
    const base = url.pathname.replace(/(\/v1\/(metrics|traces))?\/?$/, '');
    url.pathname = `${base}/v1/${environment.signal.toLowerCase()}`;
  }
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

/** `timeoutVariable` is the one that the SDK's own reader or processor of this signal would obey. */
export async function resolveConnection(
  config: OtlpConfig,
  environment: Environment,
  timeoutVariable: string,
  errorAt: ErrorAt,
): Promise<Connection> {
  const protocol =
    config.protocol ?? choiceOf(environment.exporter('PROTOCOL'), OTLP_PROTOCOLS) ?? 'http/protobuf';
  const url = urlOf(config, environment, protocol === 'grpc', errorAt);
  const headers = { ...environment.headers(), ...config.headers };
  const binary = Object.keys(headers).find((name) => /-bin$/i.test(name));
  if (binary && protocol === 'grpc')
    throw errorAt(['otlp', 'headers'], `gRPC keeps names such as ${binary} for binary values`);
  const timeout = environment.exporter('TIMEOUT') ?? environment.get(timeoutVariable);
  return {
    url,
    protocol,
    headers,
    compression:
      config.compression ?? choiceOf(environment.exporter('COMPRESSION'), OTLP_COMPRESSIONS) ?? 'none',
    timeout: config.timeout ?? timeoutOf(timeout) ?? 10 * Time.Second,
    resource_attributes: config.resource_attributes ?? {},
    tls: await tlsOf(config, environment, url, errorAt),
  };
}
