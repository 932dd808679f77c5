import { alarmDefinitions } from '../../src/alarms/mib';
import { mibReference } from '../../src/mib/documents/reference';
import { smiModules } from '../../src/mib/documents/smi-modules';
import { definitions } from '../../src/mib/modules';
import { probeConfigGroup } from '../../src/mib/modules/probe-config';
import { agentGroup } from '../../src/mib/modules/system-agent';

// Groups that are registered with a context of their own are not in the common list.
const all = [...definitions, ...probeConfigGroup, ...agentGroup, ...alarmDefinitions];

export const mibFiles = (): Record<string, string> => ({
  ...Object.fromEntries(Array.from(smiModules(all), ([name, text]) => [`mibs/${name}.txt`, text])),
  'docs/mib-reference.md': mibReference(all),
});
