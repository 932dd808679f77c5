import fc from 'fast-check';
import { delayDefinitions } from '../../src/mib/modules/response-time';
import { duplicate, ms, Scenario } from '../../src/synthetic';
import type { MeasureOptions } from '../support/measure';
import { gets, openProbe, probe, times } from './probe';

const BUCKETS = [1, 2, 3, 4, 5, 6, 7];
const OPTIONS = { seed: 3729, numRuns: 10 };

const conversations = fc
  .array(
    fc.record({
      kind: fc.constantFrom('http', 'http', 'dns', 'refused'),
      client: fc.integer({ min: 1, max: 4 }),
      server: fc.integer({ min: 1, max: 3 }),
      ipv6: fc.boolean(),
      clientRtt: fc.integer({ min: 100, max: ms(80) }),
      serverRtt: fc.integer({ min: 100, max: ms(80) }),
      turns: fc.array(
        fc.record({
          takes: fc.oneof(fc.integer({ min: 50, max: ms(900) }), fc.constantFrom(ms(25), ms(100))),
          fails: fc.boolean(),
          body: fc.nat(4000),
        }),
        { minLength: 1, maxLength: 4 },
      ),
    }),
    { minLength: 1, maxLength: 25 },
  )
  // No answer comes sooner than the server's round trip.
  .map((all) =>
    all.map((each) => ({
      ...each,
      serverRtt: Math.min(each.serverRtt, ...each.turns.map(({ takes }) => takes)),
    })),
  );
type Conversations = typeof conversations extends fc.Arbitrary<infer Value> ? Value : never;

function trafficOf(all: Conversations) {
  const s = new Scenario();
  for (const { kind, ipv6, clientRtt, serverRtt, turns, ...hosts } of all) {
    const [client, server] = [hosts.client, 100 + hosts.server].map((host) =>
      ipv6 ? `fd00::${host}` : `10.0.0.${host}`,
    );
    s.after(ms(7));
    if (kind === 'refused') s.tcp({ client, server, handshake: false }).refused();
    else if (kind === 'dns') {
      const exchange = s.udp({ client, server });
      for (const { takes, fails } of turns)
        exchange
          .query()
          .after(takes)
          .answer({ rcode: fails ? 'SERVFAIL' : 'NOERROR' });
    } else {
      const conn = s.tcp({ client, server, clientRtt, serverRtt });
      for (const { takes, fails, body } of turns)
        conn
          .request()
          .after(takes)
          .respond(fails ? 500 : 200, { body })
          .acknowledged();
    }
  }
  return s;
}

type Snmp = ReturnType<typeof probe>['snmp'];

function totalOf(snmp: Snmp, name: string, keep: (arcs: string[]) => boolean = () => true) {
  return snmp
    .entries(name)
    .reduce((total, [index, value]) => total + (keep(index.split('.')) ? Number(value) : 0), 0);
}

test('buckets add up to their counts, and every aggregation and the metrics agree with the traffic', async () => {
  const property = fc.asyncProperty(conversations, async (all) => {
    const turns = all.flatMap(({ kind, turns }) => (kind === 'refused' ? [] : turns));
    const transactions = turns.length + all.filter(({ kind }) => kind === 'refused').length;
    const successes = turns.filter(({ fails }) => !fails).length;
    const { snmp, scrape } = probe(trafficOf(all));
    for (const [index, count] of snmp.entries('apmReportSuccessfulTransactions'))
      expect(
        BUCKETS.reduce(
          (total, bucket) => total + Number(snmp.get(`apmReportResponsivenessB${bucket}.${index}`)),
          0,
        ),
      ).toBe(count);
    for (const [control] of snmp.entries('apmReportControlStatus')) {
      const isTimed = (arcs: string[]) => arcs[3] === '1';
      expect(totalOf(snmp, `apmReportTransactionCount.${control}`, isTimed)).toBe(transactions);
      expect(totalOf(snmp, `apmReportSuccessfulTransactions.${control}`, isTimed)).toBe(successes);
    }
    expect(BUCKETS.reduce((total, bucket) => total + totalOf(snmp, `artRsps${bucket}`), 0)).toBe(
      turns.length,
    );
    const metrics = await scrape();
    expect(metrics.sum('rmon_apm_transactions_total')).toBe(transactions);
    expect(metrics.sum('rmon_apm_responsiveness_seconds_bucket', { le: '+Inf' })).toBe(successes);
    expect(metrics.sum('rmon_art_response_seconds_count')).toBe(turns.length);
    expect(metrics.sum('rmon_art_response_seconds_sum')).toBeCloseTo(
      turns.reduce((total, { takes }) => total + takes, 0) / 1e6,
      6,
    );
    expect(metrics.sum('rmon_art_bytes_total', { sender: 'server' })).toBe(
      totalOf(snmp, 'artServerHCOctets'),
    );
  });
  await fc.assert(property, OPTIONS);
});

