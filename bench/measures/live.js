const { once } = require('node:events');
const { createServer } = require('node:http');
const { captureOf } = require('../support/captures');
const { LINK_NEEDS, runOnLink, settledCounts } = require('../support/link');
const { whilePolling } = require('../support/pollers');
const { AGENT, sumOf, withProbe } = require('../support/probe');
const { printAgainstTarget, printFigure, printRow, shown } = require('../support/targets');

/** Without a baseline, the first that loses nothing is the last one tried. */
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

/** Resolves to the frames sent `perSecond`, those `lost`, and the peak `megabytes`. */
function replayAt(rate, { link, endpoint, scale, exporter }) {
  const capture = captureOf('http-dns', Math.min(scale, 1));
  const duration = Math.ceil(SECONDS * scale);
  const otlp = {
    endpoint,
    interval: `${Math.min(EXPORT_SECONDS, duration / 2)}s`,
  };
  return withProbe({ args: ['-i', link.device], config: { snmp: AGENT, otlp }, exporter }, async (probe) => {
    const before = await probe.usage();
    const { sent, seconds, scrapes, longestScrapeMs, values, drops } = await whilePolling(probe, () =>
      link.replay(capture, rate * duration, rate * PACE),
    );
    const after = await probe.usage();
    const { dropped, text } = await settledCounts(probe, sent);
    const megabytes = probe.peakMegabytes();
    const exported = sumOf(text, 'rmon_otlp_exports_total', 'result="success"');
    printFigure('Frames sent', sent, `in ${seconds} s`);
    printFigure('Frames/s that tcpreplay achieved', sent / seconds);
    printFigure('Frames lost', dropped);
    if (dropped > 0)
      console.log(
        `  between one scrape and the next: ${drops.map((total, at) => total - (drops[at - 1] ?? 0)).join(' ')}`,
      );
    printFigure('CPU, % of a core', (100 * (after.cpuSeconds - before.cpuSeconds)) / seconds);
    printFigure('Peak MB', megabytes);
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
    if (exported === 0 || values === 0) throw new Error('OTLP or the walk did not run');
    return { perSecond: sent / seconds, lost: dropped, megabytes };
  });
}

/** A build that takes more CPU slows the sender beside it, so each has its own achieved rate. */
function printComparison(results) {
  const cells = ({ perSecond, lost, megabytes }) => [perSecond, lost, megabytes].map(shown);
  const headings = ['achieved', 'lost', 'peak MB'];
  printRow('', 'this build', '', '', 'the baseline');
  printRow('Frames/s asked', ...headings, ...headings);
  for (const { rate, ours, base } of results) printRow(shown(rate), ...cells(ours), ...cells(base));
  const lossless = results.filter(({ base }) => base.lost === 0);
  const lost = lossless.length > 0 ? lossless.reduce((sum, { ours }) => sum + ours.lost, 0) : NaN;
  printAgainstTarget('Frames lost where the baseline loses none', lost, 'at most', 0);
}

async function onLink(link, { scale, baseline }) {
  const setup = { link, scale, endpoint: await startOtlpReceiver() };
  const results = [];
  for (const rate of RATES) {
    console.log(`At ${shown(rate)} frames/s`);
    const ours = await replayAt(rate, setup);
    if (baseline) console.log(`At ${shown(rate)} frames/s, the baseline`);
    results.push({ rate, ours, base: baseline && (await replayAt(rate, { ...setup, exporter: baseline })) });
    if (!baseline && ours.lost === 0) break;
  }
  console.log();
  if (baseline) printComparison(results);
}

module.exports = {
  summary: 'a veth pair at up to 300,000 frames/s, with scrapes, OTLP and an SNMP walk',
  needs: [...LINK_NEEDS, 'tcpreplay', 'snmpbulkwalk'],
  run: runOnLink(__filename),
  onLink,
};
