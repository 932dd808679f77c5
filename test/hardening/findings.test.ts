import {
  bytes,
  dnsOverTcp,
  dnsQuery,
  ms,
  type Packet,
  Scenario,
  seconds,
  snap,
  tlsClientHello,
  u16,
} from '../../src/synthetic';
import { wholeProbe } from '../fuzz/probe';
import { times } from '../fuzz/runs';
import { lastHeaders, OPENING } from '../protocols/scripts/http2';
import { play } from '../protocols/scripts/script';
import { feedSource } from '../support/feed';
import { measure } from '../support/measure';
import { MemoryStore } from '../support/mib';

const usageOf = ({ source }: ReturnType<typeof measure>, table: string) =>
  source.usage().find(({ name }) => name === table)!;
const answered = ({ results }: ReturnType<typeof measure>) =>
  results.filter(({ outcome }) => outcome === 'success');

describe('past the limit on parsers', () => {
  const config = { flows: { max_parsed_connections: 8 } };

  test('a silent connection loses its own, and is measured again when it speaks', () => {
    const s = new Scenario();
    const silent = s
      .tcp({ clientRtt: ms(30) })
      .request()
      .after(ms(5))
      .respond();
    times(20, () => s.after(ms(50)).tcp({ port: 7777 }).send('a'));
    silent.at(seconds(2)).request('GET /later').after(ms(7)).respond();
    const outcome = measure(s, { config });
    expect(answered(outcome)).toMatchObject([{ time: ms(5) }, { target: '/later', time: ms(7) }]);
    expect(outcome.transactions.find(({ target }) => target === '/later')!.roundTrips.client).toBe(ms(30));
    expect(usageOf(outcome, 'parsed_connections')).toMatchObject({ size: 0, evictions: 22 - 8 });
  });

  test('a busy connection keeps its own', () => {
    const s = new Scenario();
    const busy = s
      .tcp()
      .request()
      .after(ms(5))
      .respond(200, { body: 200_000, gap: ms(10) });
    times(20, () => s.after(ms(50)).tcp({ port: 7777 }).send('a'));
    busy.close();
    expect(answered(measure(s, { config }))).toMatchObject([{ application: 'http', time: ms(5) }]);
  });
});

test('responses that never end do not keep new requests from being measured', () => {
  const s = new Scenario();
  times(10, () => s.tcp().request().reply('HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n'));
  s.after(seconds(1)).udp().query().after(ms(5)).answer();
  const outcome = measure(s, { config: { flows: { max_pending_transactions: 4 } } });
  expect(answered(outcome)).toMatchObject([{ application: 'dns', time: ms(5) }]);
});

test.each([
  [
    'HTTP/2 streams',
    () => play({ port: 50_051, steps: OPENING }),
    (id: number) => lastHeaders(2 * id + 1, [0x82]),
  ],
  [
    'DNS queries',
    () => play({ port: 53, steps: [] }),
    (id: number) => dnsOverTcp(dnsQuery('a.example', { id })),
  ],
])('%s that have been given up are not kept, and so leave room for more', (_, open, request) => {
  const { scenario, connection } = open();
  connection.send(bytes(...times(5000, request)));
  const outcome = measure(scenario, { config: { flows: { max_pending_transactions: 10 } } });
  expect([outcome.transactions.length, outcome.anomalies]).toEqual([5000, {}]);
});

test('a parser that gives way at a cut segment gives its memory back', () => {
  const s = new Scenario();
  s.tcp({ port: 5060 }).send('OPTIONS sip:a SIP/2.0\r\n').send('a'.repeat(500));
  expect(usageOf(measure(snap(s, 200)), 'parser_bytes').size).toBe(0);
});

test.each([
  ['openings that come a byte at a time', 7777, `220 ${'a'.repeat(200)}`, times(205, Number)],
  ['SIP heads of very short lines', 5060, `OPTIONS sip:a SIP/2.0\r\n${'a\n'.repeat(4000)}`, []],
])('%s count by the memory that they take', (_, port, text, cuts) => {
  const s = new Scenario();
  times(100, () => s.after(ms(10)).tcp({ port }).send(text, { cuts }));
  const { size, evictions } = usageOf(measure(s), 'parser_bytes');
  expect(size).toBe(0);
  expect(evictions).toBeGreaterThan(0);
});

test('an unfinished TLS hello counts by the room that it is given', () => {
  const hello = bytes([22, 3, 1], u16(16_000), [1, 0], u16(15_996), tlsClientHello('a').subarray(9, 44));
  const s = new Scenario();
  s.tcp({ port: 443 }).send(bytes(hello, Buffer.alloc(1000 - hello.length)));
  expect(usageOf(measure(s, { finish: false }), 'parser_bytes').size).toBe(2000);
});

test('unfinished HTTP lines count too, and the connection that loses one is read on', () => {
  const s = new Scenario();
  const [first] = times(17_000, (at) =>
    s
      .after(10)
      .tcp({ handshake: false, clientPort: 20_000 + at })
      .send('GET / HTTP/1.1\r\nHo'),
  );
  first
    .at(seconds(1))
    .send('st: a\r\n\r\n')
    .respond()
    .after(seconds(2))
    .request('GET /later')
    .after(ms(7))
    .respond();
  const outcome = measure(s, { tables: [] });
  expect(usageOf(outcome, 'parser_bytes').evictions).toBeGreaterThan(0);
  expect(answered(outcome)).toMatchObject([{ target: '/later', time: ms(7) }]);
});

test.each([[7], [[1, 3]]])('a saved row with %j in place of a string is not restored', (alarmOwner) => {
  const store = new MemoryStore();
  store.rows = new Map([['alarmTable.1', { alarmOwner }]]);
  expect(wholeProbe().mib.restore(store)).toEqual([
    'alarmTable.1 was not restored: the value of alarmOwner has the wrong type',
  ]);
});

describe('a clock step on every frame', () => {
  const [frame] = new Scenario().arp().packets();
  const elapsed = (timeOf: (index: number) => number) => {
    const { source } = measure([frame], { finish: false });
    const start = source.clock.now;
    feedSource(
      times(1000, (index): Packet => ({ ...frame, time: seconds(timeOf(index + 1)) })),
      source,
    );
    return (source.clock.now - start) / seconds(3600);
  };

  test('between two clocks passes their difference once', () =>
    expect(elapsed((index) => (index % 2) * 3600)).toBeCloseTo(1));
  test('ever forward stops passing time', () => expect(elapsed((index) => index * 1e6)).toBeCloseTo(16 * 25));
  test('is not what a sparse capture has', () => expect(elapsed((index) => index * 3600)).toBeCloseTo(1000));
});
