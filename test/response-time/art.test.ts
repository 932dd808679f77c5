import { ms, Scenario, seconds, tlsData } from '../../src/synthetic';
import { client, play, server } from '../protocols/scripts/script';
import { HANDSHAKE } from '../protocols/scripts/tls';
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

describe("a row's own timeout counts once, in the report in which it passes,", () => {
  const art = {
    reports: [
      { index: 7, interval: '10s', timeout: '1s' },
      { index: 8, interval: '10s', timeout: '12s' },
    ],
  };
  const request = (at: number, path = '/') => {
    const s = new Scenario();
    return { s, connection: s.tcp({ client: '10.0.0.1', server: '10.0.0.2', at }).request(`GET ${path}`) };
  };

  /** The timeouts of five reports of each row; null where a report has no entry. */
  function timeoutsOf(s: Scenario, config = {}) {
    const p = openProbe({ art, ...config });
    const reports = [1, 2, 3, 4, 5].map((report) => {
      p.feed(s.packets().filter(({ time }) => Math.floor(time / seconds(10)) === report - 1));
      p.runUntil(seconds(10 * report));
      return [7, 8].map((row) => p.snmp.get(`artTimeouts.${row}.${PAIR}`) ?? null);
    });
    return [0, 1].map((row) => reports.map((report) => report[row]));
  }

  test.each([
    [8900, [1, null, null, null, null]],
    [9100, [null, 1, null, null, null]],
  ])('for a request at %i ms that is never answered', (at, expected) => {
    expect(timeoutsOf(request(ms(at)).s)).toEqual([expected, [null, null, 1, null, null]]);
  });

  test('for a request that is answered in a later report', () => {
    const { s, connection } = request(seconds(5));
    connection.after(seconds(8)).respond().close();
    expect(timeoutsOf(s)).toEqual([
      [1, null, null, null, null],
      [null, 0, null, null, null],
    ]);
  });

  test('and inside TLS only if the server has said nothing that may be its answer', () => {
    const asked = [...HANDSHAKE, client(0, tlsData(80))];
    const timeouts = [asked, [...asked, server(2, tlsData(265))]].map((steps) => {
      const { snmp } = probe(play({ port: 443, steps }).scenario, {
        config: { art },
        until: seconds(10),
        finish: false,
      });
      return Object.values(snmp.walk('artTimeouts.7'));
    });
    expect(timeouts).toEqual([[1], []]);
  });

  test('but never for a wait that the client asked for', () => {
    const config = { diagnosis: { requested_waits: [{ path: '/poll' }] } };
    expect(timeoutsOf(request(0, '/poll').s, config).flat()).toEqual(Array(10).fill(null));
  });
});

test("the client's octets include its retries, in the table and in the metrics", async () => {
  const s = new Scenario();
  s.udp({ client: '10.0.0.1', server: '10.0.0.53' })
    .query()
    .after(ms(500))
    .repeat()
    .after(ms(500))
    .repeat()
    .answer();
  s.tcp({ client: '10.0.0.1', server: '10.0.0.2' }).request().after(ms(300)).retransmit().respond().close();
  const sent = s.packets().filter(({ from, wireLength }) => from === 'client' && wireLength > 70);
  const octets = sent.reduce((total, { wireLength }) => total + wireLength + 4, 0);
  const { snmp, scrape } = probe(s);
  const total = (name: string) => snmp.entries(name).reduce((sum, [, value]) => sum + Number(value), 0);
  expect([sent.length, total('artRetries'), total('artClientOctets')]).toEqual([5, 3, octets]);
  expect((await scrape()).sum('rmon_art_bytes_total', { sender: 'client' })).toBe(octets);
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
