import { serve } from '../support/exporter';
import { describeWithPeers } from '../support/peers';
import { freePort, output } from '../support/processes';
import type { Prometheus } from '../support/prometheus';
import { dashboards, dataLinksOf, panelsOf, View } from './grafana';
import { backfillStory, DATABASE, startPrometheusOn, STORY_SECONDS } from './story';

const STORY = 'story.example:13273';
const SYS_UP_TIME = '1.3.6.1.2.1.1.3.0';
const uids = dashboards.map(({ uid }) => uid);
const now = () => Math.floor(Date.now() / 1000);
const largestOf = (stack: Record<string, number>) =>
  Object.keys(stack).toSorted((a, b) => stack[b] - stack[a])[0];

/** The real program with every output on, for the series that only a running probe has. */
async function serveWithOutputs() {
  const nobody = `127.0.0.1:${await freePort()}`;
  const agent = `127.0.0.1:${await freePort('udp')}`;
  const exporter = await serve(['--demo'], {
    config: {
      alarms: [{ name: 'AnyFrame', variable: 'etherStatsPkts.1', interval: '1s', rising: 1, falling: 0 }],
      alertmanager: { urls: [`http://${nobody}`] },
      otlp: { endpoint: `http://${nobody}`, spans: { enabled: true } },
      snmp: {
        listen: agent,
        communities: [{ name: 'monitor' }],
        receivers: [{ address: `127.0.0.1:${await freePort('udp')}`, community: 'traps' }],
      },
    },
  });
  await output('snmpget', ['-v2c', '-c', 'monitor', '-t', '5', agent, SYS_UP_TIME]);
  return exporter;
}

