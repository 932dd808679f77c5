// Runs generators/main.ts. Node 20 cannot load TypeScript, so it is bundled in memory first.
const { join } = require('node:path');
const { compileFunction } = require('node:vm');
const { buildSync } = require('esbuild');

// Two levels below the project's root, which is where src/util/version.ts expects to be.
const folder = join(__dirname, 'generators');

const { outputFiles } = buildSync({
  entryPoints: [join(folder, 'main.ts')],
  bundle: true,
  packages: 'external',
  platform: 'node',
  write: false,
});
compileFunction(outputFiles[0].text, ['require', '__dirname'], { filename: 'generators' })(require, folder);
