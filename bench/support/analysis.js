const { captureOf } = require('./captures');
const { sumOf } = require('./probe');
const { EXPORTER, findProgram, hasGnuTime, run, timeInTurns } = require('./programs');
const { printAgainstTarget, printFigure, printRow } = require('./targets');

const PEERS = { argus: ['-X', '-r'], ndpiReader: ['-q', '-i'], darkstat: ['-r'] };

const analyzeCommand = (capture, exporter = EXPORTER) => [
  process.execPath,
  exporter,
  'analyze',
  capture.path,
];
/** The default report keeps only the tables that it shows. This format keeps all, as `serve` does. */
const everyTableCommand = (capture, exporter) => [
  ...analyzeCommand(capture, exporter),
  '--format',
  'prometheus',
];
const count = (value) => value.toLocaleString('en-US');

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

/**
 * Times `analyze`, the baseline if there is one, and the installed peers on a capture. With every table,
 * `analyze` should be `timesArgus` times as fast as argus.
 */
function compareWithPeers(capture, { runs, baseline }, timesArgus) {
  checkCounts(capture);
  const installed = Object.keys(PEERS).filter(findProgram);
  const commands = {
    'rmon-exporter': analyzeCommand(capture),
    '  every table': everyTableCommand(capture),
    ...(baseline && { '  its baseline': everyTableCommand(capture, baseline) }),
    ...Object.fromEntries(installed.map((name) => [name, [findProgram(name), ...PEERS[name], capture.path]])),
  };
  const names = Object.keys(commands);
  const timings = timeInTurns(Object.values(commands), runs);
  printTimings(names, timings);
  for (const name of Object.keys(PEERS)) if (!installed.includes(name)) printRow(name, 'not installed');
  const [report, whole, base] = timings;
  const argus = timings[names.indexOf('argus')];
  if (baseline) {
    printAgainstTarget("Every table: speed, × the baseline's", base.wall / whole.wall, 'at least', 1.2);
    printAgainstTarget("Every table: CPU time, × the baseline's", whole.cpu / base.cpu, 'at most', 1.1);
  }
  printAgainstTarget("Every table: speed, × argus's", argus?.wall / whole.wall, 'at least', timesArgus);
  if (!argus) return;
  printFigure('  by CPU time', argus.cpu / whole.cpu);
  printFigure("Default report: speed, × argus's", argus.wall / report.wall);
  printFigure('  by CPU time', argus.cpu / report.cpu);
}

/** The measure of a workload that no other measure needs, so its capture is not kept. */
function variantMeasure(workload, traffic) {
  function run(settings) {
    const capture = captureOf(workload, settings.scale);
    try {
      compareWithPeers(capture, settings, 1);
    } finally {
      capture.remove();
    }
  }
  return { summary: `${traffic}, beside other analysers`, diskGigabytes: 1.2, run };
}

module.exports = { checkCounts, compareWithPeers, everyTableCommand, printTimings, variantMeasure };
