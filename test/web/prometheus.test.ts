import { hashSync } from 'bcryptjs';
import { stringify } from 'yaml';
import { sampleProbe } from '../metrics/sample-probe';
import { describeWithPeers } from '../support/peers';
import { pollUntil, tempFile } from '../support/processes';
import { type Prometheus, startPrometheus } from '../support/prometheus';
import { issueAll } from './certificates';

const TRACE_ID = '0af7651916cd43dd8448eb211c80319c';
const ODD_HOST = 'a"b\\c\nd} ü😀';
/** A microsecond to three seconds, with gaps between the buckets in use. */
const LATENCIES = [0, 1, ...Array.from({ length: 998 }, (_, n) => (n < 950 ? 2000 + 7 * n : 3000 * n))];

function busyProbe(exponential: boolean) {
  const probe = sampleProbe({ exponential, exemplars: true });
  LATENCIES.forEach((latency) => probe.source.latency.observe(latency));
  probe.source.latency.noteExemplar(2_900_000, TRACE_ID, Date.now() * 1000);
  probe.source.hosts.set(ODD_HOST, 1).set('half \ud83d', 2);
  return probe;
}

describeWithPeers(['prometheus', 'openssl'], 'a real Prometheus', () => {
  const servers: Record<string, Prometheus> = {};

  beforeAll(async () => {
    const { authority, server, client, stranger } = await issueAll();
    const webConfig = {
      tls_server_config: {
        cert_file: server.certFile,
        key_file: server.keyFile,
        client_auth_type: 'RequireAndVerifyClientCert',
        client_ca_file: authority.certFile,
      },
      basic_auth_users: { prometheus: hashSync('right', 4) },
    };
    const secure = await busyProbe(false).serve({ webConfigFile: tempFile('web.yml', stringify(webConfig)) });
    const fine = await busyProbe(true).serve();
    const job = (name: string, port: number) => ({
      job_name: name,
      static_configs: [{ targets: [`127.0.0.1:${port}`] }],
    });
    const secureJob = (name: string, password: string, identity: typeof client) => ({
      ...job(name, secure.port),
      scheme: 'https',
      basic_auth: { username: 'prometheus', password },
      tls_config: { ca_file: authority.certFile, cert_file: identity.certFile, key_file: identity.keyFile },
    });
    const jobs = [
      job('fine', fine.port),
      secureJob('secure', 'right', client),
      secureJob('wrong-password', 'wrong', client),
      secureJob('wrong-certificate', 'right', stranger),
    ];
    const start = async (format: string, features: string) => {
      const flags = [`--enable-feature=${features}`];
      servers[format] = await startPrometheus({ config: { scrape_configs: jobs }, flags });
      await pollUntil(async () => (await servers[format].value('count(up)')) === jobs.length);
      await pollUntil(async () => (await servers[format].value('sum(up)')) === 2);
    };
    await Promise.all([
      start('OpenMetrics', 'exemplar-storage'),
      start('protobuf', 'exemplar-storage,native-histograms'),
    ]);
  });

  describe.each(['OpenMetrics', 'protobuf'])('reading %s', (format) => {
    test('gets in over TLS with the password and the certificate, and not without either', async () => {
      const series = await servers[format].query('rmon_link_frames_total{job!="fine"}');
      expect(series.map(({ labels, value }) => [labels.job, value])).toEqual([['secure', 7]]);
    });

    test('stores classic buckets, gauges and odd labels as they are', async () => {
      const prometheus = servers[format];
      expect(await prometheus.value('rmon_art_response_seconds_bucket{job="secure",le="0.01"}')).toBe(952);
      expect(await prometheus.value('rmon_art_response_seconds_bucket{job="secure",le="+Inf"}')).toBe(1000);
      expect(await prometheus.value('rmon_link_speed_bytes_per_second{job="secure"}')).toBe(125);
      const hosts = await prometheus.query('sort(rmon_host_sent_bytes_total{job="secure"})');
      expect(hosts.map(({ labels }) => labels.host)).toEqual([ODD_HOST, 'half \ufffd']);
    });

    test('links the slow bucket to its trace', async () => {
      const query = 'rmon_art_response_seconds_bucket{job="secure"}';
      expect(await servers[format].api('query_exemplars', { query })).toMatchObject([
        { seriesLabels: { le: '+Inf' }, exemplars: [{ labels: { trace_id: TRACE_ID }, value: '2.9' }] },
      ]);
    });
  });

  test.each([0.5, 0.99])('has the %f quantile of a native histogram within 5%', async (fraction) => {
    const exact = LATENCIES[fraction * LATENCIES.length - 1] / 1e6;
    const estimate = await servers.protobuf.value(
      `histogram_quantile(${fraction}, rmon_art_response_seconds)`,
    );
    expect(Math.abs(estimate! / exact - 1)).toBeLessThan(0.05);
    expect(await servers.protobuf.value('histogram_count(rmon_art_response_seconds)')).toBe(1000);
  });

  test('still gets the classic buckets of a high-resolution histogram as text', async () => {
    expect(await servers.OpenMetrics.value('rmon_art_response_seconds_bucket{job="fine",le="0.01"}')).toBe(
      952,
    );
  });
});
