const { once } = require('node:events');
const { createServer } = require('node:http');
const { captureOf } = require('../support/captures');
const { LINK_NEEDS, runOnLink, settledCounts } = require('../support/link');
const { whilePolling } = require('../support/pollers');
const { AGENT, sumOf, withProbe } = require('../support/probe');
const { printAgainstTarget, printFigure } = require('../support/targets');

const FRAMES_PER_SECOND = 300_000;
const SECONDS = 60;
const EXPORT_SECONDS = 10;
/** tcpreplay paces itself to just under the rate that it is given. */
const PACE = FRAMES_PER_SECOND * 1.002;

async function startOtlpReceiver() {
  const server = createServer((request, response) => request.resume().on('end', () => response.end()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

async function onLink(link, { scale }) {
  const capture = captureOf('http-dns', Math.min(scale, 1));
  const duration = Math.ceil(SECONDS * scale);
  const otlp = {
    endpoint: await startOtlpReceiver(),
    interval: `${Math.min(EXPORT_SECONDS, duration / 2)}s`,
  };
  await withProbe({ args: ['-i', link.device], config: { snmp: AGENT, otlp } }, async (probe) => {
    const before = await probe.usage({ watchStalls: true });
    const { sent, seconds, scrapes, longestScrapeMs, values, drops } = await whilePolling(probe, () =>
      link.replay(capture, FRAMES_PER_SECOND * duration, PACE),
    );
    const after = await probe.usage();
    const { counted, dropped, text } = await settledCounts(probe, sent);
    const exported = sumOf(text, 'rmon_otlp_exports_total', 'result="success"');
    printFigure('Frames sent', sent, `in ${seconds} s`);
    printAgainstTarget('Frames/s that tcpreplay achieved', sent / seconds, 'at least', FRAMES_PER_SECOND);
    printAgainstTarget('Frames lost', sent - counted, 'at most', 0);
    if (dropped > 0)
      console.log(
        `  between one scrape and the next: ${drops.map((total, at) => total - (drops[at - 1] ?? 0)).join(' ')}`,
      );
    printAgainstTarget('Longest event-loop stall, ms', after.longestStallMs, 'under', 50);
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
  });
}

module.exports = {
  summary: 'a veth pair at 300,000 frames/s, with scrapes, OTLP and an SNMP walk',
  needs: [...LINK_NEEDS, 'tcpreplay', 'snmpbulkwalk'],
  run: runOnLink(__filename),
  onLink,
};
