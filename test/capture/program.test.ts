import { gzipSync } from 'node:zlib';
import { bytes, ms, pcapHeader, Scenario, toPcap, toPcapng } from '../../src/synthetic';
import { analyze, analyzeMetrics, runExporter, serve } from '../support/exporter';
import { pollUntil, tempFile, tempFolder } from '../support/processes';
import { Scrape } from '../support/scrape';
import { withoutModules } from '../support/without-modules';

const scenario = new Scenario();
for (let count = 0; count < 3; count++) scenario.after(ms(10)).udp().query().after(ms(5)).answer();
const pcap = toPcap(scenario);
const FRAMES = 'rmon_link_frames_total';
const RESPONSES = 'rmon_art_response_seconds_count';

test('files are read where no native module loads', async () => {
  const metrics = await analyzeMetrics([tempFile('dns.pcap', pcap)], { env: withoutModules('koffi', 'cap') });
  expect(metrics.sum(RESPONSES, { source: 'dns.pcap' })).toBe(3);
});

test.each([
  ['a pipe', 'cat "$TRACE" | "$@" -'],
  ['a redirection', '"$@" - < "$TRACE"'],
  ['process substitution', '"$@" <(cat "$TRACE")'],
])('gzipped pcapng is read from %s', async (_, script) => {
  const env = { TRACE: tempFile('dns.gz', gzipSync(toPcapng(scenario))) };
  expect((await analyzeMetrics([], { env, prefix: ['bash', '-c', script, 'bash'] })).sum(RESPONSES)).toBe(3);
});

test('a transaction may span two files of a rotated capture', async () => {
  const packets = scenario.packets();
  const paths = [tempFile('a', toPcap(packets.slice(0, 3))), tempFile('b', toPcap(packets.slice(3)))];
  expect((await analyzeMetrics(['--rotated', ...paths])).sum(RESPONSES, { source: 'a' })).toBe(3);
});

test('a file that is cut off gives its frames, a warning and exit code 0', async () => {
  const { code, stdout, stderr } = await analyze([
    tempFile('cut.pcap', pcap.subarray(0, -9)),
    '--format=prometheus',
  ]);
  expect(stderr).toMatch(/cut.pcap is cut off/);
  expect(new Scrape(stdout).sum(FRAMES)).toBe(5);
  expect(code).toBe(0);
});

test.each([
  ['json', {}],
  ['html', { capture: { workers: 1 } }],
])('the %s report says that a file is cut off', async (format, config) => {
  const { stdout } = await analyze([tempFile('cut.pcap', pcap.subarray(0, -9)), '--format', format], {
    config,
  });
  expect(stdout).toContain('a file of the capture is cut off in the middle of a record');
});

test('standard input is served while it is open, and SIGTERM ends the wait for more', async () => {
  const exporter = await serve(['-r', '-'], { ready: false });
  exporter.process.child.stdin.write(pcap);
  await pollUntil(async () => (await exporter.scrape()).sum(FRAMES, { source: 'stdin' }) === 6);
  expect(await exporter.stop()).toMatchObject({ code: 0 });
});

describe.each([
  ['analyze', ['analyze', '--format=prometheus']],
  ['serve', ['--web.listen-address=127.0.0.1:0', '-r']],
])('%s fails with one line for', (_, command) => {
  test.each([
    ['a missing file', () => `${tempFolder()}/gone.pcap`, /gone.pcap cannot be read: no such file/],
    ['an empty file', () => tempFile('empty.pcap', ''), /empty.pcap is empty/],
    ['a text file', () => tempFile('notes.txt', 'not a capture\n'.repeat(9)), /notes.txt is not a pcap/],
    [
      'an absurd record',
      () => tempFile('bad.pcap', bytes(pcapHeader(), Buffer.alloc(99, 0xee))),
      /claims a length/,
    ],
    ['empty standard input', () => '-', /standard input is empty/],
  ])('%s', async (_, path, message) => {
    const { code, stdout, stderr } = await runExporter([...command, path()]);
    const lines = stderr.split('\n').filter((line) => line && !line.includes(' INFO '));
    expect(lines).toEqual([expect.stringMatching(message)]);
    expect(stdout).toBe('');
    expect(code).toBeGreaterThan(0);
  });
});
