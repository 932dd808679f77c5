import { otlpSection } from '../../src/config/sections/otlp';
import { OtlpExporter } from '../../src/otlp/exporter';
import type { LayoutOptions } from '../../src/store/histogram';
import { sampleProbe } from '../metrics/sample-probe';
import { testWithPeers } from '../support/peers';
import { pollUntil } from '../support/processes';
import { issueAll } from '../web/certificates';
import { PROTOCOLS, Receiver } from './receiver';
import { Temporality } from './wire';

const FRAMES = 'rmon.link.frames';
const HOSTS = 'rmon.host.sent_bytes';
const LATENCY = 'rmon.art.response';
const exporters: OtlpExporter[] = [];

afterEach(() =>
  Promise.all(
    exporters.splice(0).map((exporter) => exporter.configure(otlpSection.parse({ enabled: false }))),
  ),
);

async function exportingTo(receiver: Receiver, config: object = {}, layout: LayoutOptions = {}) {
  await receiver.start();
  const probe = sampleProbe(layout);
  const otlp = new OtlpExporter(probe.collector, 'test', probe.logger);
  exporters.push(otlp);
  const { endpoint, protocol } = receiver;
  const configure = (more: object) =>
    otlp.configure(otlpSection.parse({ endpoint, protocol, interval: '1h', ...config, ...more }));
  await configure({});
  const values = (name: string) => receiver.points(name).map(({ value }) => value);
  return { ...probe, otlp, receiver, configure, values };
}

