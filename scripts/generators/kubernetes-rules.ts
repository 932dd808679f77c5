// The shipped rule files as one PrometheusRule, for the Prometheus Operator.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, parse } from 'yaml';
import { PACKAGE_ROOT } from '../../src/util/version';

const RULE_FILES = ['recording.yml', 'alerts.yml'];

function groupsOf(name: string): unknown[] {
  const text = readFileSync(join(PACKAGE_ROOT, 'config', 'rules', name), 'utf8');
  return (parse(text) as { groups: unknown[] }).groups;
}

export function kubernetesRuleFiles(): Record<string, string> {
  const document = new Document({
    apiVersion: 'monitoring.coreos.com/v1',
    kind: 'PrometheusRule',
    metadata: { name: 'rmon-exporter' },
    spec: { groups: RULE_FILES.flatMap(groupsOf) },
  });
  document.commentBefore = ' Generated from ../rules by "npm run generate".';
  return { 'config/kubernetes/prometheus-rule.yml': document.toString({ lineWidth: 0, singleQuote: true }) };
}
