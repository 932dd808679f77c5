const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Scenario, toPcap } = require('../../dist/synthetic');
const { AGENT, withProbe } = require('../support/probe');
const { inTempFolder, median } = require('../support/programs');
const { printAgainstTarget, printFigure } = require('../support/targets');

const ROWS = 100_000;
const MOST_RUNS = 3;
const NL_HOST_TABLE = { oid: '1.3.6.1.2.1.16.14.2', columns: 6 };
/** Twice the rows, with a quarter more for noise. A quadratic walk would take four times as long. */
const LINEAR_ENOUGH = 2.5;

/** One server, and a datagram from each of the other hosts, in scattered order. */
function captureWith(hosts) {
  const scenario = new Scenario();
  for (let host = 1; host < hosts; host++) {
    const scattered = Math.imul(host, 0x9e3779b1) & 0xff_ffff;
    const client = `10.${scattered >> 16}.${(scattered >> 8) & 0xff}.${scattered & 0xff}`;
    scenario.after(10).udp({ client, server: '192.0.2.1', port: 9 }).send('x');
  }
  return toPcap(scenario);
}

/** Each walk is a new probe's first, so it includes putting the rows in order. */
async function timeWalks(path, rows, runs) {
  writeFileSync(path, captureWith(rows));
  const config = { snmp: AGENT, rmon2: { max_hosts: 2 * rows } };
  const values = rows * NL_HOST_TABLE.columns;
  const walks = [];
  while (walks.length < Math.min(runs, MOST_RUNS)) {
    await withProbe({ args: ['-r', path], config }, async (probe) => {
      const before = await probe.usage();
      const start = performance.now();
      const found = await probe.walk(NL_HOST_TABLE.oid);
      const seconds = (performance.now() - start) / 1000;
      if (found !== values) throw new Error(`the walk gave ${found} values, not ${values}`);
      walks.push({ seconds, cpu: (await probe.usage()).cpuSeconds - before.cpuSeconds });
    });
  }
  const [seconds, cpu] = ['seconds', 'cpu'].map((figure) => median(walks.map((walk) => walk[figure])));
  printAgainstTarget(`Values/s, ${rows.toLocaleString('en-US')} rows`, values / seconds, 'at least', 50_000);
  printFigure("  the probe's CPU seconds", cpu);
  return cpu;
}

function run({ scale, runs }) {
  return inTempFolder(async (folder) => {
    const [path, rows] = [join(folder, 'hosts.pcap'), Math.max(2, Math.ceil(ROWS * scale))];
    const cost = await timeWalks(path, rows, runs);
    const doubled = await timeWalks(path, 2 * rows, runs);
    printAgainstTarget('CPU time for twice the rows, ×', doubled / cost, 'at most', LINEAR_ENOUGH);
  });
}

module.exports = { summary: 'snmpbulkwalk of a large nlHostTable', needs: ['snmpbulkwalk'], run };
