import {
  ms,
  Scenario,
  seconds,
  tlsClientFinished,
  tlsClientHello,
  tlsData,
  tlsServerFlight,
} from '../../src/synthetic';
import { rtpPacket } from '../../src/synthetic/messages/voice';
import { gets, openProbe, probe, times } from './probe';

const http = { application: 'http' };
const byLabel = (samples: { labels: Record<string, string>; value: number }[], label: string) =>
  Object.fromEntries(samples.map(({ labels, value }) => [labels[label], value]));

test.each([
  ['client', 0, 40],
  ['server', 40, 0],
  ['middle', 25, 15],
])('a 40 ms round trip and 100 ms of thinking are told apart at the %s', async (_, client, server) => {
  const s = new Scenario();
  s.tcp({ clientRtt: ms(client), serverRtt: ms(server) })
    .request()
    .after(ms(100 + server))
    .respond();
  const scrape = await probe(s).scrape();
  expect(scrape.sum('rmon_rtm_network_delay_seconds_sum', { class: 'http' })).toBe(0.04);
  expect(scrape.sum('rmon_rtm_server_delay_seconds_sum', { class: 'http' })).toBe(0.1);
  expect(scrape.sum('rmon_rtm_total_delay_seconds_sum', { class: 'http' })).toBe(0.14);
  expect(byLabel(scrape.select('rmon_server_delay_seconds_total', http), 'part')).toEqual({
    network: 0.04,
    server: 0.1,
  });
  const roundTrips = { client: client / 1000, server: server / 1000 };
  expect(byLabel(scrape.select('rmon_tcp_round_trip_seconds_sum', http), 'side')).toEqual(roundTrips);
  expect(byLabel(scrape.select('rmon_server_tcp_round_trip_seconds_total', http), 'side')).toEqual(
    roundTrips,
  );
});

test('ART times the gap, APM the whole transfer, and the transfer is network delay', async () => {
  const s = new Scenario();
  s.tcp()
    .request('POST /', { body: 2000, gap: ms(10) })
    .after(ms(30))
    .respond(200, { body: 4000, gap: ms(30) });
  const octets = s
    .packets()
    .slice(3)
    .reduce((total, { wireLength }) => total + wireLength + 4, 0);
  const scrape = await probe(s).scrape();
  expect(scrape.sum('rmon_art_response_seconds_sum')).toBe(0.03);
  expect(scrape.sum('rmon_apm_responsiveness_seconds_sum')).toBe(0.1);
  expect(scrape.sum('rmon_rtm_network_delay_seconds_sum')).toBe(0.073);
  expect(scrape.sum('rmon_art_bytes_total')).toBe(octets);
  expect(scrape.sum('rmon_apm_throughput_bytes_per_second_sum')).toBeCloseTo(octets / 0.1);
});

test('every way of ending has its counter, and only successes are timed by APM', async () => {
  const s = gets({}, { status: 404 }, { status: 503 });
  s.tcp().request('GET /never');
  s.tcp().request().after(ms(5)).reset('server');
  s.tcp({ handshake: false }).refused();
  s.tcp({ handshake: false }).unanswered();
  s.at(seconds(50)).tcp().request('GET /late');
  const scrape = await probe(s).scrape();
  expect(byLabel(scrape.select('rmon_apm_failures_total', http), 'reason')).toEqual({
    server_error: 1,
    timeout: 1,
    aborted: 1,
    refused: 1,
    unanswered: 1,
    undelivered: 0,
    client_error: 0,
  });
  expect(byLabel(scrape.select('rmon_apm_unmeasured_transactions_total', http), 'reason')).toEqual({
    abandoned: 0,
    unfinished: 1,
  });
  expect(byLabel(scrape.select('rmon_tcp_connections_total', http), 'result')).toEqual({
    accepted: 6,
    refused: 1,
    unanswered: 1,
  });
  expect(byLabel(scrape.select('rmon_apm_operations_total', { operation: 'GET' }), 'status')).toEqual({
    '2xx': 1,
    '4xx': 1,
    '5xx': 1,
    none: 2,
  });
  for (const family of ['apm', 'server']) {
    expect(scrape.sum(`rmon_${family}_transactions_total`)).toBe(7);
    expect(scrape.sum(`rmon_${family}_failed_transactions_total`)).toBe(5);
  }
  expect(scrape.sum('rmon_art_timeouts_total')).toBe(1);
  expect(scrape.sum('rmon_art_response_seconds_count')).toBe(3);
  expect(scrape.sum('rmon_apm_responsiveness_seconds_count')).toBe(2);
});

