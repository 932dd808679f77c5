import { FileSource } from '../capture/file-source';
import type { CaptureConfig } from '../config/sections/capture';
import type { Engine } from '../engine/engine';
import type { Measurement } from '../engine/measurement';
import type { Source } from '../engine/source';
import { FileMeasurement } from '../engine/threads/file-measurement';
import { UserError } from '../util/errors';
import type { Logger } from '../util/logger';

/** A source for each list of paths. Those that share a base name go by their paths. */
export function fileMeasurements(
  lists: readonly string[][],
  config: CaptureConfig,
  log: Logger,
): Measurement[] {
  const sources = lists.map((paths) => new FileSource(paths, log));
  return sources.map((files) => {
    const isShared = sources.some((other) => other !== files && other.name === files.name);
    return new FileMeasurement(files, isShared ? files.paths[0] : files.name, config, log);
  });
}

/** Opens them all, or leaves none open. */
export async function openAll(measurements: readonly Measurement[]): Promise<void> {
  const twice = measurements.find(
    ({ name }, position) => measurements.findIndex((other) => other.name === name) < position,
  );
  if (twice) throw new UserError(`the source ${twice.name} is given twice`);
  try {
    for (const measurement of measurements) await measurement.open();
  } catch (error) {
    for (const measurement of measurements) measurement.stop();
    throw error;
  }
}

/** Says once what a parser threw. The metrics keep the count. */
export function reportParserFault(source: Source, log: Logger): void {
  if (source.parserFault === undefined) return;
  log.warn(`${source.name}: a protocol parser failed, and its flow is not measured: ${source.parserFault}`);
  source.parserFault = undefined;
}

/** Reads the files one after another, so that the result is repeatable. */
export async function readFiles(
  measurements: readonly Measurement[],
  engine: Engine,
  log: Logger,
  interrupted?: Promise<void>,
): Promise<void> {
  for (const [position, measurement] of measurements.entries()) {
    if (measurement.kind !== 'file') continue;
    const source = engine.sources[position];
    await measurement.attach(source);
    // Not earlier, as a worker that is still starting cannot be stopped in good order.
    void interrupted?.then(() => measurement.stop());
    await measurement.run();
    source.finish();
    reportParserFault(source, log);
  }
}
