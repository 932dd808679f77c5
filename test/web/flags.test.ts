import { open, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { Scenario, toPcapng } from '../../src/synthetic';
import { MAIN, runExporter, serve } from '../support/exporter';
import { run, startProcess, tempFile, tempFolder } from '../support/processes';
import { ask } from './client';

const READ = ['-r', tempFile('arp.pcapng', toPcapng(new Scenario().arp()))];

test("the flags of Prometheus's own exporters mean the same here", async () => {
  const exporter = await serve([...READ, '--web.max-requests=0', '--log.level=debug']);
  expect((await exporter.scrape()).sum('rmon_link_frames_total')).toBe(1);
});

test('each listen address is bound, and each refuses the host names that are not allowed', async () => {
  const allowed = ['--web.allowed-host=localhost', '--web.allowed-host=Probe.example:80'];
  const exporter = await serve([...READ, '--web.listen-address=127.0.0.2:0', ...allowed]);
  const [, second] = await exporter.process.waitForOutput(/listening on (http:..127.0.0.2:\d+)\//);
  const expected = {
    'localhost:13273': 200,
    'PROBE.example.': 200,
    '192.0.2.1:13273': 200,
    '[::1]:13273': 200,
    'other.example': 403,
    'localhost.other.example': 403,
    '127.0.0.1.other.example': 403,
  };
  for (const url of [`${exporter.url}/metrics`, `${second}/api/v1/hosts`]) {
    const statuses = {};
    for (const host in expected) statuses[host] = (await ask(url, { headers: { host } })).status;
    expect(statuses).toEqual(expected);
  }
});

test('without --web.allowed-host, any name will do', async () => {
  const { url } = await serve(READ);
  expect((await ask(`${url}/metrics`, { headers: { host: 'other.example' } })).status).toBe(200);
});

test('a URL is no host name', async () => {
  const flags = ['--web.listen-address=127.0.0.1:0', '--web.allowed-host=http://probe/'];
  expect(await runExporter([...READ, ...flags])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--web.allowed-host: expected a host name'),
  });
});

test('a command behind its flags is told where it belongs', async () => {
  const { code, stderr } = await runExporter(['--config.file', 'any.yml', 'rules']);
  expect([code, stderr]).toEqual([1, "error: the command 'rules' goes before its flags\n"]);
});

test('a SIGHUP during the start becomes a reload', async () => {
  // The start waits for as long as its configuration file, a pipe, stays open.
  const file = join(tempFolder(), 'config.yml');
  await run('mkfifo', [file]);
  const args = [...READ, '--config.file', file, '--web.listen-address', '127.0.0.1:0'];
  const probe = startProcess(process.execPath, [MAIN, ...args]);
  const pipe = await open(file, 'w');
  probe.child.kill('SIGHUP');
  await rename(tempFile('next.yml', '{}'), file);
  await pipe.close();
  await probe.waitForOutput(/configuration reloaded/);
  expect((await probe.stop()).code).toBe(0);
});
