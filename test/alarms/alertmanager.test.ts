import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { createServer } from 'node:https';
import { type AddressInfo, createServer as createTcpServer } from 'node:net';
import { stringify } from 'yaml';
import { AlertSender, resolvePeers } from '../../src/alarms/delivery/alertmanager';
import { AlertmanagerPeer } from '../../src/alarms/delivery/alertmanager-peer';
import { alertmanagerSection } from '../../src/config/sections/alarms-alertmanager';
import { runExporter, serve } from '../support/exporter';
import { describeWithPeers, testWithPeers } from '../support/peers';
import { freePort, onCleanup, pollUntil } from '../support/processes';
import { startPrometheus } from '../support/prometheus';
import { issueAll } from '../web/certificates';
import { alarmBench, broadcasts } from './bench';
import { player, startAlertmanager } from './peers';

const SHARE = {
  name: 'BroadcastShare',
  variable: 'etherStatsBroadcastPkts.1 * 100 / etherStatsPkts.1',
  interval: '1s',
  rising: 20,
  falling: 10,
  description: 'Too many <b>broadcasts</b>.',
  labels: { severity: 'page' },
};
const STORM = broadcasts({ 0: 9, 1.5: 1 });
const CALM = broadcasts({});
for (let frame = 0; frame < 200; frame++)
  CALM.frame({ at: 2_000_000 + frame * 30_000, to: '02:00:00:00:00:01' });

describeWithPeers(['prometheus', 'prometheus-alertmanager'], 'a webhook gets firing, then resolved', () => {
  const expected = {
    labels: { alertname: 'BroadcastShare', alarm: 'BroadcastShare', severity: 'page' },
    annotations: {
      summary: SHARE.description,
      description: `Raised when ${SHARE.variable} reached 20. Clears at 10.`,
    },
  };

  test('through the generated rules in Prometheus', async () => {
    const config = { alarms: [SHARE] };
    const [alertmanager, exporter, { stdout: rules }] = await Promise.all([
      startAlertmanager(),
      serve(['-r', '-'], { config, ready: false }),
      runExporter(['rules'], { config }),
    ]);
    const play = player(exporter);
    play(STORM);
    const alerting = { alertmanagers: [{ static_configs: [{ targets: [alertmanager.address] }] }] };
    await startPrometheus({
      targets: [exporter.target],
      rules: [rules],
      config: { alerting },
      flags: ['--rules.alert.resend-delay=1s'],
    });
    expect(await alertmanager.waitFor('firing', SHARE.name)).toMatchObject(expected);
    play(CALM);
    expect((await alertmanager.waitFor('resolved', SHARE.name)).labels.instance).toBe(exporter.target);
  }, 120_000);

  test('directly, after an outage, refreshed while active and untouched by a reload', async () => {
    const port = await freePort();
    const config = {
      alarms: [SHARE],
      alertmanager: {
        urls: [`http://127.0.0.1:${port}`],
        resend_interval: '2s',
        labels: { instance: 'rack-4' },
      },
    };
    const exporter = await serve(['-r', '-'], { config, ready: false });
    const play = player(exporter);
    play(STORM);
    await pollUntil(
      async () =>
        (await exporter.scrape()).sum('rmon_alertmanager_requests_total', { result: 'failure' })! >= 2,
    );
    const alertmanager = await startAlertmanager(port);
    const firing = await alertmanager.waitFor('firing', SHARE.name);
    expect(firing).toMatchObject(expected);
    expect(firing.labels.instance).toBe('rack-4');
    await exporter.process.waitForOutput(/cannot send alerts to .*ECONNREFUSED[^]*works again/);

    writeFileSync(
      exporter.configFile!,
      stringify({ ...config, alarms: [{ ...SHARE, name: 'Other', rising: 101 }, SHARE] }),
    );
    exporter.process.child.kill('SIGHUP');
    await exporter.process.waitForOutput(/configuration reloaded/);
    const [first] = await alertmanager.active();
    const refreshed = await pollUntil(async () =>
      (await alertmanager.active()).find(
        ({ endsAt }) => Date.parse(endsAt) > Date.parse(first.endsAt) + 1000,
      ),
    );
    expect(refreshed.startsAt).toBe(first.startsAt);
    expect(alertmanager.delivered).toHaveLength(1);

    play(CALM);
    await alertmanager.waitFor('resolved', SHARE.name);
    const scrape = await exporter.scrape();
    expect([
      scrape.sum('rmon_alarm_active'),
      scrape.sum('rmon_alarm_events_total', { alarm: SHARE.name }),
    ]).toEqual([0, 2]);
  }, 120_000);
});

/** An active alarm, and a sender in this process. */
async function sendTo(config: object) {
  const alarm = { name: 'A', variable: 'level.0', interval: '1s', rising: 1, falling: 0 };
  const bench = alarmBench({ alarms: [alarm] });
  const warnings: string[] = [];
  const sender = new AlertSender(bench.system.alarms, {
    info() {},
    error() {},
    warn: (text) => warnings.push(text),
  });
  const parsed = alertmanagerSection.parse(config);
  sender.configure(parsed, await resolvePeers(parsed));
  onCleanup(() => sender.close());
  bench.dials.level = 1;
  bench.wait(1);
  return { ...bench, alarm, warnings, peer: sender.peers[0] };
}

