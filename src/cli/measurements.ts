import { defaultRouteInterface } from '../capture/interfaces';
import type { Config } from '../config/schema';
import type { Engine } from '../engine/engine';
import { InlineMeasurement, type Measurement } from '../engine/measurement';
import { ThreadedMeasurement } from '../engine/threads/threaded-measurement';
import type { Logger } from '../util/logger';
import type { ServeFlags } from './flags';
import { checkKeyLog, watchKeyLog } from './key-log';
import { configuredSources } from './probe';
import { fileMeasurements } from './sources';

function liveMeasurement(name: string, { capture, taps }: Config, log: Logger): Measurement {
  return new ThreadedMeasurement({ name, tap: taps.find((each) => each.name === name) }, name, capture, log);
}

/** In the order of their numbers: interfaces, files, the demo. */
export async function chooseMeasurements(
  flags: Pick<ServeFlags, 'interface' | 'read' | 'demo'>,
  config: Config,
  log: Logger,
): Promise<Measurement[]> {
  const { read = [], demo = false } = flags;
  let interfaces = flags.interface ?? [];
  if (interfaces.length === 0 && read.length === 0 && !demo) {
    interfaces = configuredSources(config);
    if (interfaces.length === 0) interfaces = [await defaultRouteInterface()];
  }
  const measurements = [
    ...interfaces.map((name) => liveMeasurement(name, config, log)),
    ...fileMeasurements(
      read.map((path) => [path]),
      config.capture,
      log,
    ),
  ];
  if (demo)
    measurements.push(new InlineMeasurement(new (await import('../synthetic/demo-source.js')).DemoSource()));
  return measurements;
}

/** Beside open sources that are all stored files, the key log is complete. Else this returns its watcher. */
export function superviseKeyLog(
  measurements: readonly Measurement[],
  { tls }: Config,
  log: Logger,
): NodeJS.Timeout | undefined {
  if (measurements.some(({ status }) => status.bytesTotal === undefined)) return watchKeyLog(tls, log);
  checkKeyLog(tls, log);
  return undefined;
}

/** Attaches those that are not files, and returns them. A file waits for its turn in `readFiles`. */
export async function attachLive(
  measurements: readonly Measurement[],
  engine: Engine,
): Promise<Measurement[]> {
  const live = measurements.filter(({ kind }) => kind !== 'file');
  for (const measurement of live) await measurement.attach(engine.sources[measurements.indexOf(measurement)]);
  return live;
}
