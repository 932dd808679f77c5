import { allFamilies } from '../../src/cli/catalogue';
import { otelNamesOf } from '../../src/metrics/otel-names';
import { ms, Scenario, toPcapng } from '../../src/synthetic';
import { analyze, MAIN, serve } from '../support/exporter';
import { freePort, startProcess, tempFile } from '../support/processes';
import { PROTOCOLS, Receiver } from './receiver';
import type { Point } from './wire';

const scenario = new Scenario();
for (const delay of [3, 40, 900]) scenario.tcp().request('GET /').after(ms(delay)).respond(200).close();
scenario.udp().query().after(ms(5)).answer();
const capture = tempFile('web.pcapng', toPcapng(scenario));

const DIRECTIONS: Record<string, string> = { receive: 'in', transmit: 'out' };

/** A point as the samples that Prometheus would show for it. */
function samplesOf(point: Point) {
  const family = allFamilies.find((each) => otelNamesOf(each).name === point.name)!;
  const { attributes } = otelNamesOf(family);
  const labels = Object.fromEntries(
    family.labels.map((label, n) => [label, String(point.attributes[attributes[n]] ?? '')]),
  );
  if ('direction' in labels) labels.direction = DIRECTIONS[labels.direction];
  const sample = (end: string, value: number, more = {}) => ({
    name: family.name + end,
    labels: { ...labels, ...more },
    value,
  });
  if (!point.bucketCounts) return [sample('', point.value)];
  let cumulative = 0;
  return [
    ...point.bucketCounts.map((count, n) =>
      sample('_bucket', (cumulative += count), { le: String(point.explicitBounds![n] ?? '+Inf') }),
    ),
    sample('_sum', point.sum!),
    sample('_count', point.value),
  ];
}

test.each(PROTOCOLS)('over %s a collector gets the values that /metrics shows', async (protocol) => {
  const receiver = await new Receiver(protocol).start();
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: receiver.endpoint,
    OTEL_EXPORTER_OTLP_PROTOCOL: protocol,
    OTEL_EXPORTER_OTLP_HEADERS: 'authorization=Bearer%20abc',
    OTEL_EXPORTER_OTLP_TIMEOUT: '0',
    OTEL_SERVICE_NAME: 'edge-probe',
    OTEL_RESOURCE_ATTRIBUTES: 'site=lab',
  };
  const exporter = await serve(['-r', capture], { env });
  const scrape = await exporter.process.waitUntil(async () => {
    const latest = await exporter.scrape();
    return latest.sum('rmon_otlp_exports_total', { result: 'success' }) === 1 && latest;
  });

  const received = receiver.points().filter(({ name }) => /^rmon\.(?!otlp)/.test(name));
  expect(received.flatMap(samplesOf)).toEqual(
    scrape.samples.filter(({ name }) => /^rmon_(?!otlp)/.test(name)),
  );
  expect(
    receiver
      .points('rmon.art.response')
      .find(({ attributes }) => attributes['network.protocol.name'] === 'http'),
  ).toMatchObject({
    value: 3,
    sum: expect.closeTo(0.943),
    resource: { 'service.name': 'edge-probe', site: 'lab' },
  });
  expect(receiver.requests[0].headers.authorization).toBe('Bearer abc');

  expect(await exporter.stop()).toMatchObject({ code: 0, stderr: expect.not.stringContaining('WARN') });
  expect(receiver.points('rmon.build.info')).toHaveLength(2);
});

test('a probe keeps its instance across restarts, and its neighbour has another', async () => {
  async function instanceOn(port: number) {
    const receiver = await new Receiver('http/json').start();
    const env = { OTEL_EXPORTER_OTLP_ENDPOINT: receiver.endpoint, OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' };
    const args = [MAIN, '-r', capture, `--web.listen-address=127.0.0.1:${port}`];
    const probe = startProcess(process.execPath, args, { env });
    const { resource } = await probe.waitUntil(() => receiver.points()[0]);
    await probe.stop();
    return resource['service.instance.id'];
  }
  const port = await freePort();
  const first = await instanceOn(port);
  expect(await instanceOn(port)).toBe(first);
  expect(await instanceOn(await freePort())).not.toBe(first);
});

test('a collector that never answers holds up neither scrapes nor the exit', async () => {
  const receiver = await new Receiver('http/protobuf').start();
  receiver.answers = ['silence'];
  const exporter = await serve(['-r', capture], {
    config: { otlp: { endpoint: receiver.endpoint, timeout: '10m' } },
  });
  await exporter.process.waitUntil(() => receiver.requests.length === 1);
  expect((await exporter.scrape()).sum('rmon_link_frames_total')).toBeGreaterThan(0);
  expect(await exporter.stop()).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('did not finish in time'),
  });
});

test('libraries load only when they are needed', async () => {
  const listing = tempFile(
    'list.js',
    "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));",
  );
  const env = { NODE_OPTIONS: `--require ${listing}` };
  const served = (await (await serve(['-r', capture], { env })).stop()).stderr;
  expect(served).toContain('node_modules/express/');
  expect(served).not.toMatch(/node_modules\/(@opentelemetry\/(sdk|exporter)|@grpc|yaml\/|bcryptjs)/);
  const receiver = await new Receiver('http/json').start();
  const config = { otlp: { endpoint: receiver.endpoint, protocol: receiver.protocol } };
  const pushed = (await (await serve(['-r', capture], { env, config })).stop()).stderr;
  expect(pushed).toContain('node_modules/@opentelemetry/exporter-metrics');
  expect(pushed).not.toMatch(/node_modules\/@opentelemetry\/(sdk-trace|exporter-trace)/);
  const analyzed = (await analyze([capture, '--format', 'prometheus'], { env })).stderr;
  expect(analyzed).toContain('node_modules/commander/');
  expect(analyzed).not.toMatch(/node_modules\/(express|prom-client|yaml)\//);
});
