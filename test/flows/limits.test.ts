import { demoPackets, ms, Random, Scenario, seconds, START_SECONDS } from '../../src/synthetic';
import { feedSource } from '../support/feed';
import { measure, resultsOf } from '../support/measure';

const usageOf = ({ source }: ReturnType<typeof measure>, table: string) =>
  source.usage().find(({ name }) => name === table)!;

test('a SYN flood displaces itself, not a working connection', () => {
  const s = new Scenario();
  s.tcp().request().after(seconds(3)).respond().acknowledged();
  for (let index = 0; index < 2000; index++) s.tcp({ handshake: false, at: ms(10 + index) }).syn();
  const outcome = measure(s, { config: { flows: { max_flows: 64 } }, finish: false });
  expect(outcome.results).toMatchObject([{ outcome: 'success', time: seconds(3) }]);
  expect(usageOf(outcome, 'flows')).toMatchObject({ size: 64, evictions: 2001 - 64 });
});

test('every kind of flow is forgotten in the end', () => {
  const s = new Scenario().arp();
  s.tcp()
    .request()
    .after(ms(1))
    .respond(200, { body: 5000, lose: [0] });
  s.tcp().request().close();
  s.tcp({ handshake: false }).syn();
  s.udp().query();
  const outcome = measure(s, { until: seconds(3600), finish: false });
  for (const table of ['flows', 'reorder_bytes', 'pending_transactions'])
    expect(usageOf(outcome, table).size).toBe(0);
});

test('segments behind a hole stay within their budget', () => {
  const s = new Scenario();
  s.tcp()
    .request()
    .after(ms(5))
    .respond(200, { body: 1_000_000, lose: [1] })
    .acknowledged();
  const outcome = measure(s, { config: { flows: { max_reorder_bytes: 65_536 } }, finish: false });
  expect(usageOf(outcome, 'reorder_bytes')).toMatchObject({ size: 0, evictions: 1 });
  expect(outcome.results).toMatchObject([{ outcome: 'success', time: ms(5) }]);
});

test('past the pending limit the oldest requests are given up, and none takes the response of another', () => {
  const s = new Scenario();
  const conn = s.tcp();
  for (let index = 0; index < 10; index++) conn.request(`GET /${index}`);
  for (let index = 0; index < 10; index++) conn.after(ms(1)).respond(200 + index);
  conn.after(seconds(2)).request('GET /10').after(ms(1)).respond(210);
  const outcome = measure(s, { config: { flows: { max_pending_transactions: 3 } } });
  expect(outcome.results.filter(({ outcome }) => outcome !== 'abandoned')).toMatchObject(
    [7, 8, 9, 10].map((index) => ({ target: `/${index}`, code: 200 + index })),
  );
  expect(usageOf(outcome, 'pending_transactions').evictions).toBe(7);
});

test.each([-86_400 * 365, -60, -2, 86_400 * 365 * 20])(
  'after a clock step of %i s, times are right',
  (step) => {
    const [before, after] = [new Scenario(), new Scenario()];
    before.udp({ clientPort: 4000 }).query();
    after.udp({ clientPort: 4000 }).answer();
    after.tcp().request().after(ms(40)).respond();
    const outcome = measure(before, { finish: false });
    feedSource(after, outcome.source, { startSeconds: START_SECONDS + step });
    outcome.source.finish();
    expect(outcome.results).toMatchObject([{ time: step < 0 ? 0 : undefined }, { time: ms(40) }]);
  },
);

test('nanoseconds survive', () => {
  const s = new Scenario();
  s.udp().query().after(12.345).answer();
  expect(resultsOf(s)[0].time).toBeCloseTo(12.345, 3);
});

test.each([1, 2, 3])('damaged traffic leaves no fault, negative time or held memory (seed %i)', (seed) => {
  const random = new Random(seed);
  const packets = demoPackets(0, seconds(10));
  for (const { bytes } of packets) {
    if (random.chance(0.2))
      bytes[random.between(12, Math.min(bytes.length - 1, 100))] = random.between(0, 255);
  }
  const outcome = measure(packets, { until: seconds(3600), finish: false });
  expect(outcome.transactions.length).toBeGreaterThan(300);
  expect(outcome.results.filter(({ time = 0, span }) => !(time >= 0 && span >= time))).toEqual([]);
  for (const table of ['flows', 'reorder_bytes', 'fragment_bytes', 'pending_transactions']) {
    expect(usageOf(outcome, table).size).toBe(0);
  }
});

test('a query whose flow was evicted still finds its answer', () => {
  const s = new Scenario();
  s.udp().query().after(seconds(1)).answer();
  for (let index = 0; index < 100; index++) s.udp({ port: 9, at: ms(1 + index) }).send('noise');
  const { results } = measure(s, { config: { flows: { max_flows: 16 } } });
  expect(results).toMatchObject([{ application: 'dns', outcome: 'success', time: seconds(1) }]);
});

test('a full table keeps a connection for its last ACK, and lets an idle datagram flow go', () => {
  const s = new Scenario();
  for (let index = 0; index < 15; index++) s.udp().query().answer();
  s.at(seconds(10));
  const connection = s.tcp().request().respond().at(seconds(11)).fin().fin('server');
  s.udp({ at: seconds(11) + ms(1) }).query();
  connection.after(ms(5)).ack();
  const outcome = measure(s, { config: { flows: { max_flows: 16 } }, finish: false });
  expect(outcome.source.meterCounts.flows).toBe(17);
  expect(usageOf(outcome, 'flows').evictions).toBe(1);
});

test('a connection in use outlives older and newer ones when the table turns over within a second', () => {
  const s = new Scenario();
  const busy = s.tcp().request();
  for (let index = 0; index < 500; index++) {
    s.tcp({ at: ms(1 + index) });
    busy.after(ms(1)).ack();
  }
  busy.respond();
  const outcome = measure(s, { config: { flows: { max_flows: 64 } } });
  expect(outcome.results).toMatchObject([{ outcome: 'success', time: ms(500) }]);
});
