// Rewrites the generated files. With --check, lists the stale files instead and fails.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '../../src/util/version';
import { configSchemaFiles } from './config-schema';
import { dashboardFiles } from './dashboards';
import { kubernetesRuleFiles } from './kubernetes-rules';
import { metricsReferenceFiles } from './metrics-reference';
import { snmpExporterFiles } from './mib-snmp-exporter';
import { mibFiles } from './mibs';

/** The content of each file, by its path from the project's root. */
const files: Record<string, string> = {
  ...configSchemaFiles(),
  ...dashboardFiles(),
  ...kubernetesRuleFiles(),
  ...metricsReferenceFiles(),
  ...snmpExporterFiles(),
  ...mibFiles(),
};

for (const [name, content] of Object.entries(files)) {
  const path = join(PACKAGE_ROOT, name);
  if (existsSync(path) && readFileSync(path, 'utf8') === content) continue;
  if (process.argv.includes('--check')) {
    console.log(`${name} is stale: run "npm run generate"`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}
