const { captureOf } = require('../support/captures');
const { LINK_NEEDS, frameCounts, runOnLink, settledCounts } = require('../support/link');
const { withProbe } = require('../support/probe');
const { printAgainstTarget, printFigure } = require('../support/targets');

const FRAMES_PER_SECOND = 100_000;
/** These do not scale: a shorter block would fit in the kernel's buffer, and show nothing. */
const SECONDS = { before: 5, blocked: 2, after: 3 };
/** The share of the rate below which the sender, and not the probe, is what was measured. */
const FAST_ENOUGH = 0.9;

async function onLink(link, { scale }) {
  const capture = captureOf('http-dns', Math.min(scale, 1));
  await withProbe({ args: ['-i', link.device] }, async (probe) => {
    const frames = FRAMES_PER_SECOND * (SECONDS.before + SECONDS.blocked + SECONDS.after);
    const replay = link.replay(capture, frames, FRAMES_PER_SECOND);
    await link.untilSent(FRAMES_PER_SECOND * SECONDS.before, replay);
    const early = await frameCounts(probe);
    const sentBefore = link.framesSent();
    await probe.usage({ blockMs: SECONDS.blocked * 1000 });
    const whileBlocked = link.framesSent() - sentBefore;
    const { sent } = await replay;
    const { dropped } = await settledCounts(probe, sent);
    printFigure('Frames sent', sent);
    printFigure('  from asking for the block to its end', whileBlocked);
    if (whileBlocked < FAST_ENOUGH * FRAMES_PER_SECOND * SECONDS.blocked)
      throw new Error('tcpreplay fell short of the rate during the block');
    printAgainstTarget('Frames lost', dropped, 'at most', 0);
    if (dropped > 0) printFigure('  before the block', early.dropped);
    printFigure('Peak MB', probe.peakMegabytes());
  });
}

module.exports = {
  summary: 'a veth pair at 100,000 frames/s, with the main thread blocked for 2 s',
  needs: [...LINK_NEEDS, 'tcpreplay'],
  run: runOnLink(__filename),
  onLink,
};