testWithPeers(['prometheus-alertmanager'], 'an active alarm that a reload removes is resolved', async () => {
  const alertmanager = await startAlertmanager();
  const { reload } = await sendTo({ urls: [alertmanager.url], resend_interval: '1h' });
  await alertmanager.waitFor('firing', 'A');
  reload({});
  await alertmanager.waitFor('resolved', 'A');
  expect(await alertmanager.active()).toEqual([]);
});

describeWithPeers(['prometheus-alertmanager'], 'Alertmanager takes', () => {
  let alertmanager: Awaited<ReturnType<typeof startAlertmanager>>;
  beforeAll(async () => void (alertmanager = await startAlertmanager()));

  async function firstOutcome({ requests }: { requests: { success: number; failure: number } }) {
    await pollUntil(() => requests.success + requests.failure > 0);
    return requests;
  }

  test('an alert whose link has a fragment straight after the port', async () => {
    const { peer } = await sendTo({ urls: [alertmanager.url], generator_url: 'http://probe:13273#alarms' });
    expect(await firstOutcome(peer)).toEqual({ success: 1, failure: 0 });
  });

  test('an alert that was resolved after the clock was set back', async () => {
    const { peer } = await sendTo({ urls: [alertmanager.url] });
    const times = { startsAt: new Date(Date.now() + 3_600_000), endsAt: new Date() };
    peer.enqueue('early', { labels: { alertname: 'Early' }, annotations: {}, ...times });
    expect(await firstOutcome(peer)).toEqual({ success: 1, failure: 0 });
  });

  test('an alert that loses an empty label as still the same one', async () => {
    const { peer, reload, alarm } = await sendTo({ urls: [alertmanager.url] });
    for (const labels of [{ team: 'net', site: '' }, { team: 'net' }]) {
      reload({ alarms: [{ ...alarm, labels }] });
      await Promise.resolve();
      await pollUntil(() => peer.pending.size === 0);
      expect(JSON.stringify(await alertmanager.active())).toContain('"team":"net"');
    }
  });
});

testWithPeers(['prometheus-alertmanager'], "Alertmanager's reason for a refusal is logged", async () => {
  const { url } = await startAlertmanager();
  const { peer, warnings } = await sendTo({ urls: [url] });
  peer.enqueue('bare', { labels: {}, annotations: {}, startsAt: new Date() });
  await pollUntil(() => warnings.length > 0);
  expect(warnings).toEqual([expect.stringMatching(/answered 400: .*at least one label/)]);
});

test('a name whose addresses all refuse the connection is logged with that cause', async () => {
  const warnings: string[] = [];
  const addresses = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }));
  const peer = new AlertmanagerPeer(
    {
      url: new URL(`http://localhost:${await freePort()}`),
      request: { lookup: (_name, _options, found) => setImmediate(found, null, addresses) },
      resendMs: 60_000,
      timeoutMs: 10_000,
    },
    () => new Map(),
    { info() {}, error() {}, warn: (text) => warnings.push(text) },
  );
  peer.enqueue('a', { labels: { alertname: 'A' }, annotations: {}, startsAt: new Date() });
  await peer.close(10_000);
  expect(warnings).toEqual([expect.stringContaining('ECONNREFUSED')]);
});

test('a receiver that never answers is retried, named without its password, and holds a bounded backlog', async () => {
  const silent = createTcpServer((socket) => socket.resume().on('error', () => {})).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  onCleanup(() => silent.close());
  const host = `127.0.0.1:${(silent.address() as AddressInfo).port}`;
  const { peer, warnings, reload, alarm } = await sendTo({
    urls: [`http://user:secret@${host}`],
    timeout: '100ms',
  });
  await pollUntil(() => peer.requests.failure >= 2);
  expect(warnings).toEqual([`cannot send alerts to http://${host}/: no answer in time`]);
  for (let round = 0; round < 1010; round++) {
    reload({ alarms: [{ ...alarm, labels: { round } }] });
    await Promise.resolve();
  }
  expect([peer.pending.size, peer.dropped]).toEqual([1001, 10]);
});

testWithPeers(
  ['openssl'],
  'requests carry the certificate, the password and the headers, below a path prefix',
  async () => {
    const { authority, server, client } = await issueAll();
    const proxy = createServer({ ...server, ca: authority.cert, requestCert: true }, (_, response) =>
      response.end(),
    ).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    onCleanup(() => proxy.close());
    const arrival = once(proxy, 'request') as Promise<[IncomingMessage]>;
    const { peer } = await sendTo({
      urls: [`https://user:secret@127.0.0.1:${(proxy.address() as AddressInfo).port}/am/`],
      headers: { 'X-Scope-OrgID': 'net' },
      tls: { ca_file: authority.certFile, cert_file: client.certFile, key_file: client.keyFile },
    });
    const [{ url, headers }] = await arrival;
    expect([url, headers.authorization, headers['x-scope-orgid']]).toEqual([
      '/am/api/v2/alerts',
      `Basic ${btoa('user:secret')}`,
      'net',
    ]);
    await pollUntil(() => peer.pending.size === 0);
  },
);
