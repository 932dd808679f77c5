const { checkCounts, everyTableCommand } = require('../support/analysis');
const { captureOf } = require('../support/captures');
const { LINK_NEEDS, frameCounts, runOnLink, settledCounts } = require('../support/link');
const { withProbe } = require('../support/probe');
const { timeInTurns } = require('../support/programs');
const { printFigure, shown } = require('../support/targets');

const FRAMES_PER_SECOND = 100_000;
/** The share of the capture that is left out of the costs, as the probe's code is still being compiled. */
const WARM_UP = 0.25;
const WORKERS = [1, 4, 8];

/** Replays the capture once. Gives the CPU seconds that a frame costs the `main` thread, and `measuring`. */
function liveCosts(link, capture) {
  return withProbe({ args: ['-i', link.device] }, async (probe) => {
    const replay = link.replay(capture, capture.frames, FRAMES_PER_SECOND);
    await link.untilSent(capture.frames * WARM_UP, replay);
    const early = await frameCounts(probe);
    const [sentBefore, before] = [link.framesSent(), probe.threadSeconds()];
    const { sent, seconds } = await replay;
    const { dropped } = await settledCounts(probe, sent);
    const after = probe.threadSeconds();
    const frames = sent - sentBefore - (dropped - early.dropped);
    if (frames <= 0) throw new Error('no frame was measured after the warm-up; raise --scale');
    printFigure('Live: frames/s sent', sent / seconds);
    printFigure('  frames lost', dropped, dropped > 0 ? 'the gaps distort the costs below' : '');
    return { main: (after.main - before.main) / frames, measuring: (after.others - before.others) / frames };
  });
}

async function onLink(link, { scale, runs }) {
  const capture = captureOf('real-link', scale);
  const gigabits = (frames) => (frames * (capture.bytes / capture.frames) * 8) / 1e9;
  try {
    checkCounts(capture);
    printFigure('Frames for each connection opened', capture.frames / capture.conversations);
    const [{ cpu }] = timeInTurns([everyTableCommand(capture)], runs);
    printFigure(
      'From a file: Gbit/s per core',
      gigabits(capture.frames / cpu),
      'every table, from a cold start',
    );
    const { main, measuring } = await liveCosts(link, capture);
    printFigure('  Gbit/s per core', gigabits(1 / (main + measuring)));
    printFigure('  µs a frame, on the main thread', main * 1e6);
    printFigure('  µs a frame, measuring', measuring * 1e6, 'all other threads');
    console.log('A projection, not measured: a core for each thread, and workers that scale linearly');
    for (const workers of WORKERS) {
      const perSecond = 1 / Math.max(main, measuring / workers);
      const limit = main > measuring / workers ? 'the main thread' : 'measuring';
      const remark = `${shown(perSecond)} frames/s, limited by ${limit}`;
      printFigure(
        `  Gbit/s with ${workers} ${workers === 1 ? 'worker' : 'workers'}`,
        gigabits(perSecond),
        remark,
      );
    }
  } finally {
    capture.remove();
  }
}

module.exports = {
  summary: 'mostly TLS and bulk transfers: Gbit/s per core, and a projection for more workers',
  needs: [...LINK_NEEDS, 'tcpreplay'],
  diskGigabytes: 1.7,
  run: runOnLink(__filename),
  onLink,
};
