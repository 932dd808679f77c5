import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse, stringify } from 'yaml';
import { ruleFile } from '../../src/alarms/rules/rule-file';
import { seriesOf } from '../../src/alarms/rules/series';
import { Variable } from '../../src/alarms/sampling/variable';
import { Direction } from '../../src/capture/frame';
import { allFamilies } from '../../src/cli/catalogue';
import { renderText } from '../../src/metrics/formats/text';
import { Scenario } from '../../src/synthetic';
import { PROJECT_ROOT, runExporter } from '../support/exporter';
import { feedSource } from '../support/feed';
import { describeWithPeers } from '../support/peers';
import { run, tempFile } from '../support/processes';
import { Scrape } from '../support/scrape';
import { alarmBench } from './bench';

const TARGET = 'job="rmon",instance="probe"';
const INFO = { series: `rmon_capture_info{${TARGET},source="eth0",index="1"}`, values: '1x99' };
const _ = undefined;

type Reading = number | undefined;

async function promtool(...args: string[]) {
  const { code, stdout, stderr } = await run('promtool', args);
  return code === 0 ? 'passes' : stdout + stderr;
}

function promtoolTest(rules: string, ...tests: object[]) {
  const file = {
    rule_files: [tempFile('rules.yml', rules)],
    evaluation_interval: '10s',
    tests: tests.map((each) => ({ interval: '10s', ...each })),
  };
  return promtool('test', 'rules', tempFile('test.yml', stringify(file)));
}

const rulesOf = ({ engine, system }: ReturnType<typeof alarmBench>) => ruleFile(engine.config, system.mib);

/**
 * Plays broadcast and frame counts, one pair per interval, to the engine and to its generated rules. promtool
 * is told to expect the engine's sample and state at each step. Returns those states, as in "0110".
 */
async function playToBoth(more: object, broadcasts: Reading[], frames: Reading[] = broadcasts) {
  const alarm = {
    name: 'A',
    variable: 'etherStatsBroadcastPkts.1',
    interval: '10s',
    rising: 20,
    falling: 10,
    ...more,
  };
  const variable = alarm.variable
    .replaceAll('etherStatsBroadcastPkts.1', 'count32.0')
    .replaceAll('etherStatsPkts.1', 'count64.0');
  const bench = alarmBench({ alarms: [{ ...alarm, variable }] });
  const steps = broadcasts.map((count32, step) => {
    Object.assign(bench.dials, { count32, count64: frames[step] });
    bench.wait(10);
    return bench.status();
  });
  const series = (name: string, readings: Reading[]) => ({
    series: `rmon_link_${name}_total{${TARGET},source="eth0",direction="in"}`,
    values: ['sample' in alarm ? 0 : '_', ...readings.map((reading) => reading ?? 'stale')].join(' '),
  });
  const promql_expr_test = steps.flatMap(({ active, value }, step) =>
    Object.entries({
      'sum(ALERTS{alertstate="firing"})': active ? 1 : _,
      'sum(alarm:rmon_sample:value) + 0': value,
    }).map(([expr, expected]) => ({
      expr,
      eval_time: `${10 * (step + 1)}s`,
      exp_samples: expected === _ ? [] : [{ labels: '{}', value: Number(expected) }],
    })),
  );
  const input_series = [INFO, series('broadcast_frames', broadcasts), series('frames', frames)];
  expect(
    await promtoolTest(rulesOf(alarmBench({ alarms: [alarm] })), { input_series, promql_expr_test }),
  ).toBe('passes');
  return steps.map(({ active }) => Number(active)).join('');
}

