const { once } = require('node:events');
const { createServer } = require('node:http');
const { captureOf } = require('../support/captures');
const { LINK_NEEDS, runOnLink, settledCounts } = require('../support/link');
const { watchMachinePauses } = require('../support/machine-pauses');
const { whilePolling } = require('../support/pollers');
const { AGENT, sumOf, withProbe } = require('../support/probe');
const { printAgainstTarget, printFigure } = require('../support/targets');

/** The target, then slower rates until one loses nothing. */
const RATES = [300_000, 250_000, 200_000, 150_000, 100_000, 50_000];
const SECONDS = 60;
const EXPORT_SECONDS = 10;
/** tcpreplay paces itself to just under the rate that it is given. */
const PACE = 1.002;

async function startOtlpReceiver() {
  const server = createServer((request, response) => request.resume().on('end', () => response.end()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** Resolves to how many frames were lost. */
function replayAt(rate, link, endpoint, scale) {
  const capture = captureOf('http-dns', Math.min(scale, 1));
  const duration = Math.ceil(SECONDS * scale);
  const otlp = {
    endpoint,
    interval: `${Math.min(EXPORT_SECONDS, duration / 2)}s`,
  };
  return withProbe({ args: ['-i', link.device], config: { snmp: AGENT, otlp } }, async (probe) => {
    const endWatch = await watchMachinePauses();
    const before = await probe.usage({ watchStalls: true });
    const { sent, seconds, scrapes, longestScrapeMs, values, drops } = await whilePolling(probe, () =>
      link.replay(capture, rate * duration, rate * PACE),
    );
    const after = await probe.usage();
    const machinePauseMs = await endWatch();
    const { counted, dropped, text } = await settledCounts(probe, sent);
    const exported = sumOf(text, 'rmon_otlp_exports_total', 'result="success"');
    printFigure('Frames sent', sent, `in ${seconds} s`);
    printAgainstTarget('Frames/s that tcpreplay achieved', sent / seconds, 'at least', rate);
    printAgainstTarget('Frames lost', sent - counted, 'at most', 0);
    if (dropped > 0)
      console.log(
        `  between one scrape and the next: ${drops.map((total, at) => total - (drops[at - 1] ?? 0)).join(' ')}`,
      );
    printAgainstTarget('Longest event-loop stall, ms', after.longestStallMs, 'under', 50);
    if (!Number.isNaN(machinePauseMs))
      printFigure('  of an idle real-time process beside it', machinePauseMs, "the machine's own pauses");
    printFigure('CPU, % of a core', (100 * (after.cpuSeconds - before.cpuSeconds)) / seconds);
    printFigure('Peak MB', after.peakMegabytes);
    printFigure('Scrapes', scrapes, `the longest took ${Math.round(longestScrapeMs)} ms`);
    const responses = sumOf(text, 'rmon_art_response_seconds_count', 'application="http"');
    const expected = (capture.responses.http * sent) / capture.frames;
    printFigure(
      'HTTP responses timed, % of those sent',
      (100 * responses) / expected,
      'roughly: the last loop is cut short',
    );
    printFigure('OTLP exports', exported);
    printFigure('SNMP values walked', values);
    if (counted + dropped !== sent) throw new Error(`${counted} counted and ${dropped} dropped of ${sent}`);
    if (exported === 0 || values === 0) throw new Error('OTLP or the walk did not run');
    return dropped;
  });
}

async function onLink(link, { scale }) {
  const endpoint = await startOtlpReceiver();
  for (const rate of RATES) {
    console.log(`At ${rate.toLocaleString('en-US')} frames/s`);
    if ((await replayAt(rate, link, endpoint, scale)) === 0) return;
  }
}

module.exports = {
  summary: 'a veth pair at 300,000 frames/s, with scrapes, OTLP and an SNMP walk',
  needs: [...LINK_NEEDS, 'tcpreplay', 'snmpbulkwalk'],
  run: runOnLink(__filename),
  onLink,
};
