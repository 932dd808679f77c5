const { alarmDefinitions } = require('../../dist/alarms/mib');
const { mibReference } = require('../../dist/mib/documents/reference');
const { smiModules } = require('../../dist/mib/documents/smi-modules');
const { definitions } = require('../../dist/mib/modules');
const { probeConfigGroup } = require('../../dist/mib/modules/probe-config');
const { agentGroup } = require('../../dist/mib/modules/system-agent');

// Groups that are registered with a context of their own are not in the common list.
const all = [...definitions, ...probeConfigGroup, ...agentGroup, ...alarmDefinitions];

module.exports = () => ({
  ...Object.fromEntries(Array.from(smiModules(all), ([name, text]) => [`mibs/${name}.txt`, text])),
  'docs/mib-reference.md': mibReference(all),
});