describeWithPeers(['prometheus', 'promtool', 'snmpget'], 'the dashboards, on a fleet of probes', () => {
  const start = now() - STORY_SECONDS;
  let prometheus: Prometheus;
  const duringStory = (uid: string, from: number, to: number, chosen = {}) =>
    View.open(prometheus, uid, [start + from, start + to], { instance: STORY, ...chosen });
  const untilNow = (uid: string, chosen = {}) => {
    const to = now();
    return View.open(prometheus, uid, [to - 600, to], chosen);
  };

  beforeAll(async () => {
    // One after the other: the story holds this thread, which would use up the probe's time to start.
    const live = await serveWithOutputs();
    const data = await backfillStory(STORY, start);
    const down = `127.0.0.1:${await freePort()}`;
    prometheus = await startPrometheusOn(data, {
      rmon: [live.target, down],
      'branch-rmon': [down],
      servermonitor: [down],
    });
    const hasRatesAndAlerts =
      'count(rate(rmon_snmp_notifications_total[1m] offset 1s)) and count(ALERTS offset 1s)';
    await prometheus.process.waitUntil(() => prometheus.value(hasRatesAndAlerts), 60_000);
  }, 120_000);

  test.each(uids)('every query of %s gives numbers, with the labels that its panel uses', async (uid) => {
    const dashboard = dashboards.find((each) => each.uid === uid)!;
    const view = await untilNow(uid);
    const faults = Object.keys(view.options).filter((name) => view.options[name].length === 0);
    for (const annotation of dashboard.annotations.list) {
      if ((await view.run(annotation)).length === 0) faults.push('annotation');
    }
    for (const panel of panelsOf(dashboard)) {
      const linked = dataLinksOf(panel).flatMap(({ labels }) => labels);
      for (const target of panel.targets) {
        const series = await view.run(target);
        const fault = (what: string) => faults.push(`${panel.title} ${target.refId}: ${what}`);
        if (series.length === 0) fault('empty');
        if (series.some(({ values }) => !values.every(Number.isFinite))) fault('not a number');
        const inLegend = [...(target.legendFormat ?? '').matchAll(/\{\{(\w+)/g)].map(([, label]) => label);
        for (const label of [...inLegend, ...linked]) {
          if (!series.some(({ labels }) => label in labels)) fault(`no label ${label}`);
        }
      }
    }
    expect(faults).toEqual([]);
  });

  test.each(uids)('every query of %s keeps to the chosen instance', async (uid) => {
    const view = await untilNow(uid, { instance: 'elsewhere' });
    for (const { title } of panelsOf(dashboards.find((each) => each.uid === uid)!)) {
      expect({ title, series: (await view.panel(title)).flat() }).toEqual({ title, series: [] });
    }
  });

  test('the overview counts the probes that are down, also in a job that has no others', async () => {
    const view = await untilNow('rmon-overview');
    expect(view.options.job.toSorted()).toEqual(['branch-rmon', 'rmon']);
    expect(await view.panel('Probes down')).toMatchObject([[{ values: [2] }]]);
  });

  test('the slow database heads the slowest PostgreSQL servers', async () => {
    const view = await duringStory('rmon-applications', 15, 75, { application: 'postgresql' });
    const [means] = await view.panel('Slowest servers');
    const [worst] = means.toSorted((a, b) => b.values[0] - a.values[0]);
    expect(worst.labels).toEqual({ application: 'postgresql', server: DATABASE, server_name: 'db' });
  });

  test('addresses are listed once each, whether or not they have a name', async () => {
    const view = await duringStory('rmon-traffic', 0, STORY_SECONDS);
    const [named, , bare] = (await view.panel('Conversations')).map((rows) =>
      rows.map(({ labels }) => labels),
    );
    const pairs = (rows: typeof named) =>
      rows.map(({ sender, receiver }) => `${sender} ${receiver}`).toSorted();
    expect(pairs(named)).toEqual(pairs(bare));
    expect(named).toContainEqual(expect.objectContaining({ receiver: DATABASE, receiver_name: 'db' }));
    expect(named.some((labels) => !('sender_name' in labels))).toBe(true);
  });

  test.each([
    ['Where the time went', { application: 'postgresql' }, 'server: processing'],
    ['Slow transactions by cause', { application: 'postgresql' }, 'server'],
    ['Where the time went at the chosen servers', { server: DATABASE }, 'server'],
    ['Slow transactions at the chosen servers', { server: DATABASE }, 'server'],
  ])('while the database is slow, "%s" for %j is mostly %s', async (title, chosen, legend) => {
    const view = await duringStory('rmon-network-or-server', 75, 75, chosen);
    expect(largestOf(await view.stack(title))).toBe(legend);
  });

  test.each([
    ['Where the time went, by application', 'postgresql', 'server: processing'],
    ['Slow transactions by application', 'postgresql', 'server'],
    ['Where the time went, by server', `postgresql ${DATABASE} db`, 'server'],
    ['Slow transactions by server', `postgresql ${DATABASE} db`, 'server'],
  ])('while the database is slow, the bar of "%s" for %s is mostly %s', async (title, bar, legend) => {
    const view = await duringStory('rmon-network-or-server', 15, 75);
    expect(largestOf(await view.stack(title, bar))).toBe(legend);
  });

  test('while the branch is slow, the overview blames the network', async () => {
    const view = await duringStory('rmon-overview', 165, 165, { application: 'http' });
    expect(largestOf(await view.stack('Where the time went'))).toMatch(/^network: /);
    expect(largestOf(await view.stack('Slow transactions by cause'))).toBe('network');
  });

  test.each([
    ['Where the time went', 'rmon_transaction_delay_seconds_total', 'rmon_art_response_seconds_count'],
    [
      'Where the time went at the chosen servers',
      'rmon_server_transaction_delay_seconds_total',
      'rmon_server_response_seconds_count',
    ],
  ])('the parts of "%s" add up to the mean transaction', async (title, time, responses) => {
    const view = await duringStory('rmon-network-or-server', 75, 75);
    const rate = (name: string) =>
      `sum(rate(${name}{instance="${STORY}", party!="none", server!="other"}[1m]))`;
    const [mean] = await view.run({ expr: `${rate(time)} / ${rate(responses)}` });
    const parts = Object.values(await view.stack(title));
    expect(parts.reduce((sum, part) => sum + part)).toBeCloseTo(mean.values[0], 9);
  });

  test('the alarm table shows that the broadcast storm came and went', async () => {
    const view = await duringStory('rmon-alarms', 0, STORY_SECONDS);
    const [active, , rising, , risen] = (await view.panel('Alarms')).map(([{ values }]) => values[0]);
    expect({ active, rising, risen: Math.round(risen) }).toEqual({ active: 0, rising: 50, risen: 1 });
  });

  test('a top graph keeps to ten lines, however the ranking changes', async () => {
    const [senders] = await (await duringStory('rmon-traffic', 0, STORY_SECONDS)).panel('Top senders');
    expect(senders).toHaveLength(10);
  });
});
