// Compiles src into dist. With --if-stale, does nothing while dist is newer than every input.
const { execFileSync } = require('node:child_process');
const { chmodSync, readdirSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { bin } = require('../package.json');

const root = join(__dirname, '..');
const stamp = join('dist', '.built');
const modifiedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isStale() {
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((path) => join('src', path));
  return [...sources, 'tsconfig.json', 'package.json'].some((path) => modifiedAt(path) > modifiedAt(stamp));
}

function compile(project) {
  const tsc = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', project], { cwd: root, stdio: ['ignore', 2, 2] });
}

if (!process.argv.includes('--if-stale') || isStale()) {
  try {
    compile('tsconfig.json');
  } catch (error) {
    if (!error.status) throw error;
    process.exit(error.status); // The compiler has said why.
  }
  chmodSync(join(root, bin['rmon-exporter']), 0o755);
  writeFileSync(join(root, stamp), '');
}
