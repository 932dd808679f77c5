import type { Overview } from '../../src/overview/model';
import { demoPackets, ms, Scenario, toPcap } from '../../src/synthetic';
import { analyze, analyzeMetrics } from '../support/exporter';
import { testWithPeers } from '../support/peers';
import { tempFile } from '../support/processes';
import { tshark } from '../support/tshark';
import { SHOP_CONFIG, shopCapture } from './captures';
import { requests } from './watch';

async function analyzeJson(files: string[], config?: object) {
  return JSON.parse((await analyze([...files, '--format', 'json'], { config })).stdout) as Overview;
}

const story = toPcap(demoPackets(ms(15_000), ms(30_000)));

test('the table tells what was slow, what failed and which alarms rose', async () => {
  const { code, stdout } = await analyze([shopCapture()], { config: SHOP_CONFIG });
  const lines = stdout.split('\n').map((line) => line.replace(/ {2,}/g, '|'));
  expect(code).toBe(0);
  expect(stdout).toContain('* http is slow because of the server 10.0.1.7 (example.com).');
  expect(lines).toEqual(
    expect.arrayContaining([
      'From 2025-01-01 00:00:00 UTC for 40 s, ' + /[\d.]+ k?bit\/s on average/.exec(stdout)?.[0],
      'APPLICATION|RESPONSES|MIN|MEAN|P50|P95|P99|MAX',
      'http|11|11 ms|189 ms|11 ms|501 ms|501 ms|501 ms',
      'APPLICATION|TRANSACTIONS|SLOW|FAILED|TIMEOUTS|RETRIES|UNFINISHED',
      'http|11|4|1|0|0|0',
      'dns|2|0|1|1|1|1',
      'APPLICATION|PATH|QUEUE|LOSS|PROCESSING|STALL|DEPENDENCY|CLIENT|REQUESTED|UNKNOWN',
      // A round trip of 3 ms for each of 11 requests and 3 handshakes.
      'http|3.82 ms|0|0|188 ms|0|0|0|0|0',
      'ADDRESS|APPLICATION|COUNT|SLOW|FAILED|NETWORK|SERVER|CLIENT',
      '10.0.1.7 example.com|http|4|4|0|3.75 ms|500 ms|0',
      expect.stringMatching(/^\* 2025-01-01 00:00:00 to 00:00:02 UTC: http is slow because/),
      'http GET /|10.0.1.7 example.com|4|504 ms',
      'UTC|REQUEST|CLIENT|SERVER|CAUSE|TIME|FRAME',
      expect.stringMatching(/^00:00:00\|http GET \/\|10\.0\.0\.5:\d+\|10\.0\.1\.7\|server\|506 ms\|\d+$/),
      expect.stringMatching(/^2025-01-01 00:00:01\|Busy\|rising\|\d+\|10$/),
      ...['hosts', 'conversations', 'subnets', 'protocols'].map((list) => `Top ${list}`),
    ]),
  );
});

test('the table fits 100 columns and sends no control code from a packet to the terminal', async () => {
  const s = requests(new Scenario(), 3, ms(700), { server: '2001:db8:aaaa:bbbb:cccc:dddd:eeee:1' });
  s.tcp()
    .request('GET /', { host: `a\x1b[2Jb\x9b${'c'.repeat(60)}` })
    .after(ms(5))
    .respond(200);
  const { stdout } = await analyze([tempFile('a.pcap', toPcap(s)), tempFile('story.pcap', story)]);
  expect(stdout).toMatch(/^a\.pcap: .*^story\.pcap: /ms);
  expect(stdout.split('\n').filter((line) => line.length > 100 || /\p{Cc}/u.test(line))).toEqual([]);
});

test.each([60, 80])(
  'the table fits a terminal of %i columns, and loses no figure or address',
  async (columns) => {
    const file = tempFile('story.pcap', story);
    const [narrow, wide] = await Promise.all(
      [columns, 500].map(async (width) => (await analyze([file], { env: { COLUMNS: `${width}` } })).stdout),
    );
    expect(narrow.split('\n').filter((line) => line.length > columns)).toEqual([]);
    const words = new Set(narrow.split(/[\s…]+/));
    expect(wide.split(/\s+/).filter((word) => /^\d/.test(word) && !words.has(word))).toEqual([]);
  },
);

