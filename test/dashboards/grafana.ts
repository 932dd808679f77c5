// As much of Grafana as it takes to send a dashboard's queries to Prometheus.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT } from '../support/exporter';
import { type Prometheus, toNumber } from '../support/prometheus';

type Labels = Record<string, string>;

export interface Target {
  expr: string;
  refId?: string;
  instant?: boolean;
  legendFormat?: string;
}

export interface Panel {
  type: string;
  title: string;
  description?: string;
  gridPos: { x: number; y: number; w: number; h: number };
  targets: Target[];
  fieldConfig: {
    defaults: { unit?: string; thresholds?: { steps: { color: string }[] } };
    overrides: { matcher: { options: string }; properties: { id: string; value: unknown }[] }[];
  };
}

export interface Dashboard {
  uid: string;
  panels: Panel[];
  annotations: { list: Target[] };
  templating: { list: { name: string; type: string; query: string; regex?: string; allValue?: string }[] };
}

const FOLDER = join(PROJECT_ROOT, 'dashboards');
const STEP_SECONDS = 15;

export const dashboards: Dashboard[] = readdirSync(FOLDER)
  .filter((name) => name.endsWith('.json'))
  .map((name) => JSON.parse(readFileSync(join(FOLDER, name), 'utf8')));

export const panelsOf = ({ panels }: Dashboard) => panels.filter(({ type }) => type !== 'row');

/** The label that each data link of a panel takes from what was clicked, and where it leads. */
export function dataLinksOf(panel: Panel) {
  return [...JSON.stringify(panel).matchAll(/"url":"\/d\/([\w-]+)\?([^"]*)"/g)].map(([, uid, query]) => ({
    uid,
    variables: [...query.matchAll(/var-(\w+)=|(\w+):queryparam/g)].map(([, set, kept]) => set ?? kept),
    labels: [...query.matchAll(/(?:labels|fields)\.(\w+)/g)].map(([, label]) => label),
  }));
}

const anyOf = (values: string[]) =>
  `(${values.map((value) => value.replace(/[$^*{}[\]+?.()|]/g, '\\\\$&')).join('|')})`;

/** A dashboard that is open on a time range, in seconds since 1970. */
export class View {
  /** What each variable's menu offers. */
  readonly options: Record<string, string[]> = {};
  private readonly values: Labels;

  private constructor(
    private readonly prometheus: Prometheus,
    private readonly dashboard: Dashboard,
    private readonly range: [from: number, to: number],
  ) {
    this.values = { __rate_interval: `${4 * STEP_SECONDS}s`, __range: `${range[1] - range[0] || 1}s` };
  }

  /** Variables that are not `chosen` stand on All. */
  static async open(prometheus: Prometheus, uid: string, range: [number, number], chosen: Labels = {}) {
    const dashboard = dashboards.find((each) => each.uid === uid)!;
    const view = new View(prometheus, dashboard, range);
    for (const { name, type, query, regex, allValue } of dashboard.templating.list) {
      if (type !== 'query') continue;
      view.options[name] = await view.optionsOf(query, regex);
      view.values[name] = name in chosen ? anyOf([chosen[name]]) : (allValue ?? anyOf(view.options[name]));
    }
    return view;
  }

  async run({ expr, instant }: Target): Promise<{ labels: Labels; values: number[] }[]> {
    const query = this.interpolate(expr);
    const [from, to] = this.range;
    if (!instant) {
      const series = await this.prometheus.queryRange(query, from, to, STEP_SECONDS);
      return series.map(({ labels, values }) => ({ labels, values: values.map(([, value]) => value) }));
    }
    const { result } = await this.prometheus.api('query', { query, time: `${to}` });
    return result.map(({ metric, value, histogram }) => ({
      labels: metric,
      values: [toNumber(value?.[1] ?? histogram[1].count)],
    }));
  }

  /** The series of each query of the panel with this title. */
  panel(title: string) {
    const { targets } = panelsOf(this.dashboard).find((panel) => panel.title === title)!;
    return Promise.all(targets.map((target) => this.run(target)));
  }

  /** What a stacked graph starts with, or what one bar of a bar chart holds, by legend. */
  async stack(title: string, bar?: string) {
    const { targets, fieldConfig } = panelsOf(this.dashboard).find((panel) => panel.title === title)!;
    const stack: Record<string, number> = {};
    for (const target of targets) {
      const style = fieldConfig.overrides.find(({ matcher }) => matcher.options === `Value #${target.refId}`);
      const legend = target.legendFormat ?? style?.properties.find(({ id }) => id === 'displayName')?.value;
      const series = (await this.run(target)).find(({ labels }) => labels.bar === bar);
      if (legend && series) stack[String(legend)] = series.values[0];
    }
    return stack;
  }

  private async optionsOf(query: string, regex = ''): Promise<string[]> {
    const [, expr] = /^query_result\((.+)\)$/.exec(query) ?? [];
    if (!expr) {
      const [, series, label] = /^label_values\((.+), (\w+)\)$/.exec(this.interpolate(query))!;
      return this.prometheus.api(`label/${label}/values`, { 'match[]': series });
    }
    return (await this.run({ expr, instant: true })).map(({ labels }) => {
      const text = Object.entries(labels).map(([label, value]) => `${label}="${value}"`);
      return new RegExp(regex.slice(1, -1)).exec(`{${text}}`)![1];
    });
  }

  private interpolate(text: string) {
    return text.replace(/\$(?!\d)(\w+)/g, (_, name) => {
      if (!(name in this.values)) throw new Error(`${this.dashboard.uid} has no variable ${name}`);
      return this.values[name];
    });
  }
}