describeWithPeers(['promtool'], 'the engine and the generated rules agree', () => {
  test.each<[string, object, Reading[], string]>([
    ['values equal to a threshold', {}, [19, 20, 11, 10, 19, 20], '011001'],
    ['wandering between the two', {}, [15, 25, 15, 25, 11, 19, 9, 15, 19, 11], '0111110000'],
    ['a high start, startup rising', { startup: 'rising' }, [25, 15, 5], '110'],
    ['a high start, startup rising_or_falling', { startup: 'rising_or_falling' }, [20, 10], '10'],
    ['a high start, startup falling', { startup: 'falling' }, [25, 30, 15, 20, 10], '00010'],
    ['a low start, startup falling', { startup: 'falling' }, [5, 25], '01'],
    ['a late high start, startup falling', { startup: 'falling' }, [_, 25, _, 25, 5, 25], '000001'],
    ['missing samples', {}, [_, 25, _, _, 15, _, 10, _, 15], '011111000'],
    ['equal thresholds', { falling: 20 }, [19, 20, 20, 21, 20, 19], '011110'],
    ['deltas, with a gap and a restart', { sample: 'delta' }, [20, 35, _, 40, 55, 3, 13, 33], '11111101'],
    ['rates', { sample: 'rate' }, [199, 399, 509, 618], '0110'],
    [
      'negative values',
      { variable: '(5 - etherStatsBroadcastPkts.1) / 2', rising: -1, falling: -3 },
      [9, 8, 10, 11],
      '0110',
    ],
  ])('on %s', async (_name, alarm, readings, states) => {
    expect(await playToBoth(alarm, readings)).toBe(states);
  });

  test('on a share, with whole division and a divisor of zero', async () => {
    const share = { variable: 'etherStatsBroadcastPkts.1 * 100 / etherStatsPkts.1' };
    expect(await playToBoth(share, [0, 199, 200, 5, 109], [0, 1000, 1000, 0, 1000])).toBe('00110');
  });

  test.each(['rising', 'falling', 'rising_or_falling'])(
    'on a random walk with startup %s',
    async (startup) => {
      const readings = fc.sample(fc.constantFrom<Reading>(_, 0, 10, 11, 19, 20, 30), {
        seed: startup.length,
        numRuns: 60,
      });
      expect(await playToBoth({ startup }, readings)).toMatch(/01+0/);
    },
  );

  test('on the value of every variable that has a series', async () => {
    const { engine, source, system, collector } = alarmBench();
    const scenario = new Scenario();
    [60, 100, 200, 400, 800, 1400, 3000].forEach((length, size) => {
      for (let copy = 0; copy <= size; copy++)
        scenario.frame({
          length,
          to: ['ff:ff:ff:ff:ff:ff', '01:00:5e:00:00:01', '02:00:00:00:00:01'][copy % 3],
        });
    });
    feedSource(
      [...scenario].map((packet, at) => ({ ...packet, direction: at % 4 ? Direction.In : Direction.Out })),
      source,
    );
    source.status.droppedFrames = 99;
    const { samples } = new Scrape(String(renderText(collector.snapshot(new Set(['link', 'capture'])))));
    const input_series = samples.flatMap(({ name, labels, value }) => {
      const selector = (changes: object) =>
        `${name}{${[TARGET, ...Object.entries({ ...labels, ...changes }).map(([key, text]) => `${key}="${text}"`)]}}`;
      const other = { source: 'other', ...(labels.index && { index: '2' }) };
      return [{}, other].map((changes) => ({ series: selector(changes), values: `${value}` }));
    });
    const variables = system.mib.objects.flatMap(({ oid, name }) => {
      const isCount = /^(etherStats|mediaIndependent|if).*(Pkts|Octets|Events|Frames|Discards|Speed)$/.test(
        name,
      );
      const variable = isCount && new Variable(system.mib, [...oid, 1], true);
      return variable && seriesOf(variable, engine.config) ? [variable] : [];
    });
    const promql_expr_test = variables.map((variable) => ({
      expr: seriesOf(variable, engine.config)!(''),
      exp_samples: [{ labels: `{${TARGET}}`, value: Number(variable.read()) }],
    }));
    expect(variables.map(({ name }) => name)).toEqual(
      expect.arrayContaining([
        'etherStatsOctets.1',
        'etherStatsDropEvents.1',
        'etherStatsHighCapacityPkts65to127Octets.1',
        'mediaIndependentOutPkts.1',
      ]),
    );
    expect(await promtoolTest('groups: []', { input_series, promql_expr_test })).toBe('passes');
  });
});

