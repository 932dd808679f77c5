const { writeFileSync } = require('node:fs');
const { availableParallelism } = require('node:os');
const { join } = require('node:path');
const { pcapHeader } = require('../../dist/synthetic');
const { checkCounts, everyTableCommand } = require('../support/analysis');
const { captureOf } = require('../support/captures');
const { inTempFolder, run, timeInTurns } = require('../support/programs');
const { RELEASE, releasedExporter } = require('../support/release');
const { printAgainstTarget, printFigure } = require('../support/targets');

const WORKLOADS = ['http-dns', 'real-link'];

/** On one core there is no worker thread, and the time of V8's compiler and garbage collector is all in the open. */
function onOneCore(command) {
  const core = run(['taskset', '-cp', String(process.pid)]).stdout.match(/(\d+)\s*$/)[1];
  return ['taskset', '-c', core, ...command];
}

function bytesAllocated(capture) {
  const [node, ...args] = everyTableCommand(capture);
  const { stderr } = run(
    onOneCore([node, '--require', require.resolve('../support/count-allocations'), ...args]),
  );
  return Number(stderr.trim().split('\n').at(-1));
}

async function measureCost({ scale, runs, baseline }) {
  const other = baseline ?? releasedExporter();
  const atStart = await inTempFolder((folder) => {
    const path = join(folder, 'empty.pcap');
    writeFileSync(path, pcapHeader());
    return bytesAllocated({ path });
  });
  for (const workload of WORKLOADS) {
    const capture = captureOf(workload, scale);
    console.log(`-- ${workload}`);
    checkCounts(capture);
    const commands = [everyTableCommand(capture), everyTableCommand(capture, other)].map(onOneCore);
    const [own, others] = timeInTurns(commands, runs, (values) => Math.min(...values));
    printFigure('CPU seconds on one core', own.cpu);
    printFigure(`  those of ${baseline ? 'the baseline' : RELEASE}`, others.cpu);
    if (baseline) printFigure('  as a share of those', own.cpu / others.cpu);
    else printAgainstTarget('  as a share of those', own.cpu / others.cpu, 'at most', 0.65);
    const transactions = Object.values(capture.responses).reduce((sum, count) => sum + count);
    const allocated = (bytesAllocated(capture) - atStart) / transactions;
    printAgainstTarget('Bytes allocated for each transaction', allocated, 'at most', 2000);
    const [{ megabytes }] = timeInTurns([everyTableCommand(capture)], 1);
    printAgainstTarget(`Peak MB, with ${availableParallelism()} cores`, megabytes, 'under', 300);
  }
}

module.exports = {
  summary: 'CPU time with every table, beside the latest release; allocation and memory',
  needs: ['taskset', 'time', 'git', 'tar'],
  diskGigabytes: 2.7,
  run: measureCost,
};
