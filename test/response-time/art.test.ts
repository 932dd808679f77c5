import { ms, Scenario, seconds } from '../../src/synthetic';
import { DNS, gets, HTTP, HTTP_V6, openProbe, probe } from './probe';

const SERVER = `${HTTP}.4.10.0.0.2`;
const PAIR = `${SERVER}.4.10.0.0.1`;
const minutes = (count: number) => seconds(60 * count);

test('a pair has every figure, and a response on a boundary is in the bucket above', () => {
  const s = gets(...[10, 24.9, 25, 50, 100, 200, 400, 799, 800].map((takes) => ({ takes })));
  const octetsFrom = (side: string) =>
    s
      .packets()
      .reduce(
        (total, { from, wireLength }) => total + (from === side && wireLength > 70 ? wireLength + 4 : 0),
        0,
      );
  const { snmp } = probe(s);
  const get = (name: string) => snmp.get(`art${name}.1.${PAIR}`);
  expect([1, 2, 3, 4, 5, 6, 7].map((bucket) => get(`Rsps${bucket}`))).toEqual([2, 1, 1, 1, 1, 2, 1]);
  expect(['TotalResponses', 'MinRspTime', 'AvgRspTime', 'MaxRspTime'].map(get)).toEqual([9, 10, 267, 800]);
  expect(get('ClientOctets')).toBe(octetsFrom('client'));
  expect(get('ServerHCOctets')).toBe(BigInt(octetsFrom('server')));
});

test('rows are indexed by the protocol directory, for each IP version and transport', () => {
  const s = gets({}, { client: 'fd00::1', server: 'fd00::2' });
  s.udp({ client: '10.0.0.1', server: '10.0.0.53' }).query().after(ms(500)).repeat();
  const { snmp } = probe(s, { until: seconds(40) });
  const names = new Map(
    snmp
      .entries('protocolDirLocalIndex')
      .map(([index, local]) => [local, snmp.get(`protocolDirDescr.${index}`)]),
  );
  expect([4, 6, HTTP, HTTP_V6, DNS].map((index) => names.get(index))).toEqual(
    ['ip', 'ipv6', 'ip.tcp.http', 'ipv6.tcp.http', 'ip.udp.dns'].map((name) => `ether2.${name}`),
  );
  expect(snmp.walk('artSummaryTimeouts')).toEqual({
    [`1.${SERVER}`]: 0,
    [`1.${DNS}.4.10.0.0.53`]: 1,
    [`1.${HTTP_V6}.16.253${'.0'.repeat(14)}.2`]: 0,
  });
  expect(snmp.get(`artSummaryRetries.1.${DNS}.4.10.0.0.53`)).toBe(1);
  expect(snmp.get(`artSummaryClients.1.${DNS}.4.10.0.0.53`)).toBe(0);
});

test('intervals are aligned to midnight, and each report replaces the one before', () => {
  const p = probe(gets({ at: seconds(100) }, { at: seconds(299) }), { finish: false });
  expect(p.snmp.walk('artTotalResponses')).toEqual({});
  expect(p.snmp.get('artControlTimeRemaining.1')).toBe(1);
  p.feed(gets({ at: seconds(300), client: '10.0.0.7' }));
  expect(p.snmp.walk('artTotalResponses')).toEqual({ [`1.${PAIR}`]: 2 });
  p.runUntil(minutes(10));
  expect(p.snmp.walk('artTotalResponses')).toEqual({ [`1.${SERVER}.4.10.0.0.7`]: 1 });
  expect(
    ['GeneratedRpts', 'RptStartTime', 'TimeRemaining', 'Duration'].map((name) =>
      p.snmp.get(`artControl${name}.1`),
    ),
  ).toEqual([2, 20_000, 300, 300]);
});

test('a long silence counts its reports without making them, and time that steps back is harmless', () => {
  const p = openProbe({ art: { interval: '1s' } });
  p.feed(gets({}));
  p.runUntil(minutes(600));
  expect(p.snmp.get('artControlGeneratedRpts.1')).toBe(36_000);
  expect(p.snmp.walk('artTotalResponses')).toEqual({});
  p.feed(gets({ at: minutes(5) + ms(500) }));
  p.runUntil(minutes(5) + seconds(1));
  expect(p.snmp.walk('artAvgRspTime')).toEqual({ [`1.${PAIR}`]: 20 });
});

test("a row's own timeout turns later responses into timeouts, but not in the metrics", async () => {
  const s = gets({ takes: 1000 }, { takes: 1001 });
  s.tcp({ client: '10.0.0.1', server: '10.0.0.2' }).request().after(seconds(2)).reset();
  const { snmp, scrape } = probe(s, { config: { art: { reports: [{ index: 7, timeout: '1s' }] } } });
  expect(snmp.walk('artTotalResponses')).toEqual({ [`1.${PAIR}`]: 2, [`7.${PAIR}`]: 1 });
  expect(snmp.walk('artTimeouts')).toEqual({ [`1.${PAIR}`]: 0, [`7.${PAIR}`]: 2 });
  expect((await scrape()).sum('rmon_art_timeouts_total')).toBe(0);
});