describeWithPeers(['promtool'], 'rmon-exporter rules', () => {
  const print = async (alarm: object) =>
    (await runExporter(['rules'], { config: { alarms: [{ name: 'A', interval: '10s', ...alarm }] } })).stdout;
  const firing = (time: string, ...instances: string[]) => ({
    expr: 'count by (instance) (ALERTS)',
    eval_time: time,
    exp_samples: instances.map((instance) => ({ labels: `{instance="${instance}"}`, value: 1 })),
  });

  test('a PromQL alarm has hysteresis per series, and forgets a series after an hour', async () => {
    const rules = await print({ promql: 'load # per probe', rising: 0.8, falling: 0.5 });
    const input_series = [
      { series: 'load{instance="a"}', values: '0.8 0.6 0.5 0.6 stale' },
      { series: 'load{instance="b"}', values: '0.6 0.9 NaN 0.6 stale' },
    ];
    const promql_expr_test = [
      firing('0s', 'a'),
      firing('10s', 'a', 'b'),
      firing('20s', 'b'),
      firing('59m', 'b'),
      firing('62m'),
    ];
    expect(await promtoolTest(rules, { input_series, promql_expr_test })).toBe('passes');
  });

  test('a PromQL alarm takes rates', async () => {
    const rules = await print({ promql: 'bytes', sample: 'rate', rising: 1.5, falling: 0.5 });
    const input_series = [{ series: 'bytes{instance="a"}', values: '100 114 129 135 140' }];
    const promql_expr_test = [firing('10s'), firing('20s', 'a'), firing('30s', 'a'), firing('40s')];
    expect(await promtoolTest(rules, { input_series, promql_expr_test })).toBe('passes');
  });

  test("without a series the rule follows the probe's alarm, and text stays text", async () => {
    const name = 'no: "x" {{ y }}';
    const description = '{{ query "up" }}\n- alert: z';
    const rules = await print({
      name,
      description,
      variable: 'sysUpTime.0',
      rising: 2,
      falling: 1,
      labels: { team: '{{ 1 }}' },
    });
    const note = "This rule follows the probe's own alarm, because sysUpTime.0 has no exported series.";
    const exp_annotations = {
      summary: description,
      description: 'Raised when sysUpTime.0 reached 2. Clears at 1.',
      note,
    };
    const alert_rule_test = [
      { eval_time: '0s', alertname: name },
      {
        eval_time: '10s',
        alertname: name,
        exp_alerts: [{ exp_labels: { alarm: name, team: '{{ 1 }}' }, exp_annotations }],
      },
    ];
    const input_series = [{ series: `rmon_alarm_active{alarm=${JSON.stringify(name)}}`, values: '0 1' }];
    expect(await promtoolTest(rules, { input_series, alert_rule_test })).toBe('passes');
  });

  test.each(['etherStatsPkts.1 / 0', `(1 - etherStatsPkts.1)${' / 2'.repeat(100)}`])(
    '%s follows the probe too',
    async (variable) => {
      expect(await print({ variable, rising: 2, falling: 1 })).toContain('the formula has no form in PromQL');
    },
  );
});

describeWithPeers(['promtool', 'amtool'], 'the files in config/', () => {
  const path = (...names: string[]) => join(PROJECT_ROOT, 'config', ...names);
  const filesIn = (folder: string) => readdirSync(path(folder)).map((name) => path(folder, name));
  const read = (file: string) => readFileSync(file, 'utf8');
  const rules = ['recording.yml', 'alerts.yml'].flatMap((name) =>
    parse(read(path('rules', name))).groups.flatMap((group) => group.rules),
  );

  test('the rules pass their tests, and the examples load', async () => {
    expect(await promtool('test', 'rules', ...filesIn('tests'))).toBe('passes');
    expect(await promtool('check', 'config', path('prometheus.yml'))).toBe('passes');
    expect(await run('amtool', ['check-config', path('alertmanager.yml')])).toMatchObject({ code: 0 });
  });

  test('every rule has a test, and every alert a runbook', () => {
    const tests = filesIn('tests').map(read).join('');
    expect(rules.map(({ alert, record }) => alert ?? record).filter((name) => !tests.includes(name))).toEqual(
      [],
    );
    const headings = read(join(PROJECT_ROOT, 'docs', 'runbooks.md')).match(/(?<=^## )Rmon\w+/gm)!;
    const alerts = rules.filter(({ alert }) => alert);
    expect(alerts.map(({ alert, annotations }) => [alert, annotations.runbook_url])).toEqual(
      headings.map((name) => [name, `docs/runbooks.md#${name.toLowerCase()}`]),
    );
  });

  test('the rules and runbooks name only metrics that are exported', () => {
    const exported = allFamilies.flatMap(({ name, type }) =>
      type === 'histogram' ? [name, `${name}_bucket`, `${name}_count`, `${name}_sum`] : [name],
    );
    const text = [...rules.map(({ expr }) => expr), read(join(PROJECT_ROOT, 'docs', 'runbooks.md'))].join(
      ' ',
    );
    expect(text.match(/(?<![:\w])rmon_\w+/g)!.filter((name) => !exported.includes(name))).toEqual([]);
  });
});
