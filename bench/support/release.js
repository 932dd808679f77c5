const fs = require('node:fs');
const { join } = require('node:path');
const { exporterIn, run } = require('./programs');

/** The latest release. */
const RELEASE = 'ee8413d';
const ROOT = join(__dirname, '..', '..');

/** The program of that commit, built on first use from the repository's history, with this checkout's libraries. */
function releasedExporter() {
  const checkout = join(__dirname, '..', 'data', RELEASE);
  if (!fs.existsSync(join(checkout, 'dist', '.built'))) {
    console.error(`Building ${checkout}`);
    fs.rmSync(checkout, { recursive: true, force: true });
    fs.mkdirSync(checkout, { recursive: true });
    const files = ['src', 'scripts', 'package.json', 'tsconfig.json'];
    const { stdout } = run(['git', 'archive', RELEASE, ...files], { cwd: ROOT, encoding: 'buffer' });
    run(['tar', '-x'], { cwd: checkout, input: stdout });
    run([process.execPath, join('scripts', 'build.js')], { cwd: checkout });
  }
  return exporterIn(checkout);
}

module.exports = { RELEASE, releasedExporter };
