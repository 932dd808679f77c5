import { DateAndTime } from '../../src/mib/declare';
import { Scenario, seconds, timestampOf } from '../../src/synthetic';
import { gets, openProbe, probe, times } from './probe';

type Probe = ReturnType<typeof probe>;

/** A column's values, by class name and whatever follows the class in the index. */
function byClass({ snmp }: Probe, column: string) {
  const names = snmp.walk('className');
  return Object.fromEntries(
    snmp
      .entries(column)
      .map(([index, value]) => [index.replace(/^\d+/, (number) => names[number] as string), value]),
  );
}

test('the first class whose conditions all match wins, and the rest goes by application', async () => {
  const classes = [
    { name: 'branch web', applications: ['http'], clients: ['10.7.0.0/16'] },
    { name: 'lab', servers: ['fd00::/8'] },
    { name: 'lab', vlans: [30] },
    { name: 'urgent', dscps: [46] },
    { name: 'admin', ports: [8080] },
    { name: 'shop', host_names: ['*.shop.example'] },
    { name: 'idle', ports: [9] },
  ];
  const s = gets(
    {},
    { client: '10.7.1.1', vlan: 30 },
    { client: 'fd00::1', server: 'fd00::2' },
    { vlan: 30 },
    { dscp: 46 },
    { port: 8080 },
    { host: 'eu.shop.example' },
  );
  s.tcp({ client: '10.7.1.1', port: 3260 }).send('question').after(5000).reply('answer').close();
  const p = probe(s, { config: { rtm: { classes } } });
  const expected = { http: 1, iscsi: 1, 'branch web': 1, lab: 2, urgent: 1, admin: 1, shop: 1, idle: 0 };
  expect(byClass(p, 'classTransactionsTotal')).toEqual(expected);
  const samples = (await p.scrape()).select('rmon_rtm_total_delay_seconds_count');
  expect(Object.fromEntries(samples.map(({ labels, value }) => [labels.class, value]))).toEqual(expected);
});

test("a delay on an edge is in the MIB's bucket above and in Prometheus's bucket below", async () => {
  const p = probe(gets({ takes: 47.5 }, { takes: 48 }, { takes: 20_000 }));
  const buckets = byClass(p, 'classTotalDelayBucketCount');
  expect(Object.keys(buckets)).toHaveLength(14);
  expect(Object.entries(buckets).filter(([, count]) => count !== 0)).toEqual([
    ['http.25', 1],
    ['http.50', 1],
    ['http.10000', 1],
  ]);
  expect((await p.scrape()).sum('rmon_rtm_total_delay_seconds_bucket', { le: '0.05' })).toBe(2);
});

test('medians are within half a bucket, and averages and sums are exact', () => {
  const p = probe(gets(...[11, 31, 41, 301, 901].map((takes) => ({ takes }))));
  const get = (name: string) => byClass(p, `class${name}`).http as number;
  expect(Math.abs(get('ServerDelayMedian') - 40)).toBeLessThanOrEqual(12.5);
  expect(
    ['NetworkDelayMedian', 'NetworkDelayAverage', 'ServerDelayAverage', 'TotalDelayAverage'].map(get),
  ).toEqual([3, 3, 256, 259]);
  expect(
    ['ServerDelayMsec', 'NetworkDelayMsec', 'TotalDelayMsec', 'TotalDelayMsecHi', 'RoundTripTime'].map(get),
  ).toEqual([1280, 15, 1295, 0, 15]);
});

