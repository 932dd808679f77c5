import { notificationOf } from '../../src/mib/modules/response-time/apm-exceptions';
import { ms, Scenario, seconds } from '../../src/synthetic';
import { ApmExceptions, type ExceptionEvent } from '../../src/tables/response-time/apm/exceptions';
import { Address } from '../../src/util/address';
import { MemoryStore } from '../support/mib';
import { clientId, gets, HTTP, openProbe, probe } from './probe';

describe('HTTP filters', () => {
  const paths = ['/cart', '/cart/', '/cart?item=1', '/cart/pay', '/carton', '/', 'http://example.com/cart'];
  const traffic = gets(...paths.map((path) => ({ path })), {
    path: '/cart',
    server: '10.0.0.9',
    host: 'Shop.Example:8080',
    status: 500,
  });

  test.each([
    [{ path: '/cart', match: 'exact' }, 4],
    [{ path: '/cart', match: 'strip_trailing_slash' }, 5],
    [{ path: '/cart', match: 'prefix' }, 7],
    [{ path: '/cart', server: '10.0.0.2' }, 6],
    [{ path: '/cart', host: 'shop.example' }, 1],
    [{ server: '10.0.0.9' }, 1],
    [{ host: 'example.com' }, 7],
  ] as const)('%j matches %i requests, which count under http too', async (filter, count) => {
    const { snmp, scrape } = probe(traffic, {
      config: { apm: { http_filters: [{ name: 'cart', ...filter }] } },
    });
    const localIndex = snmp.get('apmHttpFilterAppLocalIndex.1') as number;
    expect(snmp.get(`apmReportTransactionCount.1.1.${localIndex}.1.0.0.0`)).toBe(count);
    expect(snmp.get(`apmReportTransactionCount.1.1.${HTTP}.1.0.0.0`)).toBe(8);
    const metrics = await scrape();
    expect(metrics.sum('rmon_apm_filter_transactions_total', { filter: 'cart' })).toBe(count);
    expect(metrics.sum('rmon_server_transactions_total')).toBe(8);
  });

  test('unregistered URLs can be left out of APM, and stay in ART', async () => {
    const apm = { http_ignore_unregistered: true, http_filters: [{ name: 'pay', path: '/cart/pay' }] };
    const { snmp, scrape } = probe(traffic, { config: { apm } });
    expect(snmp.get(`apmReportTransactionCount.1.1.${HTTP}.1.0.0.0`)).toBe(1);
    expect((await scrape()).sum('rmon_apm_transactions_total')).toBe(1);
    expect((await scrape()).sum('rmon_art_response_seconds_count')).toBe(8);
  });

  test("a manager's filter enters the directory, and takes its entries along when it goes", async () => {
    const p = openProbe();
    const { snmp } = p;
    const row = { 'apmHttpFilterURLPath.0': '/cart', 'apmHttpFilterRowStatus.0': 'createAndGo' };
    expect(await snmp.set({ ...row, 'apmHttpFilterServerAddress.0': Buffer.alloc(5) })).toBe(
      'inconsistentValue',
    );
    await snmp.mustSet({ ...row, 'apmHttpFilterServerAddress.0': Buffer.from([10, 0, 0, 9]) });
    expect(await snmp.set({ 'apmHttpFilterMatchType.0': 'prefix' })).toBe('inconsistentValue');
    const localIndex = snmp.get('apmHttpFilterAppLocalIndex.0') as number;
    await snmp.mustSet({ [`apmExceptionStatus.${localIndex}.1.1`]: 'createAndGo' });
    p.feed(traffic);
    p.runUntil(seconds(300));
    const related = () =>
      ['apmAppDirConfig', 'apmReportTransactionCount.1.1', 'apmTransactionAge', 'apmExceptionStatus'].map(
        (name) => snmp.entries(`${name}.${localIndex}`).length,
      );
    expect(related()).toEqual([2, 2, 2, 1]);
    await snmp.mustSet({ 'apmHttpFilterRowStatus.0': 'destroy' });
    expect(related()).toEqual([0, 0, 0, 0]);
  });

  describe('the local index', () => {
    const ROW = {
      'apmHttpFilterURLPath.3': '/cart',
      'apmHttpFilterStorageType.3': 'nonVolatile',
      'apmHttpFilterRowStatus.3': 'createAndGo',
    };
    const indexIn = ({ snmp }: ReturnType<typeof openProbe>, row = 3) =>
      snmp.get(`apmHttpFilterAppLocalIndex.${row}`) as number;

    test('is new for a filter that is made again, but not for one that was only paused', async () => {
      const p = openProbe();
      const indexes = [];
      for (let round = 0; round < 3; round++) {
        await p.snmp.mustSet(ROW);
        indexes.push(indexIn(p));
        for (const status of ['notInService', 'active'])
          await p.snmp.mustSet({ 'apmHttpFilterRowStatus.3': status });
        expect(indexIn(p)).toBe(indexes.at(-1));
        await p.snmp.mustSet({ 'apmHttpFilterRowStatus.3': 'destroy' });
      }
      expect(new Set(indexes).size).toBe(3);
    });

    test('is new for a filter or an application that a reload brings back', () => {
      const config = {
        applications: [{ name: 'shop', ports: [8443] }],
        apm: { http_filters: [{ name: 'cart', path: '/cart' }] },
      };
      const p = openProbe(config);
      const indexes = () => [indexIn(p, 1), Number(p.snmp.entries('apmUserDefinedAppApplication')[0][0])];
      const first = indexes();
      p.reload(config);
      expect(indexes()).toEqual(first);
      p.reload({});
      p.reload(config);
      expect(new Set([...first, ...indexes()]).size).toBe(4);
    });

    test("may change at a restart, and the settings follow it, without its predecessor's", async () => {
      const store = new MemoryStore();
      const [before, after] = [openProbe(), openProbe()];
      before.snmp.mib.restore(store);
      await before.snmp.mustSet(ROW);
      await before.snmp.mustSet({ [`apmAppDirConfig.${indexIn(before)}.1`]: 'off' });
      await before.snmp.mustSet({ 'apmHttpFilterRowStatus.3': 'destroy' });
      await before.snmp.mustSet(ROW);
      await before.snmp.mustSet({
        [`apmAppDirResponsivenessBoundary6.${indexIn(before)}.1`]: 7777,
        [`apmExceptionStorageType.${indexIn(before)}.1.1`]: 'nonVolatile',
        [`apmExceptionStatus.${indexIn(before)}.1.1`]: 'createAndGo',
      });
      await before.snmp.mib.forgetLostRows();
      expect(after.snmp.mib.restore(store)).toEqual([]);
      const get = (name: string, rest: string) => after.snmp.get(`${name}.${indexIn(after)}.${rest}`);
      expect([
        get('apmAppDirConfig', '1'),
        get('apmAppDirResponsivenessBoundary6', '1'),
        get('apmExceptionStatus', '1.1'),
      ]).toEqual(['on', 7777, 'active']);
    });
  });

  test('a filter keeps its counts when a reload puts another before it', async () => {
    const cart = { name: 'cart', path: '/cart' };
    const p = openProbe({ apm: { http_filters: [cart] } });
    p.feed(traffic);
    p.reload({ apm: { http_filters: [{ name: 'all', path: '/' }, cart] } });
    expect(p.snmp.entries('apmHttpFilterURLPath').map(([, path]) => String(path))).toEqual(['/cart', '/']);
    expect((await p.scrape()).sum('rmon_apm_filter_transactions_total', { filter: 'cart' })).toBe(7);
  });
});

