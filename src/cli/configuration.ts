import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { LoadedConfig } from '../config/load';
import { showPath } from '../config/loader/key-path';
import type { Config } from '../config/schema';
import type { CaptureConfig } from '../config/sections/capture';
import { ConfigError, UserError } from '../util/errors';
import { DIST } from '../util/version';
import type { ConfigFlags, ServeFlags } from './flags';

export interface Configuration extends LoadedConfig<Config> {
  /** False for the defaults, which need no checking. */
  readonly isFromFile: boolean;
}

/** The build writes the schema's defaults here, since loading the schema is a third of start-up. */
function defaults(): LoadedConfig<Config> {
  return {
    config: JSON.parse(readFileSync(join(DIST, 'config', 'defaults.json'), 'utf8')) as Config,
    errorAt: (path, message) => new UserError(`${showPath(path)}: ${message}`),
  };
}

async function load(file: string): Promise<LoadedConfig<Config>> {
  const { loadConfig } = await import('../config/load.js');
  return loadConfig((await import('../config/schema.js')).configSchema, file);
}

async function withCaptureFlags(capture: CaptureConfig, flags: Partial<ServeFlags>): Promise<CaptureConfig> {
  const given = Object.entries({
    backend: flags['capture.backend'],
    filter: flags['capture.filter'],
    snap_length: flags['capture.snapLength'],
    buffer_size: flags['capture.bufferSize'],
    promiscuous: flags['capture.promiscuous'],
    workers: flags['capture.workers'],
    fanout_group: flags['capture.fanoutGroup'],
  }).filter(([, value]) => value !== undefined);
  if (given.length === 0) return capture;
  const { captureSection } = await import('../config/sections/capture.js');
  const result = captureSection.safeParse({ ...capture, ...Object.fromEntries(given) });
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new UserError(`--capture.${String(path[0]).replaceAll('_', '-')}: ${message}`);
}

/** Reads the configuration file, if there is one. Flags win over it. */
export async function readConfiguration(flags: ConfigFlags & Partial<ServeFlags>): Promise<Configuration> {
  const file = flags['config.file'];
  const { config, errorAt } = file === undefined ? defaults() : await load(file);
  const capture = await withCaptureFlags(config.capture, flags);
  const tls = { ...config.tls, keylog_file: flags['tls.keylogFile'] ?? config.tls.keylog_file };
  const overview = flags.redact ? { ...config.overview, redact: true } : config.overview;
  return { config: { ...config, capture, tls, overview }, errorAt, isFromFile: file !== undefined };
}

/** Runs something that applies a configuration, and gives its ConfigErrors their file and line. */
export async function located<T>({ errorAt }: Configuration, apply: () => T | Promise<T>): Promise<T> {
  try {
    return await apply();
  } catch (error) {
    throw error instanceof ConfigError ? errorAt([...error.path], error.message) : error;
  }
}
