import { dirname } from 'node:path';
import { serve } from '../support/exporter';
import { createLink, type LinkEnd } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil, tempFile } from '../support/processes';
import { promtoolCheckMetrics, startPrometheus } from '../support/prometheus';

const NGINX_REQUESTS = 20;
const DNS_QUERIES = 15;
const SLOW_REQUESTS = 10;
const DELAY_SECONDS = 0.05;

/** Answers 50 ms after each request, by a clock that a timer may not run ahead of. */
const SLOW_SERVER = `
  require('node:http').createServer((request, response) => {
    const due = performance.now() + ${DELAY_SECONDS * 1000};
    const answer = () => (performance.now() < due ? setTimeout(answer, 1) : response.end('slow'));
    answer();
  }).listen(8081, () => console.log('listening'));`;

async function startServers({ namespace, address }: LinkEnd) {
  const temporaryPaths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path tmp;`,
  );
  const nginxConfig = tempFile(
    'nginx.conf',
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
     http { access_log off; ${temporaryPaths.join(' ')} server { listen 80; return 200 'fast'; } }`,
  );
  const nginx = namespace.start('nginx', ['-e', 'stderr', '-p', dirname(nginxConfig), '-c', nginxConfig]);
  const dnsmasq = namespace.start('dnsmasq', [
    '--no-daemon',
    '--conf-file=/dev/null',
    '--no-resolv',
    '--no-hosts',
    `--address=/test/${address}`,
  ]);
  await namespace.start(process.execPath, ['-e', SLOW_SERVER]).waitForOutput(/listening/);
  await dnsmasq.waitForOutput(/started/);
  await nginx.waitUntil(() => namespace.output('ss', ['-Hltn', 'sport = 80']).then(Boolean));
}

/** Makes requests on one connection, and returns how long curl waited for each first byte, in seconds. */
async function curl({ namespace }: LinkEnd, origin: string, count: number) {
  const times = '\\n%{time_pretransfer} %{time_starttransfer}\\n';
  const text = await namespace.output('curl', [
    '-sSf',
    '--noproxy',
    '*',
    '-w',
    times,
    `${origin}/[1-${count}]`,
  ]);
  return [...text.matchAll(/^([\d.]+) ([\d.]+)$/gm)].map(([, sent, answered]) => +answered - +sent);
}

for (const backend of ['libpcap', 'cap']) {
  const peers = ['root', backend, 'nginx', 'dnsmasq', 'curl', 'dig', 'prometheus', 'promtool'];

  describeWithPeers(peers, `real servers, captured by ${backend}`, () => {
    test('Prometheus gives their counts, and the delay of the slow one', async () => {
      const { client, server } = await createLink();
      const { namespace } = server;
      const exporter = await serve(['-i', server.device, '--capture.backend', backend], { namespace });
      const prometheus = await startPrometheus({ namespace, targets: [exporter.target] });
      await startServers(server);
      const responses = (part: string, application: string) =>
        prometheus.value(
          `sum(rmon_art_response_seconds_${part}{source="server0",application="${application}"})`,
        );

      await curl(client, `http://${server.address}`, NGINX_REQUESTS);
      const names = Array.from({ length: DNS_QUERIES }, (_, index) => `host${index}.test`);
      await client.namespace.output('dig', [`@${server.address}`, '+tries=1', '+time=20', ...names]);
      const fast = await pollUntil(async () => {
        const scrape = await exporter.scrape();
        expect(scrape.sum('rmon_art_response_seconds_count', { application: 'http' })).toBe(NGINX_REQUESTS);
        return scrape.sum('rmon_art_response_seconds_sum', { application: 'http' });
      });
      const waits = await curl(client, `http://${server.address}:8081`, SLOW_REQUESTS);

      await pollUntil(async () => {
        expect(await responses('count', 'http')).toBe(NGINX_REQUESTS + SLOW_REQUESTS);
        const { received, sent } = await namespace.frameCounts(server.device);
        expect(await prometheus.value('sum(rmon_link_frames_total{direction="in"})')).toBe(received);
        expect(await prometheus.value('sum(rmon_link_frames_total{direction="out"})')).toBe(sent);
        return true;
      });
      expect(await responses('count', 'dns')).toBe(DNS_QUERIES);
      expect(await prometheus.value('sum(rmon_art_timeouts_total or vector(0))')).toBe(0);

      // The server's delay is the floor, and what the client saw the ceiling. cap stamps frames late.
      const slack = backend === 'cap' ? 0.01 : 0.002;
      const measured = ((await responses('sum', 'http'))! - fast) / SLOW_REQUESTS;
      expect(measured).toBeGreaterThan(DELAY_SECONDS - slack);
      expect(measured).toBeLessThan(waits.reduce((sum, wait) => sum + wait) / SLOW_REQUESTS + slack);
      const p90 =
        'histogram_quantile(0.9, sum by (le) (rmon_art_response_seconds_bucket{application="http"}))';
      expect(await prometheus.value(p90)).toBeGreaterThan(DELAY_SECONDS - slack);

      expect(await promtoolCheckMetrics((await exporter.scrape()).text)).toBe('');
      expect(await exporter.stop()).toMatchObject({ code: 0 });
    });
  });
}
