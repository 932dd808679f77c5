const { setTimeout: sleep } = require('node:timers/promises');

const RMON = '1.3.6.1.2.1.16';

/** Scrapes every second and walks the RMON tables over and over, for as long as `work` takes. */
async function whilePolling(probe, work) {
  const ended = new AbortController();
  const polled = { scrapes: 0, longestScrapeMs: 0, values: 0 };
  async function scrape() {
    while (!ended.signal.aborted) {
      const [{ ms }] = await Promise.all([probe.scrape(), sleep(1000)]);
      polled.scrapes++;
      polled.longestScrapeMs = Math.max(polled.longestScrapeMs, ms);
    }
  }
  async function walk() {
    while (!ended.signal.aborted) polled.values += await probe.walk(RMON, ended.signal);
  }
  const [result] = await Promise.all([work().finally(() => ended.abort()), scrape(), walk()]);
  return { ...result, ...polled };
}

module.exports = { whilePolling };