test('pairs past the size are dropped from the table, but not from the summary', () => {
  const requests = [1, 2, 3, 3, 1].map((host, at) => ({ client: `10.0.1.${host}`, at: ms(at) }));
  const { snmp } = probe(gets(...requests, { server: '10.0.0.9', at: ms(9) }), {
    config: { art: { size: 2 } },
  });
  expect(Object.values(snmp.walk('artTotalResponses'))).toEqual([2, 1]);
  expect(snmp.get('artControlDroppedFrames.1')).toBe(3);
  expect(Object.values(snmp.walk('artSummaryTotalResponses'))).toEqual([5, 1]);
});

test("a manager's row follows the MIB's rules", async () => {
  const p = openProbe();
  const { snmp } = p;
  p.feed(gets({}));
  await snmp.mustSet({
    'artControlStatus.9': 'createAndWait',
    'artControlDataSource.9': 'ifIndex.1',
    'artControlTimeRemaining.9': 10,
    'artControlRspTime1.9': 60,
  });
  expect(await snmp.set({ 'artControlStatus.9': 'active' })).toBe('inconsistentValue');
  expect(
    await snmp.set({
      'artControlRspTime1.9': 5,
      'artControlRspTimeout.9': 700,
      'artControlStatus.9': 'active',
    }),
  ).toBe('inconsistentValue');
  await snmp.mustSet({ 'artControlRspTime1.9': 5, 'artControlStatus.9': 'active' });
  expect(await snmp.set({ 'artControlRspTime2.9': 30 })).toBe('inconsistentValue');
  expect(snmp.get('artControlGrantedSize.9')).toBe(16_384);

  p.feed(gets({ at: seconds(1) }));
  p.runUntil(seconds(13));
  expect(snmp.walk('artRsps2.9')).toEqual({ [`9.${PAIR}`]: 1 });
  await snmp.mustSet({ 'artControlStatus.9': 'notInService' });
  expect(snmp.walk('artRsps2.9')).toEqual({});
  await snmp.mustSet({ 'artControlStatus.9': 'active' });
  expect([snmp.get('artControlDuration.9'), snmp.get('artControlTimeRemaining.9')]).toEqual([10, 7]);
});

test('writing the time remaining abandons the interval, and 0 stops the reports', async () => {
  const p = openProbe();
  p.feed(gets({}, {}));
  await p.snmp.mustSet({ 'artControlTimeRemaining.1': 5 });
  p.feed(gets({ at: seconds(1) }));
  p.runUntil(seconds(5));
  expect(p.snmp.walk('artTotalResponses')).toEqual({ [`1.${PAIR}`]: 1 });
  await p.snmp.mustSet({ 'artControlTimeRemaining.1': 0 });
  p.runUntil(minutes(20));
  expect(p.snmp.get('artControlGeneratedRpts.1')).toBe(1);
});

test('switching a protocol off deletes its rows, and leaves its metrics', async () => {
  const transport = '0.0.0.1.0.0.8.0.0.0.0';
  const [http, syslog] = [`16.${transport}.6.0.0.0.80.4.0.0.0.0`, `16.${transport}.17.0.0.2.2.4.0.0.0.0`];
  const p = openProbe();
  p.feed(gets({}));
  p.runUntil(minutes(5));
  expect(p.snmp.get(`protocolDir2ArtConfig.${syslog}`)).toBe('notSupported');
  expect(await p.snmp.set({ [`protocolDir2ArtConfig.${syslog}`]: 'supportedOn' })).toBe('inconsistentValue');
  expect(p.snmp.entries('artSummaryClients')).toHaveLength(1);
  await p.snmp.mustSet({ [`protocolDir2ArtConfig.${http}`]: 'supportedOff' });
  expect([...p.snmp.entries('artTotalResponses'), ...p.snmp.entries('artSummaryClients')]).toEqual([]);
  p.feed(gets({ at: minutes(6) }));
  p.runUntil(minutes(10));
  expect(p.snmp.entries('artTotalResponses')).toEqual([]);
  expect((await p.scrape()).sum('rmon_art_response_seconds_count')).toBe(2);
});

test('a reload keeps the rows that it does not change', () => {
  const p = openProbe({ art: { reports: [{ index: 7 }, { index: 8 }], disabled: ['dns'] } });
  const s = new Scenario();
  s.udp().query().answer();
  p.feed([...s, ...gets({})]);
  p.reload({ art: { reports: [{ index: 7, size: 5 }] } });
  p.source.finish();
  expect(p.snmp.walk('artControlGrantedSize')).toEqual({ 1: 16_384, 7: 5 });
  expect(p.snmp.walk('artTotalResponses')).toEqual({ [`1.${PAIR}`]: 1 });
});
