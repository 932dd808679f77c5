import { join } from 'node:path';
import { Registry } from 'prom-client';
import { ms, Scenario, toPcapng } from '../../src/synthetic';
import { analyzeMetrics, PROJECT_ROOT } from '../support/exporter';
import { Namespace } from '../support/namespace';
import { testWithPeers } from '../support/peers';
import { output, tempFile } from '../support/processes';
import { promtoolCheckMetrics } from '../support/prometheus';
import { Scrape } from '../support/scrape';

// The built package, since that holds the defaults and the workers' code.
const { createProbe }: typeof import('../../src') = jest.requireActual(join(PROJECT_ROOT, 'dist'));

const scenario = new Scenario();
for (const delay of [3, 40, 900]) scenario.tcp().request('GET /').after(ms(delay)).respond(200).close();
const files = [tempFile('web "1".pcapng', toPcapng(scenario))];

/** Runs the body of an async function in a process of its own, which must then end by itself. */
async function runProgram(body: string, prefix?: string[]) {
  const program = tempFile(
    'user.js',
    `(async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`,
  );
  return JSON.parse(await output(process.execPath, [program], { prefix }));
}
const LOAD = `const { createProbe } = require(${JSON.stringify(PROJECT_ROOT)});`;

testWithPeers(['promtool'], "a registry holds what the program's own output holds", async () => {
  const probe = await createProbe({ files });
  const [registry, openMetrics] = [new Registry(), new Registry()];
  openMetrics.setContentType(Registry.OPENMETRICS_CONTENT_TYPE as never);
  probe.register(registry);
  probe.register(openMetrics);
  await probe.finished;
  await probe.close();
  const text = await registry.metrics();
  const { samples } = await analyzeMetrics(files);
  expect(new Scrape(text).samples).toEqual(samples);
  expect(new Scrape(await openMetrics.metrics()).samples).toEqual(samples);
  expect(await promtoolCheckMetrics(text)).toBe('');
});

test('a producer follows the otlp section, and each has its own deltas', async () => {
  const otlp = { temporality: 'delta', attribute_names: 'prometheus' };
  const probe = await createProbe({ files, config: { otlp } });
  await probe.finished;
  const [first, second] = [probe.metricProducer(), probe.metricProducer()];
  const counts: unknown[] = [];
  for (const producer of [first, first, second]) {
    const [{ metrics }] = (await producer.collect()).resourceMetrics.scopeMetrics;
    const { dataPoints } = metrics.find(({ descriptor }) => descriptor.name === 'rmon.apm.transactions')!;
    counts.push(dataPoints.find(({ attributes }) => attributes.application === 'http')!.value);
  }
  expect(counts).toEqual([3, 0, 3]);
});

test.each([
  [{ files: [`${files[0]}.absent`] }, 'absent'],
  [{ files: files[0] as never }, 'files: expected a list'],
  [{ files, config: { tls: { keylog_file: `${files[0]}.keys` } } }, 'cannot read the key log'],
  [{ files, config: { flow: {} } }, 'config.flow: unknown key; did you mean flows?'],
])('%j is refused', async (options, message) => {
  await expect(createProbe(options)).rejects.toThrow(message);
});

test('a configuration file is read, and its faults have their line', async () => {
  const options = JSON.stringify({ files, config: tempFile('bad.yml', 'flow: {}') });
  const body = `${LOAD} return createProbe(${options}).catch(({ message }) => message);`;
  expect(await runProgram(body)).toContain('bad.yml:1: flow: unknown key');
});

test('closing a probe that is still reading ends it, threads and all', async () => {
  const options = {
    files: [...files, tempFile('next.pcapng', toPcapng(scenario))],
    config: { capture: { workers: 1 } },
  };
  const body = `${LOAD}
    const probe = await createProbe(${JSON.stringify(options)});
    await probe.close();
    await probe.finished;
    return 'ended';`;
  expect(await runProgram(body)).toBe('ended');
});

testWithPeers(
  ['root', 'libpcap', 'ping', 'ss'],
  'live capture leaves the process as it found it',
  async () => {
    const { prefix } = await Namespace.create();
    const body = `
    const { execSync } = require('node:child_process');
    const flags = [];
    require('node:v8').setFlagsFromString = (flag) => flags.push(flag);
    const state = () => [process.eventNames().filter((name) => /^(SIG|un)/.test(String(name))), require('node:os').getPriority()];
    const before = state();
    ${LOAD}
    const registry = new (require(${JSON.stringify(require.resolve('prom-client'))}).Registry)();
    const snmp = { listen: '127.0.0.1:1161', communities: [{ name: 'monitor' }] };
    const probe = await createProbe({ interfaces: ['lo'], config: { snmp } });
    probe.register(registry);
    while (!/^rmon_apm_transactions_total.*icmp.* [1-9]/m.test(await registry.metrics())) {
      execSync('ping -c 1 127.0.0.1');
      await require('node:timers/promises').setTimeout(100);
    }
    const seen = { before, during: state(), flags, ports: String(execSync('ss -Hltun')) };
    await probe.close();
    await probe.finished;
    return seen;`;
    const { before, ...rest } = await runProgram(body, prefix);
    expect(rest).toEqual({ during: before, flags: [], ports: '' });
  },
);
