import { writeFileSync } from 'node:fs';
import { ms, Scenario, toPcapng } from '../../src/synthetic';
import { Time } from '../../src/util/time';
import { type Exporter, serve } from '../support/exporter';
import { freePort, tempFile } from '../support/processes';
import { PROTOCOLS, Receiver } from './receiver';

const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
const PARENT_ID = '00f067aa0ba902b7';
const START_SECONDS = 1_700_000_000;
const START = START_SECONDS * Time.Second;
const traced = (flags: string) => ({ headers: { traceparent: `00-${TRACE_ID}-${PARENT_ID}-${flags}` } });
const reading = (scenario: Scenario) => [
  '-r',
  tempFile('web.pcapng', toPcapng(scenario, { startSeconds: START_SECONDS })),
];

/** What became of the spans, once `total` are accounted for. */
function fates(exporter: Exporter, total: number) {
  return exporter.process.waitUntil(async () => {
    const { samples } = await exporter.scrape();
    const counts = samples.filter(({ name, value }) => name.endsWith('_spans_total') && value > 0);
    if (counts.reduce((sum, { value }) => sum + value, 0) < total) return undefined;
    return Object.fromEntries(counts.map(({ labels, value }) => [labels.reason ?? 'delivered', value]));
  });
}

function failures(count: number, gap: number) {
  const scenario = new Scenario();
  const connection = scenario.tcp();
  for (let made = 0; made < count; made++) connection.request('GET /').respond(503).after(gap);
  connection.close();
  return scenario;
}

async function sendingTo(scenario: Scenario, spans: object) {
  const receiver = await new Receiver('http/protobuf').start();
  const config = { otlp: { spans: { endpoint: receiver.endpoint, ...spans } } };
  return { receiver, exporter: await serve(reading(scenario), { config }) };
}

test.each(PROTOCOLS)("over %s, a slow request's span joins its trace", async (protocol) => {
  const scenario = new Scenario();
  scenario
    .tcp({ client: '10.0.0.1', server: '10.0.0.2', port: 8080, clientRtt: ms(20), serverRtt: ms(10) })
    .request('GET /users/ann@example.com/orders/17?token=abc', {
      headers: { ...traced('01').headers, Host: 'shop.example' },
    })
    .after(ms(900))
    .respond(200)
    .acknowledged()
    .close();
  const times = [...scenario].map(({ time }) => time);
  const answeredAt = times.find((time) => time > ms(900))!;
  scenario
    .at(2 * Time.Second)
    .tcp()
    .request('GET /quick', traced('01'))
    .after(ms(3))
    .respond(200)
    .close();
  scenario
    .at(3 * Time.Second)
    .tcp()
    .request('POST /pay')
    .after(ms(3))
    .respond(503)
    .close();
  const receiver = await new Receiver(protocol).start();
  const env = {
    OTEL_TRACES_EXPORTER: 'otlp',
    OTEL_METRICS_EXPORTER: 'none',
    OTEL_EXPORTER_OTLP_ENDPOINT: receiver.endpoint,
    OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: protocol,
    OTEL_EXPORTER_OTLP_TRACES_HEADERS: 'x-tenant=network',
  };
  const exporter = await serve(reading(scenario), { env });
  expect(await fates(exporter, 2)).toEqual({ delivered: 2 });
  expect(await exporter.stop()).toMatchObject({ code: 0, stderr: expect.not.stringContaining('WARN') });

  const [slow, failed] = receiver.spans;
  expect(slow).toMatchObject({
    name: 'GET /users/{id}/orders/{id}',
    traceId: TRACE_ID,
    parentSpanId: PARENT_ID,
    start: START + times[0],
    end: START + answeredAt,
    isError: false,
    resource: { 'service.name': 'rmon-exporter' },
    attributes: {
      'http.request.method': 'GET',
      'http.response.status_code': 200,
      'url.path': '/users/***/orders/17',
      'client.address': '10.0.0.1',
      'server.address': 'shop.example',
      'server.port': 8080,
      'network.peer.address': '10.0.0.2',
      'network.transport': 'tcp',
      'rmon.source': 'web.pcapng',
      'rmon.cause': 'server',
      // A round trip for the handshake, and one for the request.
      'rmon.delay.network.path': expect.closeTo(0.06),
      'rmon.delay.server.processing': expect.closeTo(0.89),
    },
  });
  expect(JSON.stringify(slow)).not.toMatch(/ann@|token/);
  expect(failed).toMatchObject({
    name: 'POST /pay',
    parentSpanId: '',
    isError: true,
    attributes: { 'error.type': '503' },
  });
  expect(failed.traceId).not.toBe(TRACE_ID);
  expect(receiver.requests).toMatchObject([{ headers: { 'x-tenant': 'network' } }]);
});

