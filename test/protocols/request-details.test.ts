import { bytes, dnsOverTcp, dnsQuery, ms, Scenario, seconds } from '../../src/synthetic';
import { measure, resultsOf } from '../support/measure';
import { lastHeaders, OPENING } from './scripts/http2';
import { client, play } from './scripts/script';

test('a DNS query that times out keeps its name, however long, and however many wait', () => {
  const s = new Scenario();
  const names = Array.from(
    { length: 5000 },
    (_, count) => `${'x'.repeat(1 + (count % 60))}.`.repeat(1 + (count % 3)) + count,
  );
  const socket = s.udp();
  for (let count = 0; count < 100; count++) socket.query('answered.example').after(ms(1)).answer();
  for (const name of names) socket.query(name);
  s.tcp({ port: 53, at: seconds(1) }).send(dnsOverTcp(dnsQuery('tcp.example')));
  const timeouts = resultsOf(s, { until: seconds(40) }).filter(({ outcome }) => outcome === 'timeout');
  expect(timeouts.map(({ target }) => target)).toEqual([...names, 'tcp.example']);
});

const [TRACE, SPAN] = ['ab'.repeat(16), '12'.repeat(8)];

test.each([
  [`00-${TRACE}-${SPAN}-01`, { traceId: TRACE, parentSpanId: SPAN, isSampled: true }],
  [`00-${TRACE}-${SPAN}-02`, { traceId: TRACE, parentSpanId: SPAN, isSampled: false }],
  [`00-${TRACE}-${'0'.repeat(16)}-03`, { traceId: TRACE, parentSpanId: '', isSampled: true }],
  [`ff-${TRACE}-${SPAN}-01`, { traceId: '', parentSpanId: '', isSampled: false }],
])('traceparent %s is read in HTTP/1 and HTTP/2', (traceparent, expected) => {
  const field = bytes([0, 11], 'traceparent', [traceparent.length], traceparent);
  const { scenario } = play({
    port: 80,
    steps: [...OPENING, client(1, lastHeaders(1, [0x82, 0x84], field))],
  });
  scenario.tcp().request('GET /', { headers: { traceparent } }).after(ms(1)).respond();
  expect(measure(scenario, { tables: [] }).transactions).toMatchObject([expected, expected]);
});
