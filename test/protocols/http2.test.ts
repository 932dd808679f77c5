import { once } from 'node:events';
import { connect } from 'node:http2';
import { Duplex } from 'node:stream';
import { decodeHuffman } from '../../src/protocols/http2/huffman';
import { bytes, ms, Scenario, zeros } from '../../src/synthetic';
import { frame, lastHeaders, OPENING } from './scripts/http2';
import { client, observe, play, server } from './scripts/script';

/** What Node's own client, which is nghttp2, sends for these requests. */
async function sentByNode(requests: Record<string, string>[]) {
  const written: Buffer[] = [];
  const socket = new Duplex({ read() {}, write: (data, _, done) => (written.push(data), done()) });
  const session = connect('http://example.com', {
    createConnection: () => socket,
    peerMaxConcurrentStreams: 1000,
  });
  await once(session, 'connect');
  for (const headers of requests) session.request(headers, { endStream: true }).on('error', () => {});
  await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
  session.destroy();
  return Buffer.concat(written);
}

test("reads nghttp2's header blocks, through many evictions from the table", async () => {
  const requests = Array.from({ length: 400 }, (_, index) => ({
    ':method': ['PUT', 'DELETE', 'PATCH'][index % 3],
    ':authority': `host${index % 70}.example.com:8080`,
    ':path': `/${'aeiou'.repeat(8)}/${String.fromCharCode(33 + (index % 94))}`,
    traceparent: `00-${(1 + (index % 9)).toString().repeat(32)}-00f067aa0ba902b7-01`,
    'x-filler': `value ${index}`,
  }));
  const { scenario } = play({ port: 80, steps: [client(0, await sentByNode(requests))] });
  const read = observe(scenario).transactions.map((t) => [t.operation, t.hostName, t.target, t.traceId]);
  expect(read).toEqual(
    requests.map((r) => [
      r[':method'],
      r[':authority'].split(':')[0],
      r[':path'],
      r.traceparent.split('-')[1],
    ]),
  );
});

test("decodes nghttp2's Huffman code for every byte that a value may hold", async () => {
  const symbols = Array.from({ length: 224 }, (_, index) => String.fromCharCode(32 + index)).filter(
    (s) => s !== '\x7f',
  );
  // Short codes around each symbol make the encoder prefer Huffman.
  const values = symbols.map((symbol) => `${'e'.repeat(30)}${symbol}e`);
  const sent = await sentByNode(values.map((value) => ({ authorization: value })));
  const into = Buffer.alloc(64);
  const decoded = [];
  // This field is never indexed, so each is the same two bytes and then its length.
  for (let at = sent.indexOf('1f08', 0, 'hex'); at >= 0; at = sent.indexOf('1f08', at + 2, 'hex')) {
    if (sent[at + 2] < 0x80) continue;
    decoded.push(
      into.toString('latin1', 0, decodeHuffman(sent, at + 3, at + 3 + (sent[at + 2] & 0x7f), into)),
    );
  }
  expect(decoded).toEqual(values);
});

test('an Upgrade counts as HTTP, and the later streams as HTTP/2', () => {
  const scenario = new Scenario();
  const connection = scenario.tcp().send('GET / HTTP/1.1\r\nUpgrade: h2c\r\n\r\n').after(ms(3));
  connection.reply(
    bytes('HTTP/1.1 101 Switching Protocols\r\n\r\n', OPENING[1].data, lastHeaders(1, [0x88])),
  );
  connection.send(bytes(OPENING[0].data, lastHeaders(3, [0x82]))).after(ms(8));
  connection.reply(lastHeaders(3, [0x88]));
  const { results, anomalies } = observe(scenario);
  expect(results).toMatchObject([
    { application: 'http', code: 101, time: ms(3) },
    { application: 'http2', code: 200, time: ms(8) },
  ]);
  expect(anomalies).toEqual({});
});

test('endless continuations are refused, and the next request is read', () => {
  const flood = bytes(frame(1, 0, 1, [0x82]), ...Array(100).fill(frame(9, 0, 1, zeros(10))));
  const steps = [
    ...OPENING,
    client(1, flood),
    client(1, lastHeaders(3, [0x82])),
    server(5, lastHeaders(3, [0x88])),
  ];
  const { lines, anomalies } = observe(play({ port: 80, steps }).scenario);
  expect({ lines, anomalies }).toEqual({ lines: ['GET success 5'], anomalies: { 'http2 over_limit': 1 } });
});

test('streams past the limit are counted and not kept', () => {
  const requests = Array.from({ length: 4100 }, (_, index) => lastHeaders(1 + 2 * index, [0x82]));
  const { lines, anomalies } = observe(
    play({ port: 80, steps: [...OPENING, client(1, ...requests)] }).scenario,
  );
  expect([lines.length, anomalies]).toEqual([4096, { 'http2 over_limit': 4 }]);
});

test('joined inside a frame, the rest of it is not taken for a header', () => {
  const steps = [
    client(0, lastHeaders(101, [0x82])),
    server(1, [0x7f, 0, 0, 0], zeros(50)),
    client(1, lastHeaders(103, [0x82])),
    server(5, lastHeaders(103, [0x88])),
  ];
  const { lines } = observe(play({ port: 80, steps, midway: true }).scenario);
  expect(lines).toEqual(['GET abandoned', 'GET success 5']);
});
