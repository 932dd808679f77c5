import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT, runExporter } from '../support/exporter';
import { Namespace } from '../support/namespace';
import { testWithPeers } from '../support/peers';
import { freePort, run, startProcess, tempFile } from '../support/processes';
import { issue } from '../web/certificates';

const START = join(PROJECT_ROOT, 'scripts', 'container', 'start.js');
const HEALTH = join(PROJECT_ROOT, 'scripts', 'container', 'health.js');

const checkHealth = (pid: number | undefined, prefix?: string[]) =>
  run(process.execPath, [HEALTH, `${pid}`], { prefix });

async function serveOnKnownPort(...flags: string[]) {
  const address = `127.0.0.1:${await freePort()}`;
  const probe = startProcess(process.execPath, [
    START,
    '--demo',
    `--web.listen-address=${address}`,
    ...flags,
  ]);
  await probe.waitForOutput(/listening on/);
  return probe;
}

testWithPeers(
  ['root'],
  'the entry point listens on all addresses, where the health check finds it',
  async () => {
    const { prefix } = await Namespace.create();
    const probe = startProcess(process.execPath, [START, '--demo'], { prefix });
    await probe.waitForOutput(/listening on http:\/\/(\[::\]|0\.0\.0\.0):13273/);
    expect(await checkHealth(probe.child.pid, prefix)).toMatchObject({ code: 0 });
    await probe.stop();
  },
);

test('the entry point passes the other commands on', async () => {
  const { stdout } = await runExporter(['check-config'], { main: START, config: {} });
  expect(stdout).toContain('is valid');
});

test('the health check passes while the probe answers, and fails while it hangs', async () => {
  const exporter = await serveOnKnownPort();
  const { child } = exporter;
  expect(await checkHealth(child.pid)).toMatchObject({ code: 0 });
  child.kill('SIGSTOP');
  const whileStopped = await checkHealth(child.pid);
  child.kill('SIGCONT');
  expect(whileStopped).toMatchObject({ code: 1, stderr: expect.stringContaining('no answer') });
  await exporter.stop();
});

test("a given address is the only one, and the image's stop signal ends the probe cleanly", async () => {
  const [, signal] = /^STOPSIGNAL (\w+)$/m.exec(readFileSync(join(PROJECT_ROOT, 'Dockerfile'), 'utf8'))!;
  const { code, stderr } = await (await serveOnKnownPort()).stop(signal as NodeJS.Signals);
  expect([code, stderr.match(/listening on/g)!.length]).toEqual([0, 1]);
});

test('the health check fails when nothing listens', async () => {
  const flag = `--web.listen-address=127.0.0.1:${await freePort()}`;
  const idle = startProcess(process.execPath, ['-e', 'setInterval(() => {}, 1000)', '--', flag]);
  expect(await checkHealth(idle.child.pid)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('ECONNREFUSED'),
  });
});

testWithPeers(['openssl'], 'the health check needs no certificate', async () => {
  const { cert, key } = await issue('localhost');
  const tls = { cert, key, client_ca: cert, client_auth_type: 'RequireAndVerifyClientCert' };
  const file = tempFile('web.yml', JSON.stringify({ tls_server_config: tls }));
  const exporter = await serveOnKnownPort(`--web.config.file=${file}`);
  expect(await checkHealth(exporter.child.pid)).toMatchObject({ code: 0 });
  await exporter.stop();
});
