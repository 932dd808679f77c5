// Compiles src into dist. With --if-stale, does nothing while dist is newer than every input.
const { deepStrictEqual } = require('node:assert');
const { execFileSync } = require('node:child_process');
const {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} = require('node:fs');
const { join } = require('node:path');
const { bin, types } = require('../package.json');

const root = join(__dirname, '..');
const program = join(root, bin['rmon-exporter']);
const stamp = join('dist', '.built');
const modifiedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isStale() {
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((path) => join('src', path));
  return [...sources, 'tsconfig.json', 'package.json'].some((path) => modifiedAt(path) > modifiedAt(stamp));
}

/** Node would load what is left of a module `a.ts` in place of the folder `a` that it has become. */
function removeOrphans() {
  const dist = join(root, 'dist');
  if (!existsSync(dist)) return;
  for (const path of readdirSync(dist, { recursive: true }).filter((each) => each.endsWith('.js')))
    if (!existsSync(join(root, 'src', path.replace(/js$/, 'ts')))) rmSync(join(dist, path));
}

function compile() {
  const tsc = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc], { cwd: root, stdio: ['ignore', 2, 2] });
}

/** Joins the page's modules, uPlot and dagre into one script, and their styles into one sheet. */
function bundlePage() {
  const browser = join(root, 'src', 'web', 'browser');
  const licence = (name) =>
    readFileSync(join(require.resolve(`${name}/package.json`), '..', 'LICENSE'), 'utf8');
  require('esbuild').buildSync({
    entryPoints: [join(browser, 'main.ts'), join(browser, 'styles', 'index.css')].map((path) => ({
      in: path,
      out: 'overview',
    })),
    outdir: join(root, 'dist', 'web', 'page'),
    banner: {
      js: ['uplot', '@dagrejs/dagre'].map((name) => `/*! Includes ${name}.\n${licence(name)}\n*/`).join('\n'),
    },
    bundle: true,
    minify: true,
    target: 'es2022',
  });
}

/** One file loads in half the time of several hundred. Libraries stay outside, so that they can be updated. */
function bundle(entry, outfile, banner) {
  require('esbuild').buildSync({
    entryPoints: [join(root, 'dist', entry)],
    outfile,
    banner,
    bundle: true,
    // The source stays in memory. Names are kept, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    packages: 'external',
    platform: 'node',
    supported: { 'dynamic-import': false },
  });
}

function bundleProgram() {
  bundle('cli/start.js', program, { js: '#!/usr/bin/env node' });
  chmodSync(program, 0o755);
  bundle('engine/worker.js', join(root, 'dist', 'engine', 'worker-bundle.js'));
}

/** The library's types. Those of the other modules are not public. */
function writeDeclarations() {
  const source = readFileSync(join(root, 'src', 'index.ts'), 'utf8');
  const { outputText, diagnostics } = require('typescript').transpileDeclaration(source, {
    reportDiagnostics: true,
  });
  deepStrictEqual(
    diagnostics.map(({ messageText }) => messageText),
    [],
  );
  writeFileSync(join(root, types), outputText);
}

/** Lets a run without a configuration file start without the schema library. */
function writeDefaults() {
  const defaults = require('../dist/config/schema').configSchema.parse({});
  const text = JSON.stringify(defaults);
  deepStrictEqual(JSON.parse(text), defaults);
  writeFileSync(join(root, 'dist', 'config', 'defaults.json'), text);
}

if (!process.argv.includes('--if-stale') || isStale()) {
  removeOrphans();
  try {
    compile();
  } catch (error) {
    if (!error.status) throw error;
    process.exit(error.status); // The compiler has said why.
  }
  bundlePage();
  writeDeclarations();
  writeDefaults();
  bundleProgram();
  writeFileSync(join(root, stamp), '');
}
