// The package's entry for use as a library. The build writes dist/index.d.ts from this file alone, so its
// exports may name only the types of libraries.
import type { MetricProducer } from '@opentelemetry/sdk-metrics';
import type { Registry } from 'prom-client';
import { type Configuration, readConfiguration } from './cli/configuration';
import { commandLogger } from './cli/logging';
import { attachLive, chooseMeasurements, superviseKeyLog } from './cli/measurements';
import { Probe as Core } from './cli/probe';
import { openAll, readFiles } from './cli/sources';
import { showPath } from './config/loader/key-path';
import { validate } from './config/loader/validate';
import { configSchema } from './config/schema';
import { registerFamilies } from './metrics/prom-client';
import { metricProducerOf } from './otlp/producer';
import { messageOf, UserError } from './util/errors';
import type { Logger } from './util/logger';

export interface ProbeOptions {
  /** Capture files, which are read one after another. */
  readonly files?: readonly string[];
  /** With neither files nor interfaces: those of `config`, or else the default route's. */
  readonly interfaces?: readonly string[];
  /** The path of a configuration file, or the same keys as an object. */
  readonly config?: string | Readonly<Record<string, unknown>>;
  /** By default, warnings and errors go to standard error. */
  readonly logger?: Readonly<Record<'info' | 'warn' | 'error', (message: string) => void>>;
}

export interface Probe {
  /** Adds the `rmon_` families to a prom-client registry, which reads them at each scrape. */
  register(registry: Pick<Registry, 'registerMetric'>): void;
  /** For the `metricProducers` of an OpenTelemetry metric reader. Each reader needs its own. */
  metricProducer(): MetricProducer;
  /** Resolves when every source has ended, which an interface does only on `close`. Rejects if one fails. */
  readonly finished: Promise<void>;
  /** Stops capture and its threads. The metrics keep their last values. */
  close(): Promise<void>;
}

async function configurationOf(config: ProbeOptions['config']): Promise<Configuration> {
  if (config === undefined || typeof config === 'string') return readConfiguration({ 'config.file': config });
  const errorAt: Configuration['errorAt'] = (path, message) =>
    new UserError(`${showPath(['config', ...path])}: ${message}`);
  // Validation removes empty sections, and the object is the caller's.
  const result = validate(configSchema, structuredClone(config));
  if ('message' in result) throw errorAt(result.path, result.message);
  return { config: result.value, errorAt, isFromFile: true };
}

function listOf(option: string, names: readonly string[] = []): string[] {
  if (Array.isArray(names) && names.every((name) => typeof name === 'string')) return [...names];
  throw new UserError(`${option}: expected a list of strings`);
}

/** Runs the sources until they end, or until one fails. */
function runAll(
  runs: readonly Promise<void>[],
  stop: () => void,
  logger: Logger,
): Pick<Probe, 'finished' | 'close'> {
  let isClosed = false;
  const finished = Promise.all(runs).then(
    () => {},
    (error: unknown) => {
      // A worker that is stopped while it starts counts as failed.
      if (isClosed) return;
      logger.error(`the probe has stopped: ${messageOf(error)}`);
      stop();
      throw error;
    },
  );
  // A failure must not end a program that never looks at `finished`.
  finished.catch(() => {});
  return {
    finished,
    async close() {
      isClosed = true;
      stop();
      await Promise.allSettled(runs);
    },
  };
}

/** Starts measuring. Rejects, with nothing left open, if a source or the configuration cannot work. */
export async function createProbe(options: ProbeOptions = {}): Promise<Probe> {
  const { files, interfaces, logger = commandLogger } = options;
  const chosen = { read: listOf('files', files), interface: listOf('interfaces', interfaces) };
  const configuration = await configurationOf(options.config);
  const measurements = await chooseMeasurements(chosen, configuration.config, logger);
  let keyLogWatcher: NodeJS.Timeout | undefined;
  const stop = (): void => {
    clearInterval(keyLogWatcher);
    for (const measurement of measurements) measurement.stop();
  };
  await openAll(measurements);
  try {
    keyLogWatcher = superviseKeyLog(measurements, configuration.config, logger);
    const { engine, collector } = await Core.create(configuration, measurements);
    const live = await attachLive(measurements, engine);
    const runs = [...live.map((measurement) => measurement.run()), readFiles(measurements, engine, logger)];
    return {
      register: (registry) => registerFamilies(collector, registry),
      metricProducer: () => metricProducerOf(collector, configuration.config.otlp),
      ...runAll(runs, stop, logger),
    };
  } catch (error) {
    stop();
    throw error;
  }
}
