import { CaptureStatus } from '../../src/capture/capture-source';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import { Scenario, seconds } from '../../src/synthetic';
import { RESPONSE_TIME_TABLES } from '../../src/tables/response-time';
import { feedSource } from '../support/feed';
import { MemoryStore } from '../support/mib';
import { clientId, DNS, gets, HTTP, managerOf, openProbe, probe, times } from './probe';

const BY_APPLICATION = `${HTTP}.1.0.0.0`;

describe('the worked example of RFC 3729 section 2.1', () => {
  const clients = { Jim: '10.0.0.1', Jane: '10.0.0.2', Joe: '10.0.0.3' };
  const servers = {
    CallCtr: '10.1.0.1',
    HR: '10.1.0.2',
    Sales: '10.1.0.3',
    Pop3: '10.1.0.4',
    Finance: '10.1.0.5',
  };
  const s = new Scenario();
  const run = (
    port: number,
    client: keyof typeof clients,
    server: keyof typeof servers,
    time: number,
    status = 200,
  ) => {
    const conn = s.tcp({ port, client: clients[client], server: servers[server] });
    if (port === 80) conn.request().after(seconds(time)).respond(status).close();
    else conn.send('question').after(seconds(time)).reply('answer').close();
  };
  run(80, 'Jim', 'CallCtr', 1, 500);
  run(80, 'Jim', 'HR', 12);
  run(80, 'Jim', 'Sales', 7);
  run(80, 'Jim', 'CallCtr', 5);
  run(110, 'Jim', 'Pop3', 12);
  run(80, 'Jane', 'CallCtr', 3);
  run(3200, 'Jane', 'Finance', 19);
  run(110, 'Jane', 'Pop3', 16);
  run(80, 'Joe', 'HR', 18);
  const transaction = { boundaries: ['10s', '20s', '30s', '40s', '50s', '60s'] };
  const applications = ['http', 'pop3', 'sap'].map((name) => ({
    name,
    transaction,
    throughput: { enabled: false },
  }));
  const { snmp } = probe(s, {
    config: { applications: [{ name: 'sap', ports: [3200] }], apm: { applications } },
  });

  /** Count, successes, mean, least and greatest seconds, and the first two buckets. */
  function reportOf(aggregation: string) {
    const [control] = snmp
      .entries('apmReportControlAggregationType')
      .find(([, type]) => type === aggregation)!;
    const [[sap]] = snmp.entries('apmUserDefinedAppApplication');
    const names: Record<string, string> = { [HTTP]: 'HTTP', 4_100_110: 'Email', [sap]: 'SAP' };
    const rows = snmp.entries(`apmReportTransactionCount.${control}`).map(([index, count]) => {
      const arcs = index.split('.');
      const client = Object.entries(clients).find(([, address]) => clientId(address) === Number(arcs.at(-1)));
      const server = Object.entries(servers).find(([, address]) => index.includes(`.4.4.${address}.`));
      const get = (name: string) => snmp.get(`apmReport${name}.${index}`) as number;
      const spread = ['Mean', 'Min', 'Max'].map((name) => get(`Responsiveness${name}`) / 1000);
      const figures = [
        count,
        get('SuccessfulTransactions'),
        ...spread,
        get('ResponsivenessB1'),
        get('ResponsivenessB2'),
      ];
      return [[names[arcs[2]], client?.[0], server?.[0]].filter(Boolean).join(' '), figures];
    });
    return Object.fromEntries(rows);
  }

  const once = (time: number) => [1, 1, time, time, time, Number(time < 10), Number(time >= 10)];

  test('by flow', () => {
    expect(reportOf('flows')).toEqual({
      'HTTP Jim CallCtr': [2, 1, 5, 5, 5, 1, 0],
      'HTTP Jim HR': once(12),
      'HTTP Jim Sales': once(7),
      'Email Jim Pop3': once(12),
      'HTTP Jane CallCtr': once(3),
      'SAP Jane Finance': once(19),
      'Email Jane Pop3': once(16),
      'HTTP Joe HR': once(18),
    });
  });

  test('by client', () => {
    expect(reportOf('clients')).toEqual({
      'HTTP Jim': [4, 3, 8, 5, 12, 2, 1],
      'Email Jim': once(12),
      'HTTP Jane': once(3),
      'SAP Jane': once(19),
      'Email Jane': once(16),
      'HTTP Joe': once(18),
    });
  });

  test('by server', () => {
    expect(reportOf('servers')).toEqual({
      'HTTP CallCtr': [3, 2, 4, 3, 5, 2, 0],
      'HTTP HR': [2, 2, 15, 12, 18, 0, 2],
      'HTTP Sales': once(7),
      'Email Pop3': [2, 2, 14, 12, 16, 0, 2],
      'SAP Finance': once(19),
    });
  });

  test('by application', () => {
    expect(reportOf('applications')).toEqual({
      HTTP: [6, 5, 9, 3, 18, 3, 2],
      Email: [2, 2, 14, 12, 16, 0, 2],
      SAP: once(19),
    });
  });
});

