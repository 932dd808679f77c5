const { spawnSync } = require('node:child_process');
const { existsSync, mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { delimiter, join } = require('node:path');
const { bin } = require('../../package.json');

const exporterIn = (checkout) => join(checkout, bin['rmon-exporter']);
const EXPORTER = exporterIn(join(__dirname, '..', '..'));

function findProgram(name) {
  return [...process.env.PATH.split(delimiter), '/usr/local/sbin', '/usr/sbin']
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

function run([command, ...args], options) {
  const result = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 1 << 28, ...options });
  if (result.status !== 0) {
    const cause = result.error?.message ?? result.stderr.trim();
    throw new Error(`${[command, ...args].join(' ')} ended with ${result.signal ?? result.status}: ${cause}`);
  }
  return result;
}

async function inTempFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), 'rmon-bench-'));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const gnuTime = findProgram('time');
const hasGnuTime = gnuTime !== undefined && spawnSync(gnuTime, ['-f', '%M', 'true']).status === 0;

/** Wall and CPU seconds, and peak resident megabytes. The last two are NaN without GNU time. */
function timeOnce(command) {
  const start = performance.now();
  const { stderr } = run(hasGnuTime ? [gnuTime, '-f', '\n%U %S %M', ...command] : command, {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const wall = (performance.now() - start) / 1000;
  const [user, system, kibibytes] = hasGnuTime ? stderr.trim().split('\n').at(-1).split(' ').map(Number) : [];
  return { wall, cpu: user + system, megabytes: (kibibytes * 1024) / 1e6 };
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Each command's figures over the runs. The commands take turns, so that a busy spell hits them alike. */
function timeInTurns(commands, runs, summarise = median) {
  const rounds = Array.from({ length: Math.ceil(runs) }, () => commands.map(timeOnce));
  return commands.map((_, index) => {
    const overRuns = (figure) => summarise(rounds.map((round) => round[index][figure]));
    return { wall: overRuns('wall'), cpu: overRuns('cpu'), megabytes: overRuns('megabytes') };
  });
}

module.exports = { EXPORTER, exporterIn, findProgram, hasGnuTime, inTempFolder, median, run, timeInTurns };
