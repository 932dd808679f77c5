// Makes a fresh clone runnable: installs the dependencies if they are missing, then builds.
const { execFileSync, execSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const options = { cwd: join(__dirname, '..'), stdio: ['ignore', 2, 2] };

try {
  if (!existsSync(join(options.cwd, 'node_modules', 'typescript'))) execSync('npm ci --include=dev', options);
  execFileSync(process.execPath, [join(__dirname, 'build.js'), '--if-stale'], options);
} catch (error) {
  if (!error.status) throw error;
  process.exit(error.status); // The child has said why.
}