test('throughput is kbit/s over the span', () => {
  const s = new Scenario();
  s.tcp().request().after(seconds(1)).respond(200, { body: 50_000 });
  const bits = s
    .packets()
    .slice(3)
    .reduce((total, { wireLength }) => total + 8 * (wireLength + 4), 0);
  expect(probe(s).snmp.get(`apmReportResponsivenessMean.1.1.${HTTP}.2.0.0.0`)).toBe(Math.floor(bits / 1000));
});

test('only the granted number of reports is kept, and a silence leaves none', () => {
  const p = openProbe({
    apm: { reports: [{ index: 7, aggregation: 'applications', interval: '10s', history: 2 }] },
  });
  for (const report of [1, 2, 3, 4]) p.feed(gets(...times(report, { at: seconds(10 * report - 5) })));
  const counts = () =>
    p.snmp.entries('apmReportTransactionCount.7').filter(([index]) => index.endsWith(BY_APPLICATION));
  expect(counts()).toEqual([
    [`7.2.${BY_APPLICATION}`, 2],
    [`7.3.${BY_APPLICATION}`, 3],
  ]);
  expect([p.snmp.get('apmReportControlReportNumber.7'), p.snmp.get('apmReportControlStartTime.7')]).toEqual([
    4, 3000,
  ]);
  p.runUntil(seconds(50_000));
  expect(p.snmp.get('apmReportControlReportNumber.7')).toBe(5001);
  expect(counts()).toEqual([]);
});

test("a manager's row runs from its own start, denies what has no room, and can be resized", async () => {
  const p = openProbe({ apm: { applications: [{ name: 'http', throughput: { enabled: false } }] } });
  const { snmp } = p;
  p.runUntil(seconds(3));
  const row = { 'apmReportControlAggregationType.9': 'clients', 'apmReportControlStatus.9': 'createAndGo' };
  expect(await snmp.set({ ...row, 'apmReportControlInterval.9': 0 })).toBe('wrongValue');
  await snmp.mustSet({ ...row, 'apmReportControlInterval.9': 10, 'apmReportControlRequestedSize.9': 2 });
  expect(await snmp.set({ 'apmReportControlInterval.9': 20 })).toBe('inconsistentValue');
  p.feed(gets(...[1, 2, 3, 3, 1].map((host, at) => ({ client: `10.0.1.${host}`, at: seconds(4 + 2 * at) }))));
  expect(snmp.entries('apmReportTransactionCount.9')).toEqual([]);
  p.runUntil(seconds(13));
  const entry = (host: number) => `9.1.${HTTP}.1.0.0.${clientId(`10.0.1.${host}`)}`;
  expect(snmp.walk('apmReportTransactionCount.9')).toEqual({ [entry(1)]: 2, [entry(2)]: 1 });
  expect(snmp.get('apmReportControlDeniedInserts.9')).toBe(2);

  await snmp.mustSet({ 'apmReportControlRequestedSize.9': 1 });
  expect(snmp.walk('apmReportTransactionCount.9')).toEqual({ [entry(1)]: 2 });
  await snmp.mustSet({
    'apmReportControlRequestedSize.9': 4_000_000_000,
    'apmReportControlRequestedReports.9': 65_535,
  });
  expect([snmp.get('apmReportControlGrantedSize.9'), snmp.get('apmReportControlGrantedReports.9')]).toEqual([
    32_768, 2,
  ]);
  await snmp.mustSet({ 'apmReportControlStatus.9': 'notInService' });
  expect(snmp.entries('apmReportTransactionCount.9')).toEqual([]);
});

