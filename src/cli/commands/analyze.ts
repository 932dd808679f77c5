import { readConfiguration } from '../configuration';
import type { AnalyzeFlags } from '../flags';
import { checkKeyLog } from '../key-log';
import { commandLogger as log } from '../logging';
import { Probe } from '../probe';
import { withProgress } from '../progress';
import { startReport } from '../report';
import { fileMeasurements, openAll, readFiles } from '../sources';

export async function analyze(files: string[], flags: AnalyzeFlags): Promise<void> {
  const configuration = await readConfiguration(flags);
  checkKeyLog(configuration.config.tls, log);
  const lists = flags.rotated ? [files] : files.map((file) => [file]);
  const measurements = fileMeasurements(lists, configuration.config.capture, log);
  await openAll(measurements);
  const probe = await (flags.format === 'prometheus'
    ? Probe.create(configuration, measurements, { isWatched: false })
    : Probe.forViews(configuration, measurements));
  const render = startReport(probe, flags.format);
  const statuses = measurements.map(({ status }) => status);
  await withProgress(statuses, () => readFiles(measurements, probe.engine, log));
  process.stdout.write(await render());
}
