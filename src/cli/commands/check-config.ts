import { UserError } from '../../util/errors';
import { printable } from '../../util/text';
import { loadWebConfig } from '../../web/security/web-config';
import { readConfiguration } from '../configuration';
import type { ConfigFlags } from '../flags';
import { Probe } from '../probe';
import { Service } from '../service';

export async function checkConfig(flags: ConfigFlags): Promise<void> {
  const { 'config.file': file, 'web.config.file': webFile } = flags;
  if (file === undefined && webFile === undefined)
    throw new UserError('name a file to check, with --config.file');
  if (file !== undefined) {
    const configuration = await readConfiguration(flags);
    await Probe.withoutSources(configuration);
    await Service.check(configuration);
    console.log(`${printable(file)} is valid`);
  }
  if (webFile !== undefined) {
    await loadWebConfig(webFile);
    console.log(`${printable(webFile)} is valid`);
  }
}
