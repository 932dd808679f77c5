import { ConfigError, UserError } from '../common/errors';
import { type LoadedConfig, loadConfig } from '../config/load';
import { type Config, configSchema } from '../config/schema';
import { type CaptureConfig, captureSection } from '../config/sections/capture';
import type { ConfigFlags, ServeFlags } from './flags';

export type Configuration = LoadedConfig<Config>;

function withCaptureFlags(capture: CaptureConfig, flags: Partial<ServeFlags>): CaptureConfig {
  const given = Object.entries({
    backend: flags['capture.backend'],
    filter: flags['capture.filter'],
    snap_length: flags['capture.snapLength'],
    buffer_size: flags['capture.bufferSize'],
    promiscuous: flags['capture.promiscuous'],
    fanout_group: flags['capture.fanoutGroup'],
  }).filter(([, value]) => value !== undefined);
  if (given.length === 0) return capture;
  const result = captureSection.safeParse({ ...capture, ...Object.fromEntries(given) });
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new UserError(`--capture.${String(path[0]).replaceAll('_', '-')}: ${message}`);
}

/** Reads the configuration file, if there is one. Flags win over it. */
export async function readConfiguration(flags: ConfigFlags & Partial<ServeFlags>): Promise<Configuration> {
  const { config, errorAt } = await loadConfig(configSchema, flags['config.file']);
  return { config: { ...config, capture: withCaptureFlags(config.capture, flags) }, errorAt };
}

/** Runs something that applies a configuration, and gives its ConfigErrors their file and line. */
export async function located<T>({ errorAt }: Configuration, apply: () => T | Promise<T>): Promise<T> {
  try {
    return await apply();
  } catch (error) {
    throw error instanceof ConfigError ? errorAt([...error.path], error.message) : error;
  }
}