describe.each(PROTOCOLS)('over %s', (protocol) => {
  const setUp = (config?: object, layout?: LayoutOptions) =>
    exportingTo(new Receiver(protocol), config, layout);

  test('values arrive with their names, units, attributes, headers and resource', async () => {
    const config = {
      compression: 'gzip',
      headers: { 'X-Tenant': 'a b' },
      resource_attributes: { site: 'lab' },
    };
    const { otlp, source, receiver } = await setUp(config);
    [100, 5000, 5000].forEach((value) => source.latency.observe(value));
    await otlp.flush();
    expect(receiver.requests[0].headers['x-tenant']).toBe('a b');
    expect(receiver.points(FRAMES)).toMatchObject([
      {
        kind: 'sum',
        unit: '{frame}',
        value: 7,
        temporality: Temporality.Cumulative,
        attributes: { 'rmon.source': 'eth0', 'network.io.direction': 'receive' },
        resource: { 'service.name': 'rmon-exporter', site: 'lab' },
      },
    ]);
    expect(receiver.points('rmon.link.speed')).toMatchObject([{ kind: 'gauge', unit: 'By/s', value: 125 }]);
    expect(receiver.points(LATENCY)).toMatchObject([
      { unit: 's', sum: 0.0101, bucketCounts: [1, 2, 0, 0], explicitBounds: [0.0001, 0.01, 1] },
    ]);
  });

  test('an exponential histogram puts each value in the bucket that the specification gives it', async () => {
    const { otlp, source, receiver } = await setUp({}, { exponential: true });
    [0, 250_000, 260_000, 260_000].forEach((value) => source.latency.observe(value));
    await otlp.flush();
    // 0.25 s is 2^(-32/16): the inclusive upper edge of bucket -33.
    expect(receiver.points(LATENCY)).toMatchObject([
      { value: 4, scale: 4, zeroCount: 1, positive: { offset: -33, bucketCounts: [1, 2] } },
    ]);
  });

  test.each([
    ['cumulative', [7, 30]],
    ['delta', [7, 23]],
  ])('an outage loses nothing of %s totals', async (temporality, expected) => {
    const { otlp, source, receiver, values, log } = await setUp({ temporality, timeout: '700ms' });
    await otlp.flush();
    receiver.stop();
    source.frames = 20;
    source.latency.observe(1);
    await otlp.flush();
    await receiver.start();
    source.frames = 30;
    await otlp.flush();
    expect(values(FRAMES)).toEqual(expected);
    expect(values(LATENCY)).toEqual([0, 1]);
    const [first, second] = receiver.points(FRAMES);
    expect(second.start).toBe(temporality === 'delta' ? first.end : first.start);
    expect(otlp.statistics).toMatchObject({ deliveredExports: 2, failedExports: 1 });
    expect(log.slice(1)).toEqual([expect.stringContaining('failed'), expect.stringContaining('works again')]);
  });

  test('503 and 429 are retried', async () => {
    const { otlp, receiver, values } = await setUp({ temporality: 'delta' });
    receiver.answers = [{ status: 503 }, { status: 429, retryAfter: 1 }];
    await otlp.flush();
    expect(receiver.requests).toHaveLength(3);
    expect(values(FRAMES)).toEqual([7]);
  });

  test("a gateway's timeout is retried, but not a rejection that names a delay", async () => {
    const { otlp, receiver } = await setUp();
    receiver.answers = [{ status: 504 }, { status: 400, retryAfter: 1 }];
    await otlp.flush();
    expect(receiver.requests).toHaveLength(2);
  });

  test('a collector that asks for a long pause gets it, and the last values on shutdown', async () => {
    const { otlp, receiver, values } = await setUp();
    receiver.answers = [{ status: 429, retryAfter: 300 }];
    await otlp.flush();
    await otlp.flush();
    expect(receiver.requests).toHaveLength(1);
    await otlp.close();
    expect(values(FRAMES)).toEqual([7]);
  });

  test.each(['silence', 'trickle'] as const)(
    '%s ends in a timeout, and nothing queues meanwhile',
    async (answer) => {
      const { otlp, receiver, values } = await setUp({ timeout: '500ms' });
      receiver.answers = [answer];
      await Promise.all([otlp.flush(), otlp.flush(), otlp.flush()]);
      expect(receiver.requests).toHaveLength(1);
      await otlp.flush();
      expect(values(FRAMES)).toEqual([7]);
    },
  );

  test('a large export is split, and a rejected part holds up neither the rest nor its own totals', async () => {
    const { otlp, source, receiver, values } = await setUp({ temporality: 'delta' });
    for (let host = 0; host < 2000; host++) source.hosts.set(`${host} `.padEnd(2500, 'x'), 1);
    receiver.answers = [{ status: 400 }];
    await otlp.flush();
    expect(values(LATENCY)).toEqual([0]);
    expect(values(FRAMES)).toEqual([]);
    await otlp.flush();
    expect(values(HOSTS).reduce((a, b) => a + b)).toBe(2000);
    expect(Math.max(...receiver.requests.map(({ bytes }) => bytes))).toBeLessThan(600_000);
  });

  testWithPeers(
    ['openssl'],
    'TLS works with a client certificate, and not with an unknown authority',
    async () => {
      const { authority, server, client, stranger } = await issueAll();
      const tls = { ca_file: stranger.certFile, cert_file: client.certFile, key_file: client.keyFile };
      const receiver = new Receiver(protocol, { ca: authority.cert, cert: server.cert, key: server.key });
      const { otlp, configure, values } = await exportingTo(receiver, { tls, timeout: '700ms' });
      await otlp.flush();
      expect(receiver.requests).toEqual([]);
      await configure({ tls: { ...tls, ca_file: authority.certFile }, timeout: '10s' });
      await otlp.flush();
      expect(values(FRAMES)).toEqual([7]);
    },
  );
});

test('a reload gets away from a collector that never answers', async () => {
  const { otlp, receiver, configure, values } = await exportingTo(new Receiver('grpc'), { timeout: '10m' });
  receiver.answers = ['silence'];
  void otlp.flush();
  await pollUntil(() => receiver.requests.length === 1);
  await configure({ timeout: '10s' });
  await otlp.flush();
  expect(values(FRAMES)).toEqual([7]);
  receiver.stop();
});

