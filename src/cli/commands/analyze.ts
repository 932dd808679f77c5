import { existsSync, realpathSync } from 'node:fs';
import type { Engine } from '../../engine/engine';
import type { Measurement } from '../../engine/measurement';
import { LinkCounter } from '../../records/link-counts';
import { UserError } from '../../util/errors';
import { isCaptureName } from '../capture-name';
import { type Configuration, readConfiguration } from '../configuration';
import type { AnalyzeFlags } from '../flags';
import { interruption } from '../interrupt';
import { checkKeyLog } from '../key-log';
import { commandLogger as log } from '../logging';
import { openOutput, type Output } from '../output';
import { Probe } from '../probe';
import { withProgress } from '../progress';
import { startReport } from '../report';
import { selectionOf } from '../selection';
import { fileMeasurements, openAll, readFiles } from '../sources';
import { startCsv } from '../transactions-csv';
import { warnOfUnusedSettings } from '../unused-settings';

interface Report {
  readonly engine: Engine;
  /** Writes what is left to write once the captures have been read. */
  finish(): void | Promise<void>;
}

function protectInputs(output: string | undefined, inputs: readonly (string | undefined)[]): void {
  if (output === undefined || !existsSync(output)) return;
  const isSame = (input = ''): boolean => existsSync(input) && realpathSync(input) === realpathSync(output);
  if (isCaptureName(output) || inputs.some(isSame))
    throw new UserError(`-o names where the report goes, and would replace ${output}`);
}

async function start(
  format: AnalyzeFlags['format'],
  configuration: Configuration,
  measurements: readonly Measurement[],
  output: Output,
): Promise<Report> {
  if (format === 'csv') return startCsv(configuration, measurements, output);
  const probe = await (format === 'prometheus'
    ? Probe.create(configuration, measurements, { isWatched: false })
    : Probe.forViews(configuration, measurements));
  const render = startReport(probe, format);
  return { engine: probe.engine, finish: async () => output.write(await render()) };
}

export async function analyze(files: string[], flags: AnalyzeFlags): Promise<void> {
  const configuration = await readConfiguration(flags);
  const config = { ...configuration.config, selection: selectionOf(flags, configuration.config) };
  checkKeyLog(configuration.config.tls, log);
  const lists = flags.rotated ? [files] : files.map((file) => [file]);
  const measurements = fileMeasurements(lists, config.capture, log);
  await openAll(measurements);
  warnOfUnusedSettings(configuration, measurements, log);
  protectInputs(flags.output, [...files, flags['config.file'], config.tls.keylog_file]);
  const statuses = measurements.map(({ status }) => status);
  const interrupted = interruption(statuses);
  const output = openOutput(flags.output);
  const report = await start(flags.format, { ...configuration, config }, measurements, output);

  const read = (): Promise<void> => readFiles(measurements, report.engine, log, interrupted);
  const showsRows = flags.format === 'csv' && flags.output === undefined && process.stdout.isTTY;
  await (showsRows ? read() : withProgress(statuses, read));
  for (const { name, link } of config.selection ? report.engine.sources : [])
    if (Number(link.total(LinkCounter.Frames)) === 0)
      log.warn(`no frame of ${name} is selected; a time without a zone is this machine's`);
  await report.finish();
  output.close();
}
