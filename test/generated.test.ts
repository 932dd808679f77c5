import { spawnSync } from 'node:child_process';
import { PROJECT_ROOT } from './support/exporter';

test('no generated file is stale', () => {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['scripts/generate.js', '--check'], {
    cwd: PROJECT_ROOT,
    encoding: 'utf8',
  });
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: '' });
});
