const { CASES } = require('../support/hostile/cases');
const { runCase } = require('../support/hostile/run-case');

function printRow(name, ...cells) {
  console.log(name.padEnd(42) + cells.map((cell) => cell.padStart(11)).join(''));
}

async function run({ scale }) {
  const chosen = CASES.filter(({ name }) => new RegExp(process.env.HOSTILE_CASES ?? '').test(name));
  let failed = 0;
  printRow('', 'frames', 'CPU s', 'peak MB');
  for (const hostile of chosen) {
    const { frames, cpu, megabytes, faults } = await runCase(hostile, scale);
    printRow(hostile.name, frames.toLocaleString('en-US'), cpu.toFixed(2), megabytes.toFixed(0));
    for (const fault of faults) console.log(`  ${fault}`);
    if (faults.length > 0) failed++;
  }
  if (failed > 0) throw new Error(`${failed} of ${chosen.length} cases went wrong`);
}

module.exports = {
  summary: 'floods, endless messages and clock steps, among steady traffic; HOSTILE_CASES=REGEXP picks some',
  onRequest: true,
  run,
};
