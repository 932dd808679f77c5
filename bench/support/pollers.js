const { setTimeout: sleep } = require('node:timers/promises');
const { sumOf } = require('./probe');

const RMON = '1.3.6.1.2.1.16';

/** Scrapes every second and walks the RMON tables over and over, for as long as `work` takes. */
async function whilePolling(probe, work) {
  const ended = new AbortController();
  const polled = { longestScrapeMs: 0, values: 0, drops: [] };
  async function scrape() {
    while (!ended.signal.aborted) {
      const [{ ms, text }] = await Promise.all([probe.scrape(), sleep(1000)]);
      polled.drops.push(sumOf(text, 'rmon_capture_dropped_frames_total'));
      polled.longestScrapeMs = Math.max(polled.longestScrapeMs, ms);
    }
  }
  async function walk() {
    while (!ended.signal.aborted) polled.values += await probe.walk(RMON, ended.signal);
  }
  const [result] = await Promise.all([work().finally(() => ended.abort()), scrape(), walk()]);
  return { ...result, ...polled, scrapes: polled.drops.length };
}

module.exports = { whilePolling };