test('a minute fails when too few of its transactions are within the threshold', async () => {
  const minute = (number: number, good: number, slow: number) => {
    const at = seconds(60 * number + 30);
    return [...times(good, { at, takes: 98 }), ...times(slow, { at, takes: 99 })];
  };
  const config = { rtm: { classes: [{ name: 'http', delay_threshold: '100ms', service_level: 75 }] } };
  const p = probe(gets(...minute(0, 3, 1), ...minute(1, 2, 1), ...minute(9, 1, 0)), { config });
  expect(byClass(p, 'classTransactionsAboveTotalDelayThreshold')).toEqual({ http: 2 });
  expect(byClass(p, 'classIntervalsAboveServiceLevelThreshold')).toEqual({ http: 1 });
  const lastFailure = DateAndTime.codec.decode(
    byClass(p, 'classLastIntervalAboveServiceLevelThreshold').http as Buffer,
  );
  expect(lastFailure).toBe(seconds(timestampOf(seconds(120))[0]));
  const scrape = await p.scrape();
  const names = [
    'intervals_total',
    'failed_intervals_total',
    'delay_threshold_seconds',
    'service_level_ratio',
  ];
  expect(names.map((name) => scrape.sum(`rmon_rtm_${name}`))).toEqual([3, 1, 0.1, 0.75]);
});

test('the ten worst servers go by share, the worst clients by number, among those with over ten transactions', () => {
  const s = new Scenario();
  const talk = (client: string, server: string, count: number, slow: number) => {
    const conn = s.tcp({ client, server });
    for (let turn = 0; turn < count; turn++)
      conn
        .request()
        .after(seconds(turn < slow ? 2 : 0.01))
        .respond();
  };
  for (let host = 0; host <= 11; host++) talk(`10.0.0.${host + 100}`, `10.1.0.${host}`, 11, host);
  talk('10.0.0.1', '10.1.0.200', 10, 10);
  talk('10.0.0.2', '10.1.0.201', 200, 20);
  talk('fd00::1', 'fd00::2', 30, 30);
  const p = probe(s);
  expect(Object.values(byClass(p, 'classWorstServerAddress'))).toEqual(
    [11, 10, 9, 8, 7, 6, 5, 4, 3, 2].map((host) => `10.1.0.${host}`),
  );
  expect(byClass(p, 'classWorstClientAddress')).toMatchObject({
    'http.1': '10.0.0.2',
    'http.2': '10.0.0.111',
  });
  expect(byClass(p, 'classWorstClientTransactionCount')).toMatchObject({ 'http.1': 200, 'http.2': 11 });
});

test("new limits reset a class's figures but not its histograms, which outlive a change of resolution too", () => {
  const p = openProbe();
  const s = gets(...times(11, { takes: 48 }));
  s.tcp({ port: 3260 }).send('question').after(5000).reply('answer').close();
  p.feed(s);
  expect(byClass(p, 'classWorstServerAddress')).toEqual({ 'http.1': '10.0.0.2' });
  p.reload({
    rtm: { classes: [{ name: 'http', delay_threshold: '10ms' }] },
    histograms: { high_resolution: true },
  });
  expect(byClass(p, 'classTransactionsTotal')).toEqual({ http: 0, iscsi: 1 });
  expect(byClass(p, 'classTotalDelayMsec').http).toBe(0);
  expect(byClass(p, 'classTotalDelayThreshold')).toEqual({ http: 10, iscsi: 1000 });
  expect(byClass(p, 'classWorstServerAddress')).toEqual({});
  p.feed(gets({ takes: 60, at: seconds(1) }));
  expect(byClass(p, 'classTotalDelayBucketCount')['http.50']).toBe(12);
});

test('a server in two classes is ranked in each by its transactions there, and is reset in one alone', () => {
  const branch = { name: 'branch', clients: ['10.5.0.0/16'] };
  const p = openProbe({ rtm: { classes: [branch] } });
  p.feed(gets(...times(11, { client: '10.5.0.1' }), ...times(13, { client: '10.0.0.1' })));
  expect(byClass(p, 'classWorstServerTransactionCount')).toEqual({ 'branch.1': 11, 'http.1': 13 });
  p.reload({ rtm: { classes: [{ ...branch, delay_threshold: '5ms' }] } });
  expect(byClass(p, 'classWorstServerTransactionCount')).toEqual({ 'http.1': 13 });
  p.feed(gets(...times(12, { at: seconds(5) }), ...times(14, { client: '10.5.0.1', at: seconds(6) })));
  expect(byClass(p, 'classWorstServerTransactionCount')).toEqual({ 'branch.1': 14, 'http.1': 25 });
});