test('4xx is a failure when the configuration says so', async () => {
  const scrape = await probe(gets({}, { status: 404 }), {
    config: { apm: { http_4xx_is_failure: true } },
  }).scrape();
  expect(scrape.sum('rmon_apm_failed_transactions_total')).toBe(1);
  expect(scrape.sum('rmon_apm_failures_total', { reason: 'client_error' })).toBe(1);
  expect(scrape.sum('rmon_apm_responsiveness_seconds_count')).toBe(1);
});

test('an application shows with all its counters, and datagrams stay out of RTM', async () => {
  const s = new Scenario();
  s.udp().query().after(ms(900)).repeat().after(ms(100)).answer({ rcode: 'NXDOMAIN' });
  const scrape = await probe(s).scrape();
  const dns = { application: 'dns' };
  expect(scrape.sum('rmon_art_response_seconds_sum', dns)).toBe(1);
  expect(scrape.sum('rmon_art_retries_total', dns)).toBe(1);
  expect(scrape.sum('rmon_server_retries_total', dns)).toBe(1);
  expect(scrape.sum('rmon_art_timeouts_total', dns)).toBe(0);
  expect(scrape.sum('rmon_apm_failed_transactions_total', dns)).toBe(0);
  expect(scrape.sum('rmon_apm_operations_total', { operation: 'A', status: 'NXDOMAIN' })).toBe(1);
  expect(scrape.select('rmon_rtm_total_delay_seconds_count')).toEqual([]);
});

test('a transaction without round-trip times is left out of RTM, and counted', async () => {
  const s = new Scenario();
  s.tcp({ handshake: false }).request().after(ms(20)).respond();
  const scrape = await probe(s).scrape();
  expect(scrape.sum('rmon_art_response_seconds_count')).toBe(1);
  expect(scrape.sum('rmon_rtm_total_delay_seconds_count')).toBe(0);
  expect(scrape.sum('rmon_rtm_excluded_transactions_total', { class: 'http' })).toBe(1);
});

test('TCP trouble counts by application, sender and server', async () => {
  const s = new Scenario();
  const conn = s
    .tcp()
    .request()
    .after(ms(20))
    .respond()
    .after(ms(200))
    .retransmit()
    .zeroWindow('client')
    .ack('client');
  conn
    .request()
    .after(ms(20))
    .respond(200, { body: 4000, lose: [1] })
    .acknowledged()
    .after(seconds(2))
    .reset('client');
  const scrape = await probe(s).scrape();
  expect(byLabel(scrape.select('rmon_tcp_retransmissions_total'), 'sender')).toEqual({
    client: 0,
    server: 1,
  });
  expect(byLabel(scrape.select('rmon_tcp_zero_windows_total'), 'sender')).toEqual({ client: 1, server: 0 });
  expect(byLabel(scrape.select('rmon_tcp_resets_total'), 'sender')).toEqual({ client: 1, server: 0 });
  expect(scrape.sum('rmon_tcp_unseen_bytes_total')).toBe(1460);
  for (const name of ['retransmissions', 'zero_windows', 'resets', 'unseen_bytes'])
    expect(scrape.sum(`rmon_server_tcp_${name}_total`, http)).toBe(scrape.sum(`rmon_tcp_${name}_total`));
});

