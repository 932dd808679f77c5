import { open, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { Scenario, toPcapng } from '../../src/synthetic';
import { MAIN, runExporter, serve } from '../support/exporter';
import { run, startProcess, tempFile, tempFolder } from '../support/processes';

const READ = ['-r', tempFile('arp.pcapng', toPcapng(new Scenario().arp()))];

test("the flags of Prometheus's own exporters mean the same here", async () => {
  const exporter = await serve([...READ, '--web.max-requests=0', '--log.level=debug']);
  expect((await exporter.scrape()).sum('rmon_link_frames_total')).toBe(1);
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
