// npm's `prepare`: builds, and first makes up for what a global install leaves out.
const { execFileSync, execSync } = require('node:child_process');
const { copyFileSync, existsSync, mkdirSync, realpathSync, unlinkSync } = require('node:fs');
const { join } = require('node:path');
const { name } = require('../package.json');

const root = join(__dirname, '..');
const { env } = process;
const stdio = ['ignore', 2, 2];
const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';

function installInto(cwd, flag) {
  const local = '--global=false --location=project --ignore-scripts --prefer-offline --no-audit --no-fund';
  execSync(`npm ci ${local} ${flag}`, { cwd, stdio });
}

/**
 * For a git URL, npm runs a second npm in a temporary clone. That one inherits --global, and so replaces the
 * folder being installed, dependencies and all, with a link to the clone. Returns the folder if it did.
 */
function replacedFolder() {
  if (!isGlobal || !env._PACOTE_NO_PREPARE_) return undefined;
  const folder = join(execSync('npm root --global', { encoding: 'utf8' }).trim(), name);
  return existsSync(folder) && realpathSync(folder) === root ? folder : undefined;
}

const folder = replacedFolder();
if (folder) {
  unlinkSync(folder);
  mkdirSync(folder, { recursive: true });
}
if (isGlobal && !existsSync(join(root, 'node_modules', 'typescript'))) installInto(root, '--include=dev');
execFileSync(process.execPath, [join(__dirname, 'build.js'), '--if-stale'], { stdio });
if (folder) {
  for (const file of ['package.json', 'package-lock.json'])
    copyFileSync(join(root, file), join(folder, file));
  // The second npm's --include=dev is inherited too, and would win over --omit.
  installInto(folder, '--omit=dev --include=optional');
}
