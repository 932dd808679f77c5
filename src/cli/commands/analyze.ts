import { FileSource } from '../../capture/file-source';
import { readConfiguration } from '../configuration';
import type { AnalyzeFlags } from '../flags';
import { commandLogger as log } from '../logging';
import { Probe } from '../probe';
import { withProgress } from '../progress';
import { startReport } from '../report';
import { fileCaptures, named, openAll, readFiles } from '../sources';

export async function analyze(files: string[], flags: AnalyzeFlags): Promise<void> {
  const configuration = await readConfiguration(flags);
  const captures = flags.rotated ? [named(new FileSource(files, log))] : fileCaptures(files, log);
  await openAll(captures);
  const probe = await (flags.format === 'prometheus'
    ? Probe.create(configuration, captures)
    : Probe.forViews(configuration, captures));
  const render = startReport(probe, flags.format);
  const statuses = captures.map(({ status }) => status);
  await withProgress(statuses, () => readFiles(captures, probe.engine, log));
  process.stdout.write(await render());
}
