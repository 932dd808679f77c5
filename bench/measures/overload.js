const { captureOf } = require('../support/captures');
const { LINK_NEEDS, runOnLink, settledCounts } = require('../support/link');
const { whilePolling } = require('../support/pollers');
const { AGENT, withProbe } = require('../support/probe');
const { printAgainstTarget, printFigure } = require('../support/targets');

const FRAMES_PER_SECOND = 300_000;
const SECONDS = 15;
/** Prometheus's default. */
const SCRAPE_TIMEOUT_MS = 10_000;

async function onLink(link, { scale }) {
  const capture = captureOf('http-dns', Math.min(scale, 1));
  const config = { snmp: AGENT, capture: { buffer_size: 2 ** 21 } };
  // Without its optimising compilers the probe is many times slower than the link.
  await withProbe({ args: ['-i', link.device], config, nodeFlags: ['--max-opt=0'] }, async (probe) => {
    const { sent, scrapes, longestScrapeMs, values } = await whilePolling(probe, () =>
      link.replay(capture, FRAMES_PER_SECOND * Math.ceil(SECONDS * scale), FRAMES_PER_SECOND),
    );
    const { counted, dropped } = await settledCounts(probe, sent);
    printFigure('Frames sent', sent);
    printFigure('Frames counted', counted);
    printFigure('Frames dropped', dropped, 'with those counted, exactly those sent');
    printAgainstTarget(`Longest of ${scrapes} scrapes, ms`, longestScrapeMs, 'under', SCRAPE_TIMEOUT_MS);
    printFigure('SNMP values walked', values);
    if (dropped === 0) throw new Error('the probe kept up, so this was no overload');
  });
}

module.exports = {
  summary: 'a slowed probe with a small buffer, on a link that is too fast for it',
  needs: [...LINK_NEEDS, 'tcpreplay', 'snmpbulkwalk'],
  run: runOnLink(__filename),
  onLink,
};
