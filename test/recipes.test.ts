// Follows the recipes of CONTRIBUTING.md to the letter, in a copy of the project.
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytes, httpResponse, ms, Scenario, toPcap, u16, u32, zeros } from '../src/synthetic';
import { rtpPacket } from '../src/synthetic/messages/voice';
import { analyze, analyzeMetrics, PROJECT_ROOT } from './support/exporter';
import { output, tempFile, tempFolder } from './support/processes';

const copy = tempFolder();
const main = join(copy, 'dist', 'cli', 'main.js');
/** The files that each recipe has touched, by its heading. */
const touched: Record<string, string[]> = {};

function applyHunk(path: string, hunk: string) {
  const without = (mark: string) =>
    hunk
      .split('\n')
      .flatMap((line) => (line === '' || line[0] === mark ? [] : `\n${line.slice(1)}`))
      .join('');
  const pieces = `\n${readFileSync(join(copy, path), 'utf8')}`.split(without('+'));
  if (pieces.length !== 2) throw new Error(`${path} does not have this exactly once:${without('+')}`);
  writeFileSync(join(copy, path), pieces.join(without('-')).slice(1));
}

/** A block of TypeScript is the new file that its first line names, and a diff changes files. */
function follow(recipe: string) {
  const paths: string[] = [];
  for (const [, path, source] of recipe.matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs)) {
    writeFileSync(join(copy, path), source);
    paths.push(path);
  }
  for (const [, diff] of recipe.matchAll(/```diff\n(.*?)```/gs)) {
    for (const file of diff.split(/^--- /m).slice(1)) {
      const [, path, hunks] = /(\S+)\n(.*)/s.exec(file)!;
      for (const hunk of hunks.split(/^@@$/m)) applyHunk(path, hunk);
      paths.push(path);
    }
  }
  return paths;
}

const captureOf = (scenario: Scenario) => tempFile('a.pcap', toPcap(scenario));

async function report(scenario: Scenario, format: string, ...flags: string[]) {
  const { code, stdout, stderr } = await analyze([captureOf(scenario), '--format', format, ...flags], {
    main,
  });
  if (code !== 0) throw new Error(stderr);
  return stdout;
}

/** The cells of the first transaction, by their columns in order. */
async function csvRow(scenario: Scenario, ...flags: string[]) {
  const [columns, cells] = (await report(scenario, 'csv', ...flags))
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return columns.map((column, at) => [column, cells[at]]);
}

beforeAll(async () => {
  for (const path of [
    'src',
    'scripts',
    'config',
    'dashboards',
    'docs',
    'mibs',
    'package.json',
    'tsconfig.json',
  ])
    cpSync(join(PROJECT_ROOT, path), join(copy, path), { recursive: true });
  symlinkSync(join(PROJECT_ROOT, 'node_modules'), join(copy, 'node_modules'));
  const recipes = readFileSync(join(PROJECT_ROOT, 'CONTRIBUTING.md'), 'utf8').split('\n## ').slice(1);
  for (const recipe of recipes) touched[recipe.split('\n')[0]] = follow(recipe);
  for (const script of ['build.js', 'generate.js'])
    await output(process.execPath, [join(copy, 'scripts', script)]);
}, 300_000);

test('no recipe touches more than three files', () => {
  expect(Object.keys(touched)).toHaveLength(5);
  for (const paths of Object.values(touched)) expect([1, 2, 3]).toContain(paths.length);
});

test('the protocol is measured, and leaves RTP that follows it on a flow to be measured too', async () => {
  const stun = (type: number) => bytes([...u16(type), 0, 0, ...u32(0x2112a442)], zeros(12));
  const s = new Scenario();
  s.udp({ port: 3478 }).send(stun(0x001)).after(ms(7)).reply(stun(0x101));
  const call = s.udp({ port: 40_000 }).send(stun(0x001)).after(ms(7)).reply(stun(0x101));
  for (let sequence = 0; sequence < 50; sequence++) call.after(ms(20)).send(rtpPacket(7, sequence));
  const metrics = await analyzeMetrics([captureOf(s)], { main });
  expect(metrics.sum('rmon_art_response_seconds_sum', { application: 'stun' })).toBe(0.007);
  expect(metrics.sum('rmon_rtp_packets_total')).toBe(50);
});

test('the field is in the API and the last column of the CSV, and is redacted', async () => {
  const s = new Scenario();
  s.tcp()
    .request('GET /', { headers: { 'User-Agent': 'probe-test/1.0' } })
    .after(ms(5))
    .respond(500)
    .acknowledged();
  const { sources } = JSON.parse(await report(s, 'json'));
  expect(sources[0].transactions.items).toMatchObject([{ user_agent: 'probe-test/1.0' }]);
  expect((await csvRow(s)).at(-1)).toEqual(['user_agent', 'probe-test/1.0']);
  for (const format of ['json', 'csv', 'html'])
    expect(await report(s, format, '--redact')).not.toContain('probe-test');
});

test('the reason gets its time under its own name, and the other parts keep theirs', async () => {
  const s = new Scenario();
  const c = s.tcp({ clientRtt: ms(2), serverRtt: ms(1) });
  c.request().after(ms(41));
  c.reply(httpResponse(200, { body: 3500 }), { lose: [1] });
  c.after(ms(2)).retransmit('server', [1]).acknowledged();
  const metrics = await analyzeMetrics([captureOf(s)], { main });
  const delay = (party: string, reason: string) =>
    metrics.sum('rmon_transaction_delay_seconds_total', { party, reason });
  expect([delay('network', 'reordering'), delay('server', 'processing')]).toEqual([0.002, 0.04]);
  expect((await csvRow(s)).slice(-3, -1)).toEqual([
    ['wireshark_filter', expect.any(String)],
    ['network_reordering_seconds', '0.002'],
  ]);
  expect(await report(s, 'table')).toContain('REORDERING');
});

test('the metric is collected, and the MIB table is published', async () => {
  const metrics = await analyzeMetrics([captureOf(new Scenario().arp())], { main });
  expect(metrics.select('rmon_waiting_requests')).toMatchObject([{ value: 0 }]);
  expect(readFileSync(join(copy, 'docs', 'mib-reference.md'), 'utf8')).toContain('waitingTable');
});
