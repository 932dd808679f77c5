import { describeWithPeers } from '../support/peers';
import { pollUntil, tempFile } from '../support/processes';
import { expectMeasured, listening, watchedLink } from './protocols-support';

const NGINX = `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
  http {
    access_log off;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path tmp;`).join(' ')}
    server { listen 8080 proxy_protocol; location /fail { return 503; } location / { return 200; } }
  }`;

const haproxyConfig = (backend: string) => `
defaults
  mode tcp
  timeout connect 5s
  timeout client 5s
  timeout server 5s
${['send-proxy', 'send-proxy-v2']
  .map(
    (option, index) =>
      `listen ${option}\n  bind 127.0.0.1:${8001 + index}\n  server web ${backend}:8080 ${option}\n`,
  )
  .join('')}`;

describeWithPeers(['root', 'libpcap', 'haproxy', 'nginx', 'curl', 'dig'], 'beside a server', () => {
  let link: Awaited<ReturnType<typeof watchedLink>>;

  beforeAll(async () => {
    link = await watchedLink();
    const config = tempFile('nginx.conf', NGINX);
    const nginx = link.server.start('nginx', [
      '-e',
      'stderr',
      '-p',
      config.replace(/[^/]*$/, ''),
      '-c',
      config,
    ]);
    const haproxy = link.client.start('haproxy', [
      '-db',
      '-f',
      tempFile('haproxy.cfg', haproxyConfig(link.address)),
    ]);
    await Promise.all([listening(link.server, nginx, 8080), listening(link.client, haproxy, 8002)]);
  });

  test.each([8001, 8002])(
    "requests that HAProxy's port %i passes on with a PROXY header count",
    async (port) => {
      const urls = ['a', 'fail', 'b'].map((path) => `http://127.0.0.1:${port}/${path}`);
      await expectMeasured(link.exporter, 'http', { responses: 3, failed: 1, seconds: 0 }, () =>
        link.client.output('curl', ['-sS', '--noproxy', '*', ...urls]),
      );
      expect((await link.exporter.scrape()).sum('rmon_protocol_anomalies_total') ?? 0).toBe(0);
    },
  );

  test('a query that the kernel rejects has failed long before the timeout', async () => {
    await link.client.run('dig', ['+tries=1', `@${link.address}`, 'a.example']);
    const failures = async () =>
      (await link.exporter.scrape()).sum('rmon_apm_failures_total', {
        application: 'dns',
        reason: 'refused',
      });
    expect(await pollUntil(failures, 10_000)).toBe(1);
  });
});
