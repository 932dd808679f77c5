// The shipped rule files as one PrometheusRule, for the Prometheus Operator.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Document, parse } = require('yaml');

const RULE_FILES = ['recording.yml', 'alerts.yml'];

const groupsOf = (name) => parse(readFileSync(join(__dirname, '../../config/rules', name), 'utf8')).groups;

module.exports = () => {
  const document = new Document({
    apiVersion: 'monitoring.coreos.com/v1',
    kind: 'PrometheusRule',
    metadata: { name: 'rmon-exporter' },
    spec: { groups: RULE_FILES.flatMap(groupsOf) },
  });
  document.commentBefore = ' Generated from ../rules by "npm run generate".';
  return { 'config/kubernetes/prometheus-rule.yml': document.toString({ lineWidth: 0, singleQuote: true }) };
};
