// The long run of every fuzzer: the tests in this folder, and those about damage elsewhere.
const { spawnSync } = require('node:child_process');
const { randomInt } = require('node:crypto');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { program } = require('commander');

const TESTS = join(__dirname, '..');

const { seed, seconds } = program
  .name('npm run fuzz --')
  .argument('[file...]', 'only the test files whose paths contain one of these')
  .option('--seed <number>', 'repeats an earlier run', String(randomInt(2 ** 30)))
  .option('--seconds <number>', 'for each fuzzer', '20')
  .parse()
  .opts();
if (!/^\d+$/.test(seed) || !(Number(seconds) > 0)) program.error('--seed and --seconds take numbers above 0');

const files = readdirSync(TESTS, { recursive: true })
  .filter((file) => file.endsWith('.test.ts'))
  .filter((file) => program.args.length === 0 || program.args.some((part) => file.includes(part)))
  .map((file) => join(TESTS, file))
  .filter((path) => /from '\.(\.\/fuzz)?\/runs'/.test(readFileSync(path, 'utf8')));
if (files.length === 0) program.error('no fuzzer is in such a file');

console.log(`Seed ${seed}`);
const timeout = `--testTimeout=${Math.ceil(seconds * 10_000) + 60_000}`;
const { status } = spawnSync(
  process.execPath,
  [require.resolve('jest/bin/jest'), timeout, '--runTestsByPath', ...files],
  {
    stdio: 'inherit',
    env: { ...process.env, FUZZ_SEED: seed, FUZZ_SECONDS: seconds },
  },
);
console.log(`To repeat: npm run fuzz -- --seed ${seed} --seconds ${seconds}`);
process.exitCode = status ?? 1;
