import { Document, type YAMLSeq } from 'yaml';
import type { Config } from '../../config/schema';
import type { AlarmConfig } from '../../config/sections/alarms';
import type { Mib } from '../../mib/mib';
import { printable } from '../../util/text';
import { toSeconds } from '../../util/time';
import { annotationsOf } from '../alert-text';
import { alarmActive } from '../families';
import { variablesOf } from '../sampling/formula';
import { compileFormula } from '../sampling/variable';
import { formulaSamples } from './sample';
import { seriesOf } from './series';
import { stateExpression } from './state';

const INPUT = 'alarm:rmon_input:value';
const SAMPLE = 'alarm:rmon_sample:value';
const STATE = 'alarm:rmon_state:hysteresis';

interface Group {
  readonly comment: string;
  readonly rules: readonly object[];
  readonly interval?: string;
}

function selector(metric: string, { name }: AlarmConfig): string {
  return `${metric}{alarm=${JSON.stringify(name)}}`;
}

function record(metric: string, { name }: AlarmConfig, expr: string): object {
  return { record: metric, expr, labels: { alarm: name } };
}

/** Prometheus expands labels and annotations as templates; an alarm's are plain text. */
function literal(texts: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(texts).map(([key, text]) => [key, text.replaceAll('{{', '{{ "{{" }}')]),
  );
}

function alert(alarm: AlarmConfig, metric: string, extra: Readonly<Record<string, string>> = {}): object {
  const annotations = {
    ...annotationsOf({ ...alarm, variable: alarm.variable ?? alarm.promql!.trim() }),
    ...extra,
  };
  const labels = Object.keys(alarm.labels).length > 0 ? literal(alarm.labels) : undefined;
  return {
    alert: alarm.name,
    expr: `${selector(metric, alarm)} == 1`,
    labels,
    annotations: literal(annotations),
  };
}

function sampled(alarm: AlarmConfig, comment: string, samples: string, ...inputs: object[]): Group {
  const state = stateExpression(selector(SAMPLE, alarm), selector(STATE, alarm), alarm);
  const rules = [...inputs, record(SAMPLE, alarm, samples), record(STATE, alarm, state), alert(alarm, STATE)];
  return { comment, interval: `${toSeconds(alarm.interval)}s`, rules };
}

function promqlGroup(alarm: AlarmConfig, promql: string): Group {
  const comment = 'Each series of the expression rises and clears on its own.';
  // The line break ends a comment in the expression, and the comparison drops NaN.
  const numbers = `(${promql.trim()}\n) >= -Inf`;
  if (alarm.sample === 'absolute') return sampled(alarm, comment, numbers);
  const seconds = toSeconds(alarm.interval);
  const delta = `${selector(INPUT, alarm)} - ${selector(INPUT, alarm)} offset ${seconds}s`;
  return sampled(
    alarm,
    comment,
    alarm.sample === 'delta' ? delta : `(${delta}) / ${seconds}`,
    record(INPUT, alarm, numbers),
  );
}

function variableGroup(alarm: AlarmConfig, text: string, mib: Mib, config: Config): Group {
  const formula = compileFormula(mib, text, true);
  const samples = formulaSamples(formula, alarm, (variable) => seriesOf(variable, config));
  if (samples) return sampled(alarm, `Computed from the exported metrics: ${text}`, samples);
  const unexported = variablesOf(formula).find((variable) => !seriesOf(variable, config));
  const reason = unexported
    ? `${unexported.name} has no exported series`
    : 'the formula has no form in PromQL';
  const comment = `This rule follows the probe's own alarm, because ${reason}.`;
  return { comment, rules: [alert(alarm, alarmActive.name, { note: comment })] };
}

/** A Prometheus rule file with a group for each configured alarm. */
export function ruleFile(config: Config, mib: Mib): string {
  const groups = config.alarms.map((alarm) => ({
    name: `rmon-alarm-${alarm.name}`,
    ...(alarm.promql ? promqlGroup(alarm, alarm.promql) : variableGroup(alarm, alarm.variable!, mib, config)),
  }));
  const document = new Document(
    { groups: groups.map(({ name, interval, rules }) => ({ name, interval, rules })) },
    { version: '1.1' },
  );
  document.commentBefore =
    ' Made by "rmon-exporter rules". Change the alarms in the configuration, and run it again.';
  (document.get('groups') as YAMLSeq<YAMLSeq>).items.forEach(
    (node, position) => (node.commentBefore = ` ${printable(groups[position].comment)}`),
  );
  return document.toString({ lineWidth: 0, directives: false });
}
