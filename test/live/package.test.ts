import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ms, Scenario, toPcap } from '../../src/synthetic';
import { PROJECT_ROOT, serve } from '../support/exporter';
import { describeWithPeers, testWithPeers } from '../support/peers';
import { output, run, tempFile, tempFolder } from '../support/processes';
import { Scrape } from '../support/scrape';

const INSTALL_TIMEOUT_MS = 600_000;
const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];
const RESPONSES = 'rmon_art_response_seconds_count';

/** What a fresh clone would hold, with the changes not yet committed. */
async function copyOfSources() {
  const folder = tempFolder();
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const path of (await output('git', listing, { cwd: PROJECT_ROOT })).split('\0')) {
    const original = join(PROJECT_ROOT, path);
    if (path && path !== 'node_modules' && existsSync(original)) cpSync(original, join(folder, path));
  }
  return folder;
}

const scenario = new Scenario();
scenario.tcp().request('GET /').after(ms(40)).respond(200).close();
const capture = tempFile('web.pcap', toPcap(scenario));

async function expectToWork(main: string) {
  const cwd = tempFolder();
  const report = await output(main, ['analyze', capture, '--format', 'prometheus'], { cwd });
  expect(new Scrape(report).sum(RESPONSES, { application: 'http' })).toBe(1);

  const exporter = await serve(['-r', capture], { cwd, main });
  expect((await exporter.scrape()).sum(RESPONSES, { application: 'http' })).toBe(1);
  expect((await exporter.get('/')).status).toBe(200);
  expect(await exporter.stop()).toMatchObject({ code: 0 });
}

/** A user's program in TypeScript. It compiles to ESM as a .mts file, and to CommonJS as a .cts file. */
const USER_PROGRAM = `
  import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
  import { Registry } from 'prom-client';
  import { createProbe, type Probe } from 'rmon-exporter';

  class Reader extends MetricReader {
    async onShutdown() {}
    async onForceFlush() {}
  }

  void createProbe({ files: [${JSON.stringify(capture)}] }).then(async (probe: Probe) => {
    const registry = new Registry();
    probe.register(registry);
    const reader = new Reader({ metricProducers: [probe.metricProducer()] });
    new MeterProvider({ readers: [reader] });
    await probe.finished;
    const [{ metrics }] = (await reader.collect()).resourceMetrics.scopeMetrics;
    const names = metrics.map(({ descriptor }) => descriptor.name);
    console.log(JSON.stringify({ text: await registry.metrics(), names }));
    await probe.close();
  });
  // @ts-expect-error The options have types.
  () => createProbe({ files: 1 });
`;

describeWithPeers(['git', 'npm', 'checkout'], 'installed from the tarball of npm pack', () => {
  const cwd = tempFolder();
  const main = join(cwd, 'node_modules', '.bin', 'rmon-exporter');

  beforeAll(async () => {
    const sources = await copyOfSources();
    const destination = tempFolder();
    symlinkSync(join(PROJECT_ROOT, 'node_modules'), join(sources, 'node_modules'));
    await output('npm', ['pack', '--pack-destination', destination], { cwd: sources });
    writeFileSync(join(cwd, 'package.json'), '{}');
    await output('npm', [...INSTALL, '--ignore-scripts', join(destination, readdirSync(destination)[0])], {
      cwd,
    });
  }, INSTALL_TIMEOUT_MS);

  test('analyze and serve work', () => expectToWork(main));

  test('the cap backend says that its install script was blocked', async () => {
    const args = ['-i', 'lo', '--capture.backend=cap', '--web.listen-address=127.0.0.1:0'];
    expect(await run(main, args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('npm has blocked its install script'),
    });
  });

  test(
    'the library has types, and works from ESM and CommonJS',
    async () => {
      const sources = ['user.mts', 'user.cts'];
      for (const name of sources) writeFileSync(join(cwd, name), USER_PROGRAM);
      const tsc = [
        require.resolve('typescript/bin/tsc'),
        '--strict',
        '--module',
        'node20',
        '--types',
        'node',
      ];
      await output(
        process.execPath,
        [...tsc, '--typeRoots', join(PROJECT_ROOT, 'node_modules/@types'), ...sources],
        { cwd },
      );
      for (const program of ['user.mjs', 'user.cjs']) {
        const { text, names } = JSON.parse(await output(process.execPath, [program], { cwd }));
        expect(new Scrape(text).sum(RESPONSES, { application: 'http' })).toBe(1);
        expect(names).toContain('rmon.art.response');
      }
    },
    INSTALL_TIMEOUT_MS,
  );
});

testWithPeers(
  ['git', 'npm', 'checkout'],
  'installed globally from a git URL, analyze and serve work',
  async () => {
    const [cwd, prefix] = [await copyOfSources(), tempFolder()];
    const commit =
      'git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm test';
    await output('sh', ['-c', `git init -q && git add -A && ${commit}`], { cwd });
    await output('npm', [...INSTALL, '--global', '--prefix', prefix, `git+${pathToFileURL(cwd)}`], {
      cwd: prefix,
    });
    await expectToWork(join(prefix, 'bin', 'rmon-exporter'));
    expect(existsSync(join(prefix, 'lib/node_modules/rmon-exporter/node_modules/typescript'))).toBe(false);
  },
  INSTALL_TIMEOUT_MS,
);
