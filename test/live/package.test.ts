import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ms, Scenario, toPcap } from '../../src/synthetic';
import { PROJECT_ROOT, serve } from '../support/exporter';
import { describeWithPeers } from '../support/peers';
import { output, tempFolder } from '../support/processes';
import { Scrape } from '../support/scrape';

const INSTALL_TIMEOUT_MS = 600_000;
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

async function expectToWorkOnceInstalled(specifier: string) {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'package.json'), '{}');
  await output('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', specifier], { cwd });
  const main = join(cwd, 'node_modules', '.bin', 'rmon-exporter');
  const scenario = new Scenario();
  scenario.tcp().request('GET /').after(ms(40)).respond(200).close();
  writeFileSync(join(cwd, 'web.pcap'), toPcap(scenario));

  const report = await output(main, ['analyze', 'web.pcap', '--format', 'prometheus'], { cwd });
  expect(new Scrape(report).sum(RESPONSES, { application: 'http' })).toBe(1);

  const exporter = await serve(['-r', 'web.pcap'], { cwd, main });
  expect((await exporter.scrape()).sum(RESPONSES, { application: 'http' })).toBe(1);
  expect((await exporter.get('/')).status).toBe(200);
  expect(await exporter.stop()).toMatchObject({ code: 0 });
}

describeWithPeers(['git', 'npm', 'checkout'], 'analyze and serve work outside the checkout', () => {
  test(
    'from the tarball of npm pack',
    async () => {
      const cwd = await copyOfSources();
      const destination = tempFolder();
      symlinkSync(join(PROJECT_ROOT, 'node_modules'), join(cwd, 'node_modules'));
      await output('npm', ['pack', '--pack-destination', destination], { cwd });
      await expectToWorkOnceInstalled(join(destination, readdirSync(destination)[0]));
    },
    INSTALL_TIMEOUT_MS,
  );

  test(
    'from a git URL',
    async () => {
      const cwd = await copyOfSources();
      const commit =
        'git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm test';
      await output('sh', ['-c', `git init -q && git add -A && ${commit}`], { cwd });
      await expectToWorkOnceInstalled(`git+${pathToFileURL(cwd)}`);
    },
    INSTALL_TIMEOUT_MS,
  );
});