test('each source has its own reports, and the source 0.0 has them all', async () => {
  const identities = ['a', 'b'].map((name) => ({ name, kind: 'file' as const, status: new CaptureStatus() }));
  const engine = new Engine(configSchema.parse({}), identities, { tables: RESPONSE_TIME_TABLES });
  const snmp = managerOf(engine);
  await snmp.mustSet({
    'apmReportControlAggregationType.9': 'applications',
    'apmReportControlStatus.9': 'createAndGo',
  });
  for (const source of engine.sources) {
    feedSource(gets(...times(source.index, {})), source);
    source.finish();
  }
  expect([1, 2, 9].map((row) => snmp.get(`apmReportTransactionCount.${row}.1.${BY_APPLICATION}`))).toEqual([
    1, 2, 3,
  ]);
  expect(snmp.entries(`apmTransactionAge.${HTTP}.1`)).toHaveLength(3);
  expect(Object.values(snmp.walk('classFullName'))).toEqual(['/a/http', '/b/http']);
  expect(Object.values(snmp.walk('classTransactionsTotal'))).toEqual([1, 2]);
});

test("switching a measurement off deletes its entries, and moving a boundary deletes everybody's", async () => {
  const s = gets({});
  s.udp().query().after(5000).answer();
  const p = probe(s, { until: seconds(300), finish: false });
  const { snmp } = p;
  const measured = (name: string) =>
    snmp.entries(name).map(([index]) =>
      index
        .replace(/^1\.1\./, '')
        .split('.', 2)
        .join('.'),
    );
  await snmp.mustSet({ 'apmAppDirID.0': '1.3.6.1.4.1.32473.1' });
  await snmp.mustSet({ [`apmAppDirConfig.${HTTP}.1`]: 'off' });
  expect(snmp.get('apmAppDirID.0')).toBe('0.0');
  for (const name of ['apmReportTransactionCount.1', 'apmTransactionAge'])
    expect(measured(name)).toEqual([`${HTTP}.2`, `${DNS}.1`]);
  await snmp.mustSet({ [`apmAppDirResponsivenessBoundary1.${DNS}.1`]: 5 });
  expect(snmp.entries('apmReportTransactionCount')).toEqual([]);
  expect(snmp.get('apmBucketBoundaryLastChange.0')).toBe(30_000);

  const later = gets({ at: seconds(301) });
  later
    .udp({ at: seconds(301), clientPort: 999 })
    .query()
    .after(5000)
    .answer();
  p.feed(later);
  p.source.finish();
  expect(snmp.walk('apmReportResponsivenessB2.1')).toEqual({
    [`1.2.${HTTP}.2.0.0.0`]: 1,
    [`1.2.${DNS}.1.0.0.0`]: 1,
  });
  expect((await p.scrape()).sum('rmon_apm_transactions_total', { application: 'http' })).toBe(2);
});

test("a manager's settings outlive a restart, and a reload that does not touch them", async () => {
  const store = new MemoryStore();
  const first = openProbe();
  first.snmp.mib.restore(store);
  await first.snmp.mustSet({
    'apmHttpFilterURLPath.3': '/cart',
    'apmHttpFilterStorageType.3': 'nonVolatile',
    'apmHttpFilterRowStatus.3': 'createAndGo',
  });
  const filter = first.snmp.get('apmHttpFilterAppLocalIndex.3') as number;
  const lasting = {
    [`apmAppDirResponsivenessBoundary6.${filter}.1`]: 7777,
    [`apmAppDirConfig.${DNS}.1`]: 'off',
    'apmHttp4xxIsFailure.0': 'true',
    'apmHttpIgnoreUnregisteredURLs.0': 'true',
    'apmTransactionsRequestedHistorySize.0': 7,
    'apmThroughputExceptionMinTime.0': 3,
    'apmNotificationMaxRate.0': 9,
    [`apmExceptionStorageType.${filter}.1.1`]: 'nonVolatile',
    'apmReportControlAggregationType.9': 'flows',
    'apmReportControlStorageType.9': 'nonVolatile',
  };
  await first.snmp.mustSet({
    ...lasting,
    [`apmExceptionStatus.${filter}.1.1`]: 'createAndGo',
    'apmReportControlStatus.9': 'createAndGo',
  });
  await first.snmp.mustSet({
    'apmReportControlAggregationType.8': 'flows',
    'apmReportControlStatus.8': 'createAndGo',
  });

  const second = openProbe();
  expect(second.snmp.mib.restore(store)).toEqual([]);
  const current = () => Object.fromEntries(Object.keys(lasting).map((name) => [name, second.snmp.get(name)]));
  expect(current()).toEqual(lasting);
  expect(second.snmp.get('apmReportControlStatus.8')).toBeUndefined();
  second.reload({ apm: { max_notifications_per_minute: 30 } });
  expect(current()).toEqual({ ...lasting, 'apmNotificationMaxRate.0': 30 });
});
