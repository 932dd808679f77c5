const { setTimeout: sleep } = require('node:timers/promises');
const { LINK_NEEDS, runOnLink } = require('../support/link');
const { withProbe } = require('../support/probe');
const { median } = require('../support/programs');
const { printAgainstTarget } = require('../support/targets');

const SETTLING_MS = 3000;
const SECONDS = 30;

async function onLink(link, { scale, runs }) {
  const options = { args: ['-i', link.device] };
  const starts = [];
  while (starts.length < runs) starts.push(await withProbe(options, (probe) => probe.readySeconds));
  printAgainstTarget('Seconds until ready', median(starts), 'at most', 0.5);
  await withProbe(options, async (probe) => {
    const seconds = Math.ceil(SECONDS * scale);
    await probe.scrape();
    await sleep(SETTLING_MS);
    const before = await probe.usage();
    await sleep(seconds * 1000);
    const { cpuSeconds, megabytes } = await probe.usage();
    printAgainstTarget('CPU, % of a core', (100 * (cpuSeconds - before.cpuSeconds)) / seconds, 'under', 1);
    printAgainstTarget('Resident MB, with the capture buffer', megabytes, 'under', 150);
  });
}

module.exports = { summary: 'a silent interface', needs: LINK_NEEDS, run: runOnLink(__filename), onLink };
