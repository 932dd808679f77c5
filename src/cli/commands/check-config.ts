import { messageOf, UserError } from '../../util/errors';
import { printable } from '../../util/text';
import { loadWebConfig } from '../../web/security/web-config';
import { type Configuration, readConfiguration } from '../configuration';
import type { ConfigFlags } from '../flags';
import { commandLogger as log } from '../logging';
import { standardOutput } from '../output';
import { configuredSources, Probe } from '../probe';
import { Service } from '../service';
import { warnOfUnusedSettings } from '../unused-settings';

async function checkCaptureFilter({ config: { capture }, errorAt }: Configuration): Promise<void> {
  if (capture.filter === '') return;
  const libpcap = await import('../../capture/live/check-filter.js').catch((error: unknown) =>
    log.warn(`capture.filter is not checked: ${messageOf(error).split('\n')[0]}`),
  );
  try {
    if (libpcap) libpcap.checkFilter(capture.filter, capture.interfaces);
  } catch (error) {
    throw errorAt(['capture', 'filter'], messageOf(error));
  }
}

export async function checkConfig(flags: ConfigFlags): Promise<void> {
  const { 'config.file': file, 'web.config.file': webFile } = flags;
  if (file === undefined && webFile === undefined)
    throw new UserError('name a file to check, with --config.file');
  if (file !== undefined) {
    const configuration = await readConfiguration(flags);
    const { engine } = await Probe.withoutSources(configuration);
    await Service.check(configuration);
    await checkCaptureFilter(configuration);
    // Otherwise the command line will name the sources.
    if (configuredSources(configuration.config).length > 0)
      warnOfUnusedSettings(configuration, engine.sources, log);
    standardOutput.write(`${printable(file)} is valid\n`);
  }
  if (webFile !== undefined) {
    await loadWebConfig(webFile);
    standardOutput.write(`${printable(webFile)} is valid\n`);
  }
}
