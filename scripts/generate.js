// Rewrites the generated files. Each module in generators/ exports a function that returns
// { 'path/from/the/root': content }. With --check, lists the stale files instead and fails.
const { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');

const generators = join(__dirname, 'generators');

async function main() {
  for (const generator of readdirSync(generators)) {
    for (const [name, content] of Object.entries(await require(join(generators, generator))())) {
      const path = join(__dirname, '..', name);
      if (existsSync(path) && readFileSync(path, 'utf8') === content) continue;
      if (process.argv.includes('--check')) {
        console.log(`${name} is stale: run "npm run generate"`);
        process.exitCode = 1;
      } else {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, content);
      }
    }
  }
}

main();
