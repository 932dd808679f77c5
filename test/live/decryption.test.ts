import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nginxArguments } from '../decryption/nginx';
import { analyzeMetrics, type Exporter, serve } from '../support/exporter';
import { createLink } from '../support/namespace';
import { describeWithPeers } from '../support/peers';
import { pollUntil, tempFolder } from '../support/processes';
import type { Scrape } from '../support/scrape';
import { tshark } from '../support/tshark';
import { expectMeasured, listening } from './protocols-support';

const RUNS = [
  '--http1.1 --tlsv1.3',
  '--http1.1 --tls-max 1.2',
  '--http1.1 --tls-max 1.2 -HConnection:close', // Each connection after the first is resumed.
  '--http1.1 --tlsv1.3 -HConnection:close --tls13-ciphers TLS_CHACHA20_POLY1305_SHA256',
  '--http2 --tlsv1.3',
  '--http2 --tls-max 1.2',
];
const PATHS = ['a', 'fail', 'b'];

function figures(scrape: Scrape, application: string) {
  const sum = (name: string) => scrape.sum(name, { application }) ?? 0;
  return {
    responses: sum('rmon_art_response_seconds_count'),
    failed: sum('rmon_apm_failed_transactions_total'),
    seconds: sum('rmon_art_response_seconds_sum'),
  };
}

/** tshark pairs HTTP/1 itself. For HTTP/2 it gives each HEADERS frame, and here they take turns. */
function figuresOfTshark(capture: Buffer, keyLog: string) {
  const args = ['-o', `tls.keylog_file:${keyLog}`];
  const summed = (responses: { status: string; seconds: number }[]) => ({
    responses: responses.length,
    failed: responses.filter(({ status }) => status === '503').length,
    seconds: responses.reduce((total, { seconds }) => total + seconds, 0),
  });
  const fields = ['http.time', 'http.response.code', 'http2.headers.status', 'frame.time_relative'] as const;
  const rows = tshark(capture, fields, { filter: 'http.response || http2.type == 1', args });
  const timeOf = (at: number) => Number(rows[at]['frame.time_relative']);
  return {
    http: summed(
      rows
        .filter((row) => row['http.time'])
        .map((row) => ({ status: row['http.response.code'], seconds: Number(row['http.time']) })),
    ),
    http2: summed(
      rows.flatMap(({ 'http2.headers.status': status }, at) =>
        status ? [{ status, seconds: timeOf(at) - timeOf(at - 1) }] : [],
      ),
    ),
  };
}

describeWithPeers(
  ['root', 'libpcap', 'nginx', 'curl', 'openssl', 'dumpcap', 'tshark'],
  'curl against nginx',
  () => {
    const folder = tempFolder();
    const keyLog = join(folder, 'keys.log');
    let link: Awaited<ReturnType<typeof createLink>>;
    let exporter: Exporter;

    const curl = (options: string, SSLKEYLOGFILE?: string) => {
      const urls = PATHS.map((path) => `https://${link.server.address}/${path}`);
      const args = [...`-sSk --noproxy * ${options}`.split(' '), ...urls];
      return link.client.namespace.output('curl', args, { env: { SSLKEYLOGFILE } });
    };

    beforeAll(async () => {
      link = await createLink();
      const { namespace, device } = link.server;
      await listening(
        namespace,
        namespace.start('nginx', await nginxArguments('listen 443 ssl http2;')),
        443,
      );
      exporter = await serve(['-i', device, '--capture.workers', '2', '--tls.keylog-file', keyLog], {
        namespace,
      });
    });

    test('counts and times are those of tshark, live and from the file', async () => {
      const { namespace, device } = link.server;
      const path = join(folder, 'run.pcapng');
      const dumpcap = namespace.start('dumpcap', ['-q', '-i', device, '-w', path]);
      await dumpcap.waitForOutput(/File: /);
      for (const options of RUNS) await curl(options, keyLog);
      const fromFile = await pollUntil(async () => {
        const scrape = await analyzeMetrics([path, '--tls.keylog-file', keyLog]);
        return scrape.sum('rmon_apm_transactions_total') === RUNS.length * PATHS.length && scrape;
      });
      await dumpcap.stop();
      const live = await pollUntil(async () => {
        const scrape = await exporter.scrape();
        return scrape.sum('rmon_apm_transactions_total') === RUNS.length * PATHS.length && scrape;
      });
      const { http, http2 } = figuresOfTshark(readFileSync(path), keyLog);
      expect([http, http2]).toMatchObject([
        { responses: 12, failed: 4 },
        { responses: 6, failed: 2 },
      ]);
      for (const [application, expected] of Object.entries({ http, http2 })) {
        expect(figures(fromFile, application)).toEqual({
          ...expected,
          seconds: expect.closeTo(expected.seconds, 6),
        });
        // Each capture socket may be given its own timestamps.
        expect(figures(live, application)).toEqual({
          ...expected,
          seconds: expect.closeTo(expected.seconds, 2),
        });
      }
    });

    test('a secret may be logged after its connection has closed, into a file that was emptied', () =>
      expectMeasured(exporter, 'http', { responses: 3, failed: 1, seconds: 0 }, async () => {
        const elsewhere = join(folder, 'late.log');
        await curl(RUNS[0], elsewhere);
        writeFileSync(keyLog, readFileSync(elsewhere));
      }));

    test('a connection without its key is counted by turns', async () => {
      await expectMeasured(exporter, 'tls', { responses: 3, failed: 0, seconds: 0 }, () => curl(RUNS[1]));
      expect(
        (await exporter.scrape()).sum('rmon_tls_undecrypted_connections_total', { reason: 'no_key' }),
      ).toBe(1);
    });

    test('the log says once that the file was missing, and once that a line is bad', async () => {
      appendFileSync(keyLog, 'CLIENT_RANDOM 0123\n');
      await exporter.process.waitForOutput(/not a TLS secret/);
      const { stderr } = await exporter.stop();
      expect(stderr.match(/(?<=WARN ).*keys\.log.*/g)).toEqual([
        `cannot read the key log ${keyLog}: no such file; waiting for it`,
        `${keyLog}: line 6 is not a TLS secret, and is skipped`,
      ]);
    });
  },
);
