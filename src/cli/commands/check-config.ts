import { CaptureStatus } from '../../capture/capture-source';
import { UserError } from '../../common/errors';
import { printable } from '../../common/text';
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
    const { interfaces } = configuration.config.capture;
    const sources = (interfaces.length > 0 ? interfaces : ['default']).map((name) => ({
      name,
      kind: 'interface' as const,
      status: new CaptureStatus(),
    }));
    await Probe.create(configuration, sources);
    await Service.check(configuration);
    console.log(`${printable(file)} is valid`);
  }
  if (webFile !== undefined) {
    await loadWebConfig(webFile);
    console.log(`${printable(webFile)} is valid`);
  }
}
