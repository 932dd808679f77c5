// Compiles src into dist. With --if-stale, does nothing while dist is newer than every input.
const { execFileSync } = require('node:child_process');
const { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } = require('node:fs');
const { dirname, join, posix } = require('node:path');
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

const read = (...path) => readFileSync(join(...path), 'utf8');

/** Joins the page's modules and uPlot into one script, and their styles into one sheet. */
function bundlePage() {
  const compiled = join(root, 'dist', '.browser');
  const uplot = dirname(require.resolve('uplot'));
  const modules = new Map([['uplot', `${read(uplot, 'uPlot.iife.min.js')}module.exports = uPlot;`]]);
  const include = (name) => {
    if (modules.has(name)) return name;
    const resolve = (_, path) =>
      `require("${include(path[0] === '.' ? posix.join(name, '..', path) : path)}")`;
    modules.set(name, '');
    modules.set(name, read(compiled, `${name}.js`).replace(/require\("(.+?)"\)/g, resolve));
    return name;
  };
  const main = include('web/browser/main');
  const script = `/*! Includes uPlot.\n${read(uplot, '..', 'LICENSE')}\n*/
(() => {
const modules = {${[...modules].map(([name, code]) => `"${name}"(module, exports) {\n${code}\n}`)}};
const loaded = {};
function require(name) {
  if (!loaded[name]) modules[name]((loaded[name] = { exports: {} }), loaded[name].exports);
  return loaded[name].exports;
}
require("${main}");
})();
`;
  const sheets = join(root, 'src', 'web', 'browser', 'styles');
  const own = readdirSync(sheets).map((name) => read(sheets, name));
  const styles = [read(uplot, 'uPlot.min.css'), ...own].join('\n');
  writeFileSync(join(root, 'dist', 'web', 'page', 'overview.js'), script);
  writeFileSync(join(root, 'dist', 'web', 'page', 'overview.css'), styles);
}

if (!process.argv.includes('--if-stale') || isStale()) {
  try {
    compile('tsconfig.json');
    compile(join('src', 'web', 'browser'));
  } catch (error) {
    if (!error.status) throw error;
    process.exit(error.status); // The compiler has said why.
  }
  bundlePage();
  chmodSync(join(root, bin['rmon-exporter']), 0o755);
  writeFileSync(join(root, stamp), '');
}