test('a TLS handshake is timed', async () => {
  const s = new Scenario();
  const conn = s
    .tcp({ port: 443 })
    .send(tlsClientHello('example.com'))
    .after(ms(30))
    .reply(tlsServerFlight());
  conn.after(ms(5)).send(tlsClientFinished()).send(tlsData(200)).after(ms(50)).reply(tlsData(900)).close();
  const scrape = await probe(s).scrape();
  expect(scrape.sum('rmon_tls_handshake_seconds_count', { application: 'tls' })).toBe(1);
  expect(scrape.sum('rmon_tls_handshake_seconds_sum')).toBe(0.035);
});

test('an RTP stream gives packets, loss, jitter and the streaming measure', async () => {
  const s = new Scenario();
  const stream = s.udp({ port: 40_000, clientPort: 40_002 });
  for (let sequence = 0; sequence < 100; sequence++, stream.after(ms(20)))
    if (sequence !== 40 && sequence !== 70) stream.send(rtpPacket(7, sequence));
  const { scrape: read, snmp } = probe(s);
  const scrape = await read();
  expect(scrape.sum('rmon_rtp_packets_total')).toBe(98);
  expect(scrape.sum('rmon_rtp_lost_packets_total')).toBe(2);
  expect(scrape.sum('rmon_rtp_jitter_seconds_bucket', { le: '0.001' })).toBe(98);
  expect(scrape.sum('rmon_apm_streaming_loss_ratio_sum', { application: 'rtp' })).toBe(0.02);
  expect(snmp.entries('apmReportResponsivenessMean.1')).toEqual([
    [expect.stringMatching(/\.3\.0\.0\.0$/), 20_000],
  ]);
});

test('configured boundaries become buckets, which include their bound', async () => {
  const boundaries = ['3ms', '7ms', '11ms', '33ms', '77ms', '111ms'];
  const config = {
    art: { boundaries },
    apm: { applications: [{ name: 'http', transaction: { boundaries } }] },
  };
  const scrape = await probe(gets({ takes: 33 }), { config }).scrape();
  for (const family of ['rmon_art_response_seconds_bucket', 'rmon_apm_responsiveness_seconds_bucket'])
    expect(byLabel(scrape.select(family), 'le')).toMatchObject({
      '0.0001': 0,
      '0.011': 0,
      '0.033': 1,
      '0.111': 1,
    });
});

test('a reload restarts only the histograms whose buckets change', async () => {
  const p = openProbe();
  p.feed(gets(...times(3, {})));
  p.reload({ art: { boundaries: ['3ms', '7ms', '11ms', '33ms', '77ms', '111ms'] } });
  const scrape = await p.scrape();
  expect(scrape.sum('rmon_art_response_seconds_count')).toBe(0);
  for (const kept of [
    'apm_responsiveness_seconds_count',
    'apm_transactions_total',
    'server_transactions_total',
  ])
    expect(scrape.sum(`rmon_${kept}`)).toBe(3);
});

test('exemplars and fine buckets follow the configuration', () => {
  const traceId = '0af7651916cd43dd8448eb211c80319c';
  const s = new Scenario();
  s.tcp()
    .request('GET /', { headers: { traceparent: `00-${traceId}-b7ad6b7169203331-01` } })
    .after(ms(20))
    .respond();
  const traced = (histograms: object) =>
    probe(s, { config: { histograms } })
      .snapshot()
      .filter(({ series }) =>
        series.some(
          ({ value }) =>
            typeof value === 'object' &&
            value.exponential &&
            value.exemplars?.some((each) => each?.traceId === traceId),
        ),
      )
      .map(({ family }) => family.name);
  expect(traced({})).toEqual([]);
  expect(traced({ exemplars: true, high_resolution: true })).toEqual([
    'rmon_art_response_seconds',
    'rmon_apm_responsiveness_seconds',
    ...['total', 'network', 'server'].map((kind) => `rmon_rtm_${kind}_delay_seconds`),
  ]);
});
