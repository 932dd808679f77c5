import { dirname, join } from 'node:path';
import { stringify } from 'yaml';
import { httpGet } from './http';
import type { Namespace } from './namespace';
import { freePort, type Process, run, startProcess, tempFile } from './processes';

type Labels = Record<string, string>;

export interface PrometheusOptions {
  /** HOST:PORT of each target of the job `rmon`. */
  targets?: string[];
  /** More keys for that job. */
  job?: object;
  /** Top-level keys of prometheus.yml; they replace ours. */
  config?: object;
  /** The text of each rule file. */
  rules?: string[];
  flags?: string[];
  namespace?: Namespace;
}

export class Prometheus {
  constructor(
    readonly process: Process,
    readonly url: string,
    private readonly namespace?: Namespace,
  ) {}

  /** The `data` of a route under /api/v1. */
  async api(route: string, parameters: Labels = {}) {
    const url = `${this.url}/api/v1/${route}?${new URLSearchParams(parameters)}`;
    const { status, body } = await httpGet(url, this.namespace);
    if (status !== 200) throw new Error(`Prometheus answered ${url} with ${status}: ${body}`);
    return JSON.parse(body).data;
  }

  async query(query: string): Promise<{ labels: Labels; value: number }[]> {
    const { resultType, result } = await this.api('query', { query });
    const series = resultType === 'scalar' ? [{ metric: {}, value: result }] : result;
    return series.map(({ metric, value }) => ({ labels: metric, value: toNumber(value?.[1]) }));
  }

  /** The value of a query that gives one series, or undefined while it gives none. */
  async value(query: string) {
    const series = await this.query(query);
    if (series.length > 1) throw new Error(`${query} gives ${series.length} series`);
    return series.at(0)?.value;
  }

  /** Times are in seconds since 1970. */
  async queryRange(
    query: string,
    start: number,
    end: number,
    step: number,
  ): Promise<{ labels: Labels; values: [time: number, value: number][] }[]> {
    const { result } = await this.api('query_range', {
      query,
      start: `${start}`,
      end: `${end}`,
      step: `${step}`,
    });
    return result.map(({ metric, values }) => ({
      labels: metric,
      values: values.map(([time, value]) => [time, toNumber(value)]),
    }));
  }

  stop() {
    return this.process.stop();
  }
}

export function toNumber(text: string | undefined) {
  return Number(text?.replace('Inf', 'Infinity'));
}

/** Starts the peer `prometheus`. It finds its targets some five seconds later, so poll for results. */
export async function startPrometheus(options: PrometheusOptions = {}) {
  const { targets = [], job, config, rules = [], flags = [], namespace } = options;
  const configFile = tempFile(
    'prometheus.yml',
    stringify({
      global: { scrape_interval: '1s', evaluation_interval: '1s' },
      scrape_configs: [{ job_name: 'rmon', static_configs: [{ targets }], ...job }],
      rule_files: rules.map((text) => tempFile('rules.yml', text)),
      ...config,
    }),
  );
  const address = `127.0.0.1:${await freePort()}`;
  const args = [
    `--config.file=${configFile}`,
    `--storage.tsdb.path=${join(dirname(configFile), 'data')}`,
    `--web.listen-address=${address}`,
    ...flags,
  ];
  const child = startProcess('prometheus', args, { prefix: namespace?.prefix });
  await child.waitUntil(async () => (await httpGet(`http://${address}/-/ready`, namespace)).status === 200);
  return new Prometheus(child, `http://${address}`, namespace);
}

/** What the peer `promtool` finds wrong with exposition text: '' if nothing. */
export async function promtoolCheckMetrics(text: string) {
  const { code, stdout, stderr } = await run('promtool', ['check', 'metrics'], { input: text });
  return stdout + stderr || (code === 0 ? '' : `promtool ended with ${code}`);
}
