import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { StateFile } from '../../src/snmp/state/state-file';
import { ms, Scenario, toPcap } from '../../src/synthetic';
import { wholeProbe } from '../fuzz/probe';
import { MAIN, runExporter } from '../support/exporter';
import { feedSource } from '../support/feed';
import { httpGet } from '../support/http';
import { MibManager } from '../support/mib';
import { freePort, startProcess, tempFile, tempFolder } from '../support/processes';

test('on a disk that stays full, each set is refused and counted, one line is logged, and measuring goes on', async () => {
  const folder = tempFolder();
  const log: string[] = [];
  const record = (line: string) => void log.push(line);
  const state = await StateFile.open(folder, { info: record, warn: record, error: record });
  const { mib, source, collector } = wholeProbe();
  mib.restore(state);
  const scenario = new Scenario();
  for (let attempt = 0; attempt < 20; attempt++) {
    symlinkSync('/dev/full', join(folder, 'state.json.new'));
    expect(await new MibManager(mib).set({ 'apmThroughputExceptionMinTime.0': attempt + 20 })).toBe(
      'resourceUnavailable',
    );
    scenario.after(ms(500)).udp().query().after(ms(250)).answer();
    feedSource(scenario.takeBefore(Infinity), source);
  }
  const responses = collector.snapshot().find(({ family }) => family.name === 'rmon_art_response_seconds')!;
  expect(responses.series.find(({ labels }) => labels.includes('dns'))!.value).toMatchObject({ count: 20 });
  expect([state.writeFailures, log, readdirSync(folder)]).toEqual([
    20,
    [expect.stringContaining('ENOSPC')],
    [],
  ]);
});

describe('a result that cannot be written', () => {
  const scenario = new Scenario();
  for (let count = 0; count < 20; count++) scenario.after(ms(10)).udp().query().after(ms(5)).answer();
  const capture = tempFile('dns.pcap', toPcap(scenario));
  // A limit on file size cuts a write short just as a disk that fills does.
  const shell = (redirection: string) => [
    'bash',
    '-c',
    `trap '' XFSZ; ulimit -f 1; exec "$@" ${redirection}`,
    'bash',
  ];

  test.each([
    ['a report', ['analyze', capture], '/dev/full'],
    ['rows', ['analyze', capture, '--format=csv'], '/dev/full'],
    ['the version', ['--version'], '/dev/full'],
    ['rules', ['rules', 'config/rmon-exporter.yml'], '/dev/full'],
    ['a report of which a part fits', ['analyze', capture, '--format=json'], join(tempFolder(), 'out')],
  ])('gives one line and exit code 1 for %s', async (_, args, target) => {
    expect(await runExporter(args, { prefix: shell(`> ${target}`) })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(
        /^rmon-exporter: cannot write to standard output: (no space|file too large).*\n$/,
      ),
    });
  });

  test('leaves the file of -o as it was', async () => {
    const path = tempFile('report.csv', 'old');
    const { code, stderr } = await runExporter(['analyze', capture, '-o', path], { prefix: shell('') });
    expect([code, stderr]).toEqual([1, `rmon-exporter: cannot write ${path}: file too large\n`]);
    expect([readFileSync(path, 'utf8'), readdirSync(dirname(path))]).toEqual(['old', ['report.csv']]);
  });
});

test.each([
  ['text', 'a full disk', '2> /dev/full'],
  ['json', 'a closed pipe', '2> >(:); wait $!'],
])('serve goes on when its %s log meets %s', async (format, _, redirection) => {
  const address = `127.0.0.1:${await freePort()}`;
  const args = [MAIN, '--demo', '--web.listen-address', address, '--log.format', format];
  const probe = startProcess(process.execPath, args, {
    prefix: ['bash', '-c', `exec ${redirection}; exec "$@"`, 'bash'],
  });
  await probe.waitUntil(async () => (await httpGet(`http://${address}/-/ready`)).status === 200);
  expect(await probe.stop()).toMatchObject({ code: 0 });
});
