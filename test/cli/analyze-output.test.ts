import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CsvWriter } from '../../src/cli/csv';
import { ms, Scenario, toPcap } from '../../src/synthetic';
import { analyze, MAIN } from '../support/exporter';
import { testWithPeers } from '../support/peers';
import { pollUntil, sleep, startProcess, tempFile, tempFolder } from '../support/processes';
import { tshark } from '../support/tshark';

const scenario = new Scenario();
scenario.udp({ client: '10.0.0.9' }).query().after(ms(5)).answer();
scenario
  .after(ms(100))
  .tcp()
  .request('GET /users/ann@example.com/a,b?token=1')
  .after(ms(400))
  .respond(200)
  .acknowledged()
  .close();
const pcap = toPcap(scenario);
const capture = tempFile('shop.pcap', pcap);

function rowsOf(csv: string) {
  const [header, ...rows] = csv
    .split('\r\n')
    .slice(0, -1)
    .map((line) =>
      Array.from(
        line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,"]*))/g),
        ([, quoted, bare]) => bare ?? quoted.replaceAll('""', '"'),
      ),
    );
  return rows.map((row) => Object.fromEntries(header.map((column, at) => [column, row[at]])));
}

testWithPeers(
  ['tshark'],
  'a row has the account, the names and the way to the packets, also from a worker',
  async () => {
    const config = { hosts: { '10.0.0.1': '=till' }, capture: { workers: 1 } };
    const rows = rowsOf((await analyze([capture, '--format', 'CSV', '--port', '80'], { config })).stdout);
    const [request] = tshark(scenario, ['frame.number', 'frame.time_epoch'], { filter: 'http.request' });
    expect(rows).toMatchObject([
      {
        source: 'shop.pcap',
        frame_number: request['frame.number'],
        client_name: "'=till",
        target: '/users/***/a,b',
        status: '200',
        outcome: 'success',
        cause: 'server',
        response_seconds: '0.4',
      },
    ]);
    const [row] = rows;
    const parts = Object.keys(row).filter((column) =>
      /^(network|server|client|requested|unknown)_.*seconds$/.test(column),
    );
    expect(parts.reduce((sum, column) => sum + Number(row[column]), 0)).toBeCloseTo(
      Number(row.total_seconds),
      6,
    );
    expect(Date.parse(row.time) / 1000).toBeCloseTo(Number(request['frame.time_epoch']), 2);
    expect(tshark(scenario, ['frame.number'], { filter: `(${row.wireshark_filter}) && http` })).toHaveLength(
      2,
    );
  },
);

test("a row has a quick query's name, the protocol's error, and the client behind a load balancer", async () => {
  const s = new Scenario();
  s.udp().query('quick.example').after(ms(1)).answer();
  s.tcp({ port: 6379, at: ms(10) })
    .send('PROXY TCP4 192.0.2.7 10.0.1.1 51000 6379\r\nGET key\r\n')
    .after(ms(1))
    .reply('-WRONGTYPE not a string\r\n');
  const { stdout } = await analyze([tempFile('details.pcap', toPcap(s)), '--format=csv']);
  expect(rowsOf(stdout)).toMatchObject([
    { target: 'quick.example' },
    { error_code: 'WRONGTYPE', proxied_client: '192.0.2.7' },
  ]);
});

test('--redact leaves no address, name or path in the rows, and replaces an address alike in each', async () => {
  const { stdout } = await analyze([capture, '--format=csv', '--redact'], {
    config: { hosts: { '10.0.0.1': 'till' } },
  });
  const [lookup, request] = rowsOf(stdout);
  expect(stdout).not.toMatch(/10\.0\.[01]\.[19]\b|till|users|example|shop/);
  expect(request).toMatchObject({ source: 'file-1', server: lookup.server, response_seconds: '0.4' });
});

test.each([
  ['=1+1', "'=1+1"],
  ['@SUM(A1)', "'@SUM(A1)"],
  [' +1', "' +1"],
  ['-2+3', "'-2+3"],
  ['-32601', '-32601'],
  ['＝1', "'＝1"],
  ['a;=1', "a;'=1"],
  ['a;"=1"', `"a;'""=1"""`],
  ['\t=1\r\n=2', '\\u0009=1\\u000d\\u000a=2'],
  ['a,=1', '"a,=1"'],
])('the text %j is written as %s', (text, expected) => {
  let written = '';
  const csv = new CsvWriter({ write: (batch) => (written += batch) });
  csv.row([text, -1, null]);
  csv.flush();
  expect(written).toBe(`${expected},-1,\r\n`);
});

test('a reader that pauses holds up the capture, and loses no row', async () => {
  const many = new Scenario();
  for (let count = 0; count < 12_000; count++) many.after(ms(1)).udp().query().after(500).answer();
  const program = startProcess(process.execPath, [MAIN, 'analyze', '-', '--format=csv'], {
    input: toPcap(many),
  });
  await program.waitForOutput(/\r\n.+\r\n/);
  program.child.stdout.pause();
  await sleep(1000);
  expect(program.child.stdin.writableFinished).toBe(false);
  program.child.stdout.resume();
  expect(rowsOf((await program.exited).stdout)).toHaveLength(12_000);
});

test('Ctrl-C on a pipe reports what was read, and what arrives just after', async () => {
  const folder = tempFolder();
  const path = join(folder, 'report.json');
  const program = startProcess(process.execPath, [MAIN, 'analyze', '-', '-o', path]);
  program.child.stdin.write(pcap.subarray(0, 200));
  await pollUntil(() => readdirSync(folder).length > 0);
  program.child.kill('SIGINT');
  program.child.stdin.write(pcap.subarray(200));
  expect(await program.exited).toMatchObject({ code: 0, stdout: '', stderr: '' });
  expect(JSON.parse(readFileSync(path, 'utf8')).sources).toMatchObject([
    { frames: scenario.packets().length, warnings: [{ code: 'incomplete_capture' }] },
  ]);
});

test('SIGTERM leaves no part of a file', async () => {
  const folder = tempFolder();
  const program = startProcess(process.execPath, [MAIN, 'analyze', '-', '-o', join(folder, 'rows.csv')]);
  await pollUntil(() => readdirSync(folder).length > 0);
  await program.stop();
  expect(readdirSync(folder)).toEqual([]);
});

test('-o follows a link, and keeps who may read the file', async () => {
  const path = tempFile('rows', 'old');
  const link = join(dirname(path), 'latest.csv');
  chmodSync(path, 0o600);
  symlinkSync(path, link);
  await analyze([capture, '-o', link]);
  expect(rowsOf(readFileSync(path, 'utf8'))).toHaveLength(2);
  expect(statSync(path).mode & 0o777).toBe(0o600);
});

test('-o does not replace its input', async () => {
  const path = tempFile('trace', pcap);
  expect(await analyze([path, '-o', path])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('would replace'),
  });
  expect(readFileSync(path)).toEqual(pcap);
});