test('a user-defined application is listed under its protocol, until a reload removes it', async () => {
  const p = openProbe({ applications: [{ name: 'shop', ports: [8443], protocol: 'http' }] });
  p.feed(gets({ port: 8443 }));
  p.runUntil(seconds(300));
  const [[localIndex, name]] = p.snmp.entries('apmUserDefinedAppApplication');
  expect([name, p.snmp.get(`apmUserDefinedAppParentIndex.${localIndex}`)]).toEqual(['shop', HTTP]);
  expect(p.snmp.get(`apmReportTransactionCount.1.1.${localIndex}.1.0.0.0`)).toBe(1);
  p.reload({});
  for (const table of [
    'apmUserDefinedAppApplication',
    'apmReportTransactionCount',
    'artTotalResponses',
    'className',
  ])
    expect(p.snmp.entries(table)).toEqual([]);
  expect((await p.scrape()).sum('rmon_apm_transactions_total')).toBeUndefined();
});

test('the transaction table has what is running, and the latest that finished', async () => {
  const s = gets({ takes: 10 }, { takes: 20 }, { takes: 30, status: 500 });
  s.tcp({ client: '10.0.0.1', server: '10.0.0.2' }).request();
  const p = probe(s, { config: { apm: { transaction_history: 2 } }, finish: false, until: ms(2003) });
  const column = (name: string) =>
    Object.values(p.snmp.walk(`${name}.${HTTP}.1.4.4.10.0.0.2.${clientId('10.0.0.1')}`));
  expect(column('apmTransactionResponsiveness')).toEqual([20, 30, 2000]);
  expect(column('apmTransactionAge')).toEqual([2, 3, 200]);
  expect(column('apmTransactionSuccess')).toEqual(['true', 'false', 'true']);
  await p.snmp.mustSet({ 'apmTransactionsRequestedHistorySize.0': 0 });
  expect(column('apmTransactionAge')).toEqual([200]);
});