test('a series that comes back, or starts again from zero, has a new start time', async () => {
  const { otlp, source, receiver } = await exportingTo(new Receiver('http/json'));
  for (const bytes of [5, 6, undefined, 9, 2]) {
    source.hosts = new Map(bytes ? [['10.0.0.1', bytes]] : []);
    await otlp.flush();
  }
  const [first, second, back, reset] = receiver.points(HOSTS);
  expect(second.start).toBe(first.start);
  expect(back.start).toBeGreaterThan(second.end);
  expect(reset.start).toBeGreaterThan(back.start);
});

test('a reload keeps what was delivered, and a bad one changes nothing', async () => {
  const { otlp, source, configure, values } = await exportingTo(new Receiver('http/json'), {
    temporality: 'delta',
  });
  await otlp.flush();
  source.frames = 10;
  await configure({ interval: '100ms' });
  await expect(configure({ endpoint: 'nowhere' })).rejects.toThrow('otlp.endpoint: expected a URL');
  await pollUntil(() => values(FRAMES).length > 2);
  expect(values(FRAMES).slice(0, 3)).toEqual([7, 3, 0]);
  await configure({ enabled: false });
  expect(otlp.statistics).toBeUndefined();
});

test('points that a collector drops from an accepted request are logged', async () => {
  const { otlp, receiver, log } = await exportingTo(new Receiver('http/json'));
  receiver.answers = [
    { status: 200, body: '{"partialSuccess":{"rejectedDataPoints":2,"errorMessage":"too old"}}' },
  ];
  await otlp.flush();
  expect(log.at(-1)).toContain('too old');
});

test('the empty partial success that a Collector puts in each answer is not logged', async () => {
  const { otlp, receiver, log } = await exportingTo(new Receiver('http/protobuf'));
  receiver.answers = [{ status: 200, body: Buffer.from('0a00', 'hex') }];
  await otlp.flush();
  expect([receiver.requests.length, log]).toEqual([1, [expect.stringContaining('exporting OTLP')]]);
});

test.each([
  // Field 2 of google.rpc.Status, with a length that is not valid UTF-8.
  [
    'application/x-protobuf',
    Buffer.from(`\x08\x03\x12\x80\x01${'too old'.padEnd(128)}`, 'latin1'),
    ': too old',
  ],
  ['application/json', '{"code":3,"message":"too old"}', ': too old'],
  ['text/plain; charset=utf-8', 'too old\n', ': too old'],
  ['text/html', '<h1>400</h1>', ''],
  ['application/json', '{"cut', ''],
])('a rejection in %s is logged once, with the reason that it gives', async (type, body, reason) => {
  const { otlp, receiver, log } = await exportingTo(new Receiver('http/protobuf'));
  receiver.answers = [
    { status: 400, type, body },
    { status: 400, type: 'text/plain', body: 'another series is too old' },
  ];
  await otlp.flush();
  await otlp.flush();
  expect(log.slice(1)).toEqual([expect.stringMatching(`failed: HTTP 400 Bad Request${reason}$`)]);
});

test("the process's metrics follow the conventions", async () => {
  const { otlp, receiver } = await exportingTo(new Receiver('http/protobuf'), { temporality: 'delta' });
  await otlp.flush();
  await otlp.flush();
  expect(receiver.points('process.cpu.time').slice(0, 2)).toMatchObject(
    ['user', 'system'].map((mode) => ({ unit: 's', isMonotonic: true, attributes: { 'cpu.mode': mode } })),
  );
  for (const name of ['memory.usage', 'memory.virtual', 'unix.file_descriptor.count']) {
    const [first, second] = receiver.points(`process.${name}`);
    const { start } = first;
    expect(second).toMatchObject({
      kind: 'sum',
      isMonotonic: false,
      temporality: Temporality.Cumulative,
      start,
    });
    expect(second.value).toBeGreaterThan(first.value / 2);
  }
});