test('a capture without frames gives a report, and an alarm that could never sample says why', async () => {
  const file = tempFile('none.pcap', toPcap(new Scenario()));
  expect((await analyze([file])).stdout).toBe(
    'none.pcap: 0 frames, 0 B, 0 flows\n\nNo requests were seen.\n',
  );
  expect((await analyzeJson([file])).sources).toMatchObject([
    { start_timestamp_seconds: null, timeline: { bytes_per_second: [] } },
  ]);
  const config = { alarms: [{ ...SHOP_CONFIG.alarms[0], variable: 'etherStatsPkts.77' }] };
  expect((await analyze([shopCapture()], { config })).stdout).toMatch(
    /alarm Busy failed: .*etherStatsPkts\.77/s,
  );
});

test('the JSON and the metrics agree', async () => {
  const file = tempFile('story.pcap', story);
  const [{ sources }, metrics] = await Promise.all([analyzeJson([file]), analyzeMetrics([file])]);
  const [{ applications, bytes }] = sources;
  expect(bytes).toBe(metrics.sum('rmon_link_bytes_total'));
  expect(applications.total).toBeGreaterThan(5);
  for (const { application, ...row } of applications.items) {
    const of = (name: string) => metrics.sum(`rmon_${name}`, { application });
    expect([application, row.responses, row.timeouts, row.retries, row.transactions, row.failed]).toEqual([
      application,
      ...[
        'art_response_seconds_count',
        'art_timeouts_total',
        'art_retries_total',
        'apm_transactions_total',
        'apm_failed_transactions_total',
      ].map(of),
    ]);
    // RTP has no account, and so no series.
    expect([application, row.slow]).toEqual([application, of('slow_transactions_total') ?? 0]);
  }
  const http = applications.items.find(({ application }) => application === 'http')!;
  for (const side of ['network', 'server'] as const) {
    const [sum, count] = ['sum', 'count'].map((part) =>
      metrics.sum(`rmon_rtm_${side}_delay_seconds_${part}`, { class: 'http' }),
    );
    expect(http[`${side}_mean_seconds`]).toBeCloseTo(sum / count, 8);
  }
});

testWithPeers(
  ['tshark'],
  'minimum, mean, percentiles and maximum are those of the times that tshark gives',
  async () => {
    const times = tshark(story, ['dns.time'], { filter: 'dns.time' })
      .map((row) => Number(row['dns.time']))
      .sort((a, b) => a - b);
    const percentile = (percent: number) => times[Math.ceil((times.length * percent) / 100) - 1];
    const { sources } = await analyzeJson([tempFile('story.pcap', story)]);
    expect(times.length).toBeGreaterThan(100);
    expect(sources[0].applications.items.find(({ application }) => application === 'dns')).toMatchObject({
      responses: times.length,
      response_min_seconds: times[0],
      response_mean_seconds: expect.closeTo(times.reduce((sum, time) => sum + time) / times.length, 8),
      response_p50_seconds: percentile(50),
      response_p95_seconds: percentile(95),
      response_p99_seconds: percentile(99),
      response_max_seconds: times.at(-1),
    });
  },
);

test('a report is the same when an alarm makes the probe keep every table', async () => {
  const files = [tempFile('story.pcap', story)];
  const alarms = [{ name: 'Any', variable: 'etherStatsPkts.1', rising: 2, falling: 1 }];
  const [lean, whole] = await Promise.all([analyzeJson(files), analyzeJson(files, { alarms })]);
  expect(lean.sources[0].conversations.items.length).toBeGreaterThan(10);
  expect(lean.sources).toEqual(whole.sources);
});

test('every format refuses a fault in the configuration of a table that no report shows', async () => {
  const file = tempFile('a.pcap', toPcap(requests(new Scenario(), 1, ms(5))));
  const config = tempFile('twice.yml', 'art:\n  reports:\n    - index: 7\n    - index: 7\n');
  for (const format of ['prometheus', 'table', 'json', 'html']) {
    expect(await analyze([file, '--format', format, '--config.file', config])).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/twice\.yml:4.*art\.reports\[1\]/),
    });
  }
});
