import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { toPcap } from '../../src/synthetic';
import { PROJECT_ROOT, serve } from '../support/exporter';
import { testWithPeers } from '../support/peers';
import { pollUntil, tempFile } from '../support/processes';
import { promtoolCheckMetrics, startPrometheus } from '../support/prometheus';
import { serveWithAgent, SNMP_TOOLS } from '../support/snmp';
import { gets, HTTP, openProbe, times } from './probe';

function examplesIn(language: string) {
  const page = readFileSync(join(PROJECT_ROOT, 'docs', 'response-times.md'), 'utf8');
  return Array.from(page.matchAll(new RegExp(`^\`\`\`${language}\n([^\`]+)`, 'gm')), ([, text]) => text);
}

test("the manual's settings are accepted", () => {
  const config = parse(examplesIn('yaml').join('\n'));
  expect(Object.keys(config)).toEqual(['art', 'apm', 'rtm']);
  expect(openProbe(config).snmp.get('apmNotificationMaxRate.0')).toBe(10);
});

testWithPeers(
  [...SNMP_TOOLS, 'promtool'],
  "Net-SNMP reads a file's reports, which agree with the metrics",
  async () => {
    const file = tempFile('web.pcap', toPcap(gets(...times(11, { takes: 31 }), { takes: 91, status: 500 })));
    const { exporter, snmp } = await serveWithAgent(['-r', file], {
      delay_series: { clients: { max: 1 }, pairs: { max: 1 } },
    });
    const scrape = await exporter.scrape();
    const single = async (name: string) => Object.values(await snmp.walk(name)).map(Number);
    expect(await single('artSummaryAvgRspTime')).toEqual([36]);
    expect(await single('artTotalResponses')).toEqual([scrape.sum('rmon_art_response_seconds_count')]);
    expect(await single(`apmReportSuccessfulTransactions.1.1.${HTTP}.1`)).toEqual([11]);
    expect(await single('classServerDelayMsec')).toEqual([420]);
    expect(scrape.sum('rmon_rtm_server_delay_seconds_sum')).toBe(0.42);
    expect(Object.values(await snmp.walk('classWorstServerAddress'))).toEqual(['10.0.0.2']);
    expect(await snmp.set(`apmAppDirResponsivenessBoundary1.${HTTP}.1`, 'u', 5)).toBe('noError');
    expect(await snmp.walk('apmReportTransactionCount')).toEqual({
      apmReportTransactionCount: expect.stringMatching(/No Such Instance/),
    });
    expect(await promtoolCheckMetrics(scrape.text)).toBe('');
  },
);

testWithPeers(['prometheus'], "the manual's queries work in a real Prometheus", async () => {
  const exporter = await serve(['--demo'], { config: { rtm: { delay_threshold: '1ms' } } });
  const prometheus = await startPrometheus({ targets: [new URL(exporter.url).host] });
  const queries = examplesIn('promql')[0]
    .split('\n')
    .filter((line) => /^[^#]/.test(line));
  expect(queries).toHaveLength(4);
  for (const query of queries)
    await pollUntil(async () => (await prometheus.query(query)).some(({ value }) => value > 0));
});
