// From packets, through the probe's own metrics, to the shipped alerts.
import { join } from 'node:path';
import { stringify } from 'yaml';
import { readConfiguration } from '../../src/cli/configuration';
import { Probe } from '../../src/cli/probe';
import { renderText } from '../../src/metrics/formats/text';
import { ms, Scenario } from '../../src/synthetic';
import { DemoSource } from '../../src/synthetic/demo-source';
import { Time } from '../../src/util/time';
import { PROJECT_ROOT } from '../support/exporter';
import { feedSource, idleSource } from '../support/feed';
import { describeWithPeers } from '../support/peers';
import { run, tempFile } from '../support/processes';

const MINUTES = 14;
const MINUTE = 60 * Time.Second;
const EVERY = 5 * Time.Second;
const WEB = '10.0.1.1';
const RULES = ['recording.yml', 'alerts.yml'].map((name) => join(PROJECT_ROOT, 'config', 'rules', name));

type Exchange = (scenario: Scenario, start: number) => void;

/** Repeats the exchange, and scrapes the probe each minute. */
async function scrapesOf(config: object, exchange: Exchange) {
  const configuration = await readConfiguration({ 'config.file': tempFile('config.yml', stringify(config)) });
  const { engine, collector } = await Probe.create(configuration, [new DemoSource()]);
  const [source] = engine.sources;
  const scenario = new Scenario();
  for (let start = 0; start < MINUTES * MINUTE; start += EVERY) exchange(scenario, start);
  const packets = [...scenario];
  const values: Record<string, string[]> = {};
  for (let minute = 0; minute < MINUTES; minute++) {
    feedSource(
      packets.filter(({ time }) => Math.floor(time / MINUTE) === minute),
      source,
    );
    idleSource(source, (minute + 1) * MINUTE);
    const scrape = String(renderText(collector.snapshot()));
    for (const [, series, value] of scrape.matchAll(/^(rmon_(?:apm|rtm|slow)_.+) (\S+)$/gm))
      (values[series] ??= Array(minute).fill('_')).push(value);
  }
  return Object.entries(values).map(([series, each]) => ({ series, values: each.join(' ') }));
}

/** Has promtool check that each query ends with just these series, all of value 1. */
async function promtool(input_series: object[], expected: Record<string, string[]>) {
  const promql_expr_test = Object.entries(expected).map(([expr, series]) => ({
    expr,
    eval_time: `${MINUTES - 1}m`,
    exp_samples: series.map((labels) => ({ labels, value: 1 })),
  }));
  const file = { rule_files: RULES, tests: [{ interval: '1m', input_series, promql_expr_test }] };
  const { code, stdout, stderr } = await run('promtool', [
    'test',
    'rules',
    tempFile('test.yml', stringify(file)),
  ]);
  return code === 0 ? 'passes' : stdout + stderr;
}

const FIRING = 'count by (alertname, application) (ALERTS{alertname=~"RmonSlow.*", alertstate="firing"})';
const alert = (name: string, application: string) => `{alertname="${name}", application="${application}"}`;

const answersAfter =
  (delay: number): Exchange =>
  (scenario, start) =>
    scenario.at(start).tcp().request().after(delay).respond().acknowledged().close();

describeWithPeers(['promtool'], 'the alerts on slow transactions', () => {
  describe.each([
    ["the class's own", { rtm: { classes: [{ name: 'http', delay_threshold: '700ms' }] } }],
    ['overview.slow_after', { overview: { slow_after: '700ms' } }],
  ])('with a limit of 700 ms as %s', (_name, config) => {
    test('responses of 612 ms raise none, though their estimated percentile is over the limit', async () => {
      const expected = {
        [FIRING]: [],
        'count(class:rmon_rtm_server_delay_seconds:p95_rate5m > 0.7)': ['{}'],
      };
      expect(await promtool(await scrapesOf(config, answersAfter(ms(612))), expected)).toBe('passes');
    });

    test('responses of 720 ms blame the server', async () => {
      const expected = { [FIRING]: [alert('RmonSlowServer', 'http')] };
      expect(await promtool(await scrapesOf(config, answersAfter(ms(720))), expected)).toBe('passes');
    });
  });

  test.each<[string, Exchange, string[]]>([
    [
      'a server that waits for another is not blamed, and the other is',
      (scenario, start) => {
        const page = scenario.at(start).tcp({ server: WEB }).request();
        const call = scenario.at(start + ms(10)).tcp({ client: WEB, server: '10.0.1.2', port: 6379 });
        call.send('*1\r\n$4\r\nPING\r\n').after(ms(500)).reply('+PONG\r\n').acknowledged().close();
        page.after(ms(520)).respond().acknowledged().close();
      },
      [alert('RmonSlowDependency', 'http'), alert('RmonSlowServer', 'redis')],
    ],
    [
      'a long path blames the network',
      (scenario, start) =>
        scenario
          .at(start)
          .tcp({ clientRtt: ms(400) })
          .request()
          .after(ms(5))
          .respond()
          .acknowledged()
          .close(),
      [alert('RmonSlowNetwork', 'http')],
    ],
    [
      'a pause in the middle of a request blames the client',
      (scenario, start) => {
        const connection = scenario.at(start).tcp().send('POST / HTTP/1.1\r\nContent-Length: 2\r\n\r\n');
        connection.acknowledged().after(ms(800)).send('ok').after(ms(5)).respond().acknowledged().close();
      },
      [alert('RmonSlowClient', 'http')],
    ],
  ])('%s', async (_name, exchange, alerts) => {
    expect(await promtool(await scrapesOf({}, exchange), { [FIRING]: alerts })).toBe('passes');
  });
});
