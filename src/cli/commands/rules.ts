import { ruleFile } from '../../alarms/rules/rule-file';
import { readConfiguration } from '../configuration';
import type { ConfigFlags } from '../flags';
import { commandLogger as log } from '../logging';
import { standardOutput } from '../output';
import { Probe } from '../probe';

export async function printRules(flags: ConfigFlags): Promise<void> {
  const configuration = await readConfiguration(flags);
  const { config } = configuration;
  const { mib } = await (await Probe.withoutSources(configuration)).loadAlarms();
  if (config.alarms.length === 0) log.warn('no alarms are configured; ready-made rules are in config/rules');
  standardOutput.write(ruleFile(config, mib));
}
