import { ms, Scenario, toPcapng } from '../../src/synthetic';
import { serve } from '../support/exporter';
import { testWithPeers } from '../support/peers';
import { pollUntil, tempFile } from '../support/processes';
import { startPrometheus } from '../support/prometheus';
import { ask } from './client';

const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
/** In milliseconds, ascending, with a slow tail. */
const DELAYS = Array.from({ length: 300 }, (_, n) => (n < 290 ? 2 + n / 10 : 131 + 17 * (n - 290)));

function serveScenario(histograms: object) {
  const scenario = new Scenario();
  const connection = scenario.tcp();
  for (const delay of DELAYS) {
    const headers = delay === DELAYS.at(-1) ? { traceparent: `00-${TRACE_ID}-00f067aa0ba902b7-01` } : {};
    connection.request('GET /', { headers }).after(ms(delay)).respond(200).after(ms(1));
  }
  return serve(['-r', tempFile('slow.pcapng', toPcapng(scenario))], { config: { histograms } });
}

testWithPeers(['prometheus'], 'Prometheus finds the p99 of captured traffic within 5%', async () => {
  const { target } = await serveScenario({ high_resolution: true });
  const prometheus = await startPrometheus({
    targets: [target],
    flags: ['--enable-feature=native-histograms'],
  });
  const p99 = await pollUntil(() =>
    prometheus.value('histogram_quantile(0.99, rmon_art_response_seconds{application="http"})'),
  );
  expect(Math.abs((p99 * 1000) / DELAYS[296] - 1)).toBeLessThan(0.05);
});

test("a request's traceparent becomes the exemplar of its bucket", async () => {
  const { url } = await serveScenario({ exemplars: true });
  const { text } = await ask(`${url}/metrics`, { headers: { accept: 'application/openmetrics-text' } });
  expect(text.match(/(?<=^rmon_art_response_seconds_bucket.* # ).*(?= \S+$)/gm)).toEqual([
    `{trace_id="${TRACE_ID}"} 0.284`,
  ]);
});