test('other protocols have their own attributes, and a timeout lasts until it was given up', async () => {
  const scenario = new Scenario();
  scenario.udp().query('lost.example');
  const redis = scenario.at(Time.Second).tcp({ port: 6379 });
  redis.send('*2\r\n$3\r\nGET\r\n$6\r\nsecret\r\n').after(ms(500)).reply('$-1\r\n').acknowledged().close();
  scenario.at(Time.Hour).arp();
  const { receiver, exporter } = await sendingTo(scenario, {});
  await fates(exporter, 2);
  const [get, query] = receiver.spans;
  expect(get.attributes).toMatchObject({ 'db.system.name': 'redis', 'rmon.cause': 'server' });
  expect(JSON.stringify(get)).not.toContain('secret');
  expect(query).toMatchObject({
    name: 'dns A',
    attributes: { 'error.type': 'timeout', 'network.transport': 'udp', 'dns.question.name': 'lost.example' },
  });
  // Timeouts are looked for once a second.
  expect([30, 31]).toContain(Math.floor((query.end - query.start) / Time.Second));
});

test.each([
  [{}, ['/sampled', '/untraced']],
  [{ sample_ratio: 0 }, ['/sampled']],
  [{ follow_parent: false }, ['/sampled', '/unsampled', '/untraced']],
])('with %j, the spans are %j', async (spans, paths) => {
  const scenario = new Scenario();
  const connection = scenario.tcp();
  for (const [path, options] of Object.entries({
    sampled: traced('01'),
    unsampled: traced('00'),
    untraced: {},
  }))
    connection.request(`GET /${path}`, options).respond(500).acknowledged();
  const { receiver, exporter } = await sendingTo(scenario, spans);
  expect((await fates(exporter, 3)).not_sampled ?? 0).toBe(3 - paths.length);
  expect(receiver.spans.map(({ attributes }) => attributes['url.path'])).toEqual(paths);
});

test('the rate is limited in each second of packet time', async () => {
  const { exporter } = await sendingTo(failures(30, ms(90)), { max_per_second: 4 });
  expect(await fates(exporter, 30)).toEqual({ delivered: 12, rate_limited: 18 });
});

test('an absent collector costs only counted drops, and a reload sends what is left elsewhere', async () => {
  const otlp = {
    timeout: '100ms',
    spans: { endpoint: `http://127.0.0.1:${await freePort()}`, interval: '10m' },
  };
  const exporter = await serve(reading(failures(3000, ms(20))), { config: { otlp } });
  await exporter.process.waitForOutput(/OTLP export to .*v1.traces failed/);
  expect((await exporter.scrape()).sum('rmon_apm_failed_transactions_total')).toBe(3000);

  const receiver = await new Receiver('http/protobuf').start();
  const spans = { endpoint: receiver.endpoint, interval: '100ms' };
  writeFileSync(exporter.configFile!, JSON.stringify({ otlp: { spans } }));
  exporter.process.child.kill('SIGHUP');
  const { delivered, queue_full, export_failed } = await fates(exporter, 3000);
  expect(delivered + queue_full + export_failed).toBe(3000);
  expect(delivered).toBe(receiver.spans.length);
  expect(delivered).toBeLessThanOrEqual(2048);
});
