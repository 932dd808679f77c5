const { captureOf } = require('./captures');
const { sumOf } = require('./probe');
const { EXPORTER, findProgram, hasGnuTime, run, timeInTurns } = require('./programs');
const { printAgainstTarget } = require('./targets');

const PEERS = { argus: ['-X', '-r'], ndpiReader: ['-q', '-i'], darkstat: ['-r'] };

const analyzeCommand = (capture) => [process.execPath, EXPORTER, 'analyze', capture.path];
/** The default report keeps only the tables that it shows. This format keeps all, as `serve` does. */
const everyTableCommand = (capture) => [...analyzeCommand(capture), '--format', 'prometheus'];
const count = (value) => value.toLocaleString('en-US');

function printRow(name, ...cells) {
  console.log(name.padEnd(16) + cells.map((cell) => cell.padStart(14)).join(''));
}

/** Prints one row per run. The last two columns divide its times by those of the first row. */
function printTimings(names, timings) {
  const fixed = (value, digits) => (Number.isNaN(value) ? '-' : value.toFixed(digits));
  printRow('', 'wall s', 'CPU s', 'peak MB', 'wall ratio', 'CPU ratio');
  timings.forEach(({ wall, cpu, megabytes }, index) => {
    const ratios = [wall / timings[0].wall, cpu / timings[0].cpu].map((ratio) => fixed(ratio, 2));
    printRow(names[index], fixed(wall, 2), fixed(cpu, 2), fixed(megabytes, 0), ...ratios);
  });
  if (!hasGnuTime) console.log('CPU time and memory need GNU time, which is not installed.');
}

/** Throws unless `analyze` finds what the generator made. It also warms the page cache. */
function checkCounts(capture) {
  const { frames, bytes, conversations, responses } = capture;
  const { stdout } = run(everyTableCommand(capture));
  const check = (what, expected, metric, label = '') => {
    const found = sumOf(stdout, metric, label);
    if (found !== expected) throw new Error(`found ${count(found)} ${what}, not ${count(expected)}`);
    return `${count(found)} ${what}`;
  };
  console.log(`${count(conversations)} conversations, mean frame ${Math.round(bytes / frames)} bytes`);
  const checked = Object.entries(responses).map(([application, expected]) =>
    check(
      `${application} responses`,
      expected,
      'rmon_art_response_seconds_count',
      `application="${application}"`,
    ),
  );
  console.log(`Found all ${[check('frames', frames, 'rmon_link_frames_total'), ...checked].join(', ')}`);
}

/** Times `analyze` and the installed peers on a capture. It should be `timesArgus` times as fast as argus. */
function compareWithPeers(capture, runs, timesArgus) {
  checkCounts(capture);
  const installed = Object.keys(PEERS).filter(findProgram);
  const commands = installed.map((name) => [findProgram(name), ...PEERS[name], capture.path]);
  const [ours, whole, ...theirs] = timeInTurns(
    [analyzeCommand(capture), everyTableCommand(capture), ...commands],
    runs,
  );
  printTimings(['rmon-exporter', '  every table', ...installed], [ours, whole, ...theirs]);
  for (const name of Object.keys(PEERS)) if (!installed.includes(name)) printRow(name, 'not installed');
  const argus = theirs[installed.indexOf('argus')];
  printAgainstTarget("Speed by wall time, × argus's", argus?.wall / ours.wall, 'at least', timesArgus);
  printAgainstTarget("Speed by CPU time, × argus's", argus?.cpu / ours.cpu, 'at least', timesArgus);
  printAgainstTarget('  by wall time, with every table', argus?.wall / whole.wall, 'at least', timesArgus);
}

/** The measure of a workload that no other measure needs, so its capture is not kept. */
function variantMeasure(workload, traffic) {
  function run({ scale, runs }) {
    const capture = captureOf(workload, scale);
    try {
      compareWithPeers(capture, runs, 1);
    } finally {
      capture.remove();
    }
  }
  return { summary: `${traffic}, beside other analysers`, diskGigabytes: 1.2, run };
}

module.exports = { checkCounts, compareWithPeers, everyTableCommand, printTimings, variantMeasure };