test('each ART summary equals its detail rows', () => {
  const property = fc.property(conversations, (all) => {
    const { snmp } = probe(trafficOf(all));
    for (const [index, clients] of snmp.entries('artSummaryClients')) {
      const details = (name: string) => snmp.entries(`art${name}.${index}`).map(([, value]) => Number(value));
      const summary = (name: string) => snmp.get(`artSummary${name}.${index}`);
      expect(clients).toBe(details('TotalResponses').length);
      expect(summary('MinRspTime')).toBe(Math.min(...details('MinRspTime')));
      expect(summary('MaxRspTime')).toBe(Math.max(...details('MaxRspTime')));
      for (const name of [
        'TotalResponses',
        'ClientOctets',
        'ServerOctets',
        ...BUCKETS.map((bucket) => `Rsps${bucket}`),
      ])
        expect(summary(name)).toBe(details(name).reduce((total, count) => total + count));
    }
    expect(totalOf(snmp, 'artSummaryTotalResponses')).toBe(totalOf(snmp, 'artTotalResponses'));
  });
  fc.assert(property, OPTIONS);
});

test('total delay is network plus server delay, by class and by server, in SNMP as in the metrics', async () => {
  const property = fc.asyncProperty(conversations, async (all) => {
    const timed = all
      .filter(({ kind }) => kind === 'http')
      .flatMap(({ turns, serverRtt }) => turns.map(({ takes }) => takes - serverRtt));
    const { snmp, scrape } = probe(trafficOf(all));
    const metrics = await scrape();
    const delay = (kind: string) => metrics.sum(`rmon_rtm_${kind}_delay_seconds_sum`) ?? 0;
    expect(delay('server')).toBeCloseTo(timed.reduce((total, time) => total + time, 0) / 1e6, 6);
    expect(delay('network') + delay('server')).toBeCloseTo(delay('total'), 6);
    expect(metrics.sum('rmon_server_delay_seconds_total')).toBeCloseTo(delay('total'), 6);
    for (const kind of ['Total', 'Network', 'Server']) {
      expect(totalOf(snmp, `class${kind}DelayBucketCount`)).toBe(timed.length);
      expect(
        Math.abs(totalOf(snmp, `class${kind}DelayMsec`) - 1000 * delay(kind.toLowerCase())),
      ).toBeLessThan(1);
    }
  });
  await fc.assert(property, OPTIONS);
});

test('seeing every packet twice changes no figure', async () => {
  const property = fc.asyncProperty(conversations, async (all) => {
    const traffic = trafficOf(all);
    expect((await probe(duplicate(traffic, 10)).scrape()).text).toBe((await probe(traffic).scrape()).text);
  });
  await fc.assert(property, OPTIONS);
});

test('pairs that a report has no room for still count under their servers', async () => {
  const pairs = 4200;
  const s = new Scenario();
  for (let at = 0; at < pairs; at++)
    s.udp({ client: `10.1.${at >> 8}.${at & 255}`, server: `10.2.0.${at % 7}`, at: at * 100 })
      .query()
      .after(250)
      .answer();
  const { snmp, scrape } = probe(s);
  expect(totalOf(snmp, 'artSummaryClients')).toBe(pairs);
  expect(totalOf(snmp, 'apmReportTransactionCount.1001')).toBe(pairs);
  expect(snmp.get('apmReportControlDeniedInserts.3001')).toBe(pairs - 4096);
  expect((await scrape()).sum('rmon_server_transactions_total')).toBe(pairs);
});

test('every object has an instance, and every metric that a table names exists', async () => {
  const config = {
    applications: [{ name: 'shop', ports: [8443] }],
    apm: { http_filters: [{ name: 'home', path: '/' }], exceptions: [{ application: 'home', above: 5 }] },
    delay_series: { clients: { max: 1 }, pairs: { max: 1 } },
  };
  const { snmp, scrape } = probe(gets(...times(11, {})), { config });
  const tables = delayDefinitions.filter((definition) => definition.kind !== 'notification');
  const readable = tables.flatMap(({ columns }) =>
    columns.filter(({ access }) => access !== 'not-accessible'),
  );
  expect(readable.filter(({ name }) => snmp.entries(name).length === 0)).toEqual([]);
  const { text } = await scrape();
  const absent = tables
    .flatMap(({ facts }) => facts.metrics ?? [])
    .filter((name) => !text.includes(`# TYPE ${name} `));
  expect(absent).toEqual(['rmon_apm_streaming_loss_ratio']);
});

test.each<[MeasureOptions['config'], string]>([
  [{ art: { boundaries: ['1ms', '3ms', '2ms', '4ms', '5ms', '6ms'] } }, 'ascending order'],
  [{ art: { boundaries: ['1ms'] } }, 'six boundaries'],
  [{ art: { timeout: '500ms' } }, 'no less than the last boundary'],
  [{ art: { interval: '1500ms' } }, 'whole seconds'],
  [{ art: { disabled: ['htpp'] } }, 'no application named "htpp"'],
  [{ art: { reports: [{ index: 5 }, { index: 5 }] } }, 'an earlier entry has'],
  [{ apm: { applications: [{ name: 'dns', streaming: {} }] } }, '"dns" has no streaming measurement'],
  [
    { apm: { exceptions: [{ application: 'cart', above: 5 }] } },
    '"cart" is no measured application or filter',
  ],
  [{ apm: { exceptions: [{ application: 'http' }] } }, 'needs above, below or unsuccessful'],
  [{ apm: { http_filters: [{ name: 'http', path: '/' }] } }, 'an application is named "http" already'],
  [{ apm: { http_filters: [{ name: 'search', path: '/?q=1' }] } }, 'without a query'],
  [{ rtm: { classes: [{ name: 'branch' }] } }, 'the class needs a condition'],
])('%j is refused', (config, message) => {
  expect(() => openProbe(config)).toThrow(message);
});
