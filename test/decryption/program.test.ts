import { httpRequest, httpResponse, toPcap, toPcapng } from '../../src/synthetic';
import { client, server } from '../protocols/scripts/script';
import { analyze, analyzeMetrics } from '../support/exporter';
import { describeWithPeers } from '../support/peers';
import { tempFile, tempFolder } from '../support/processes';
import { closed, encrypt, SERVER_NAME } from './sessions';

describeWithPeers(['openssl'], 'analyze with TLS keys', () => {
  let keyLog: string;
  let capture: string;
  let withSecrets: string;

  beforeAll(async () => {
    const headers = {
      Host: 'confidential.test',
      traceparent: `00-${'c0ffee00'.repeat(4)}-${'cd'.repeat(8)}-01`,
    };
    const session = await encrypt([
      client(5, httpRequest('GET /shop/confidential', { headers })),
      server(900, httpResponse(503, { body: 'confidential' })),
    ]);
    const packets = closed({ port: 443, steps: session.steps });
    keyLog = session.keyLog;
    capture = tempFile('a.pcap', toPcap(packets));
    withSecrets = tempFile('b.pcapng', toPcapng(packets, { keyLog }));
  });

  test('takes secrets from the capture on a worker thread, and an HTTP filter matches the path', async () => {
    const config = { capture: { workers: 1 }, apm: { http_filters: [{ name: 'shop', path: '/shop' }] } };
    const scrape = await analyzeMetrics([withSecrets], { config });
    expect(scrape.sum('rmon_apm_filter_failed_transactions_total', { filter: 'shop' })).toBe(1);
    expect(scrape.sum('rmon_tls_decrypted_connections_total')).toBe(1);
    expect(scrape.sum('rmon_tls_undecrypted_connections_total')).toBe(0);
  });

  test.each(['json', 'html', 'prometheus'])(
    'shows neither secrets nor plain text in %s, and warns once of a bad line',
    async (format) => {
      const keys = tempFile('keys.log', `# keys\n${keyLog.slice(0, 120)}\n${keyLog}`);
      const args = [capture, withSecrets, '--tls.keylog-file', keys, '--format', format];
      const { code, stdout, stderr } = await analyze(args);
      expect(code).toBe(0);
      expect(stderr).toBe(`warning: ${keys}: line 2 is not a TLS secret, and is skipped\n`);
      expect(stdout).toContain(format === 'prometheus' ? 'application="http"' : SERVER_NAME);
      expect(stdout).not.toMatch(
        new RegExp(['confidential', 'c0ffee00', ...keyLog.match(/\w{32}/g)!].join('|')),
      );
    },
  );

  test('refuses a key log that cannot be read', async () => {
    const folder = tempFolder();
    const [missing, notAFile] = await Promise.all([
      analyze([capture, '--tls.keylog-file', `${folder}/none`]),
      analyze([capture], { config: { tls: { keylog_file: folder } } }),
    ]);
    expect(missing.stderr).toContain(`cannot read the key log ${folder}/none: no such file`);
    expect(notAFile.stderr).toContain(`cannot read the key log ${folder}: it is not a regular file`);
    expect([missing.code, notAFile.code]).toEqual([1, 1]);
  });
});