test('a transaction that is reset or times out keeps the age that it had reached', () => {
  const s = new Scenario();
  s.tcp({ client: '10.0.0.1', server: '10.0.0.2' }).request().after(ms(2500)).reset();
  s.tcp({ client: '10.0.0.1', server: '10.0.0.2' }).request();
  const { snmp } = probe(s, { until: seconds(100) });
  // The timeout of 30 s is noticed at the next whole second.
  expect(Object.values(snmp.walk(`apmTransactionAge.${HTTP}.1`))).toEqual([250, 3099]);
});

test('the name table explains every client ID, with machine names where they are known', () => {
  const p = openProbe();
  p.source.listeners.event('machineNamed', { address: Address.parse('10.0.0.1'), name: 'laptop' });
  p.feed(gets({}, { client: 'fd00::1', server: 'fd00::9' }, { client: 'fd00::2', server: 'fd00::9' }));
  p.source.finish();
  const names = p.snmp
    .entries('apmNameMachineName')
    .map(([index, name]) => [...index.split('.', 3).map(Number), name]);
  expect(names).toEqual([
    [clientId('10.0.0.1'), 4, 4, 'laptop'],
    [0xf0000000, 6, 16, ''],
    [0xf0000001, 6, 16, ''],
  ]);
  const reported = p.snmp
    .entries(`apmReportTransactionCount.2001.1.${HTTP}.1`)
    .map(([index]) => Number(index.split('.').at(-1)));
  expect(reported).toEqual(names.map(([id]) => id));
});

describe('exceptions', () => {
  function watch(apm: object) {
    const p = openProbe({ apm });
    const events: ExceptionEvent[] = [];
    p.engine.shared(ApmExceptions).listeners.add((event) => events.push(event));
    return { p, events };
  }

  test('are all counted, but sent only within the limit for any 60 seconds', async () => {
    const { p, events } = watch({
      exceptions: [{ application: 'http', above: '100ms', unsuccessful: true }],
      max_notifications_per_minute: 2,
    });
    const slow = [1, 50, 55, 62, 70].map((at) => ({ at: seconds(at), takes: 101, path: `/${at}` }));
    p.feed(gets({ takes: 100 }, ...slow, { at: seconds(111), status: 500, takes: 200, path: '/bad' }));
    expect(events.map(({ kind, transaction }) => `${kind} ${transaction.target}`)).toEqual([
      'responsiveness /1',
      'responsiveness /50',
      'responsiveness /62',
      'unsuccessful /bad',
    ]);
    expect(p.snmp.get(`apmExceptionResponsivenessEvents.${HTTP}.1.1`)).toBe(5);
    expect(p.snmp.get(`apmExceptionUnsuccessfulEvents.${HTTP}.1.1`)).toBe(1);
    expect((await p.scrape()).sum('rmon_apm_suppressed_notifications_total')).toBe(2);
  });

  test('name instances that a manager can then get', async () => {
    const { p, events } = watch({});
    expect(await p.snmp.set({ 'apmExceptionStatus.12345.1.1': 'createAndGo' })).toBe('inconsistentName');
    await p.snmp.mustSet({ [`apmExceptionStatus.${HTTP}.1.4`]: 'createAndGo' });
    await p.snmp.mustSet({
      [`apmExceptionResponsivenessComparison.${HTTP}.1.4`]: 'greater',
      [`apmExceptionResponsivenessThreshold.${HTTP}.1.4`]: 50,
    });
    p.feed(gets({ takes: 75 }));
    const { notification, varbinds } = notificationOf(events[0]);
    expect(notification.name).toBe('apmTransactionResponsivenessAlarm');
    expect(varbinds.map(({ value }) => value)).toEqual([50, 75]);
    expect(varbinds.map(({ oid }) => p.snmp.get(oid.join('.')))).toEqual([50, 75]);
  });

  test('of throughput spare short transfers', () => {
    const { p, events } = watch({
      exceptions: [{ application: 'http', type: 'throughput', below: 1000 }],
      max_notifications_per_minute: 9,
    });
    const s = new Scenario();
    for (const time of [10, 11])
      s.tcp().request(`GET /${time}`).after(seconds(time)).respond().acknowledged();
    p.feed(s);
    expect(events.map(({ transaction }) => transaction.target)).toEqual(['/11']);
  });
});
