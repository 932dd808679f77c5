import { chownSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeWithPeers, testWithPeers } from '../support/peers';
import { output, tempFile, tempFolder } from '../support/processes';
import { issue } from '../web/certificates';
import { expectMeasured, listening, THINK_SECONDS, watchedLink } from './protocols-support';

const NOBODY = 65_534;
const AS_NOBODY = [`--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups'];
const SETUP_MS = 120_000;

describeWithPeers(['root', 'libpcap', 'openssl'], 'real databases', () => {
  let link: Awaited<ReturnType<typeof watchedLink>>;
  let tls: Awaited<ReturnType<typeof issue>>;

  beforeAll(async () => {
    [link, tls] = await Promise.all([watchedLink(), issue('server.test')]);
  });

  testWithPeers(['redis-server', 'redis-cli', 'redis-benchmark'], 'Redis', async () => {
    const { client, server, address, exporter } = link;
    const options = ['--protected-mode', 'no', '--save', '', '--enable-debug-command', 'yes'];
    await listening(server, server.start('redis-server', options, { cwd: tempFolder() }), 6379);
    const commands = [
      'SET a text',
      'INCR a',
      `DEBUG SLEEP ${THINK_SECONDS}`,
      'HSET h k v',
      'HGETALL h',
      'NONSENSE',
    ];
    for (const version of ['-2', '-3']) {
      // Each run of the client says HELLO first if it wants RESP3.
      const caused = {
        responses: commands.length * (version === '-3' ? 2 : 1),
        failed: 2,
        seconds: THINK_SECONDS,
      };
      await expectMeasured(exporter, 'redis', caused, async () => {
        for (const command of commands)
          await client.run('redis-cli', ['-h', address, version, ...command.split(' ')]);
      });
    }
    // The benchmark asks for two settings before it starts.
    await expectMeasured(exporter, 'redis', { responses: 2002, failed: 0, seconds: 0, concurrent: 100 }, () =>
      client.output('redis-benchmark', ['-h', address, ...'-n 2000 -c 1 -P 100 -d 500 -t set'.split(' ')]),
    );
  });

  testWithPeers(
    ['initdb', 'postgres', 'psql', 'pgbench', 'pg_isready', 'setpriv'],
    'PostgreSQL',
    async () => {
      const { client, server, address, exporter } = link;
      const folder = tempFolder();
      for (const path of [folder, dirname(tls.keyFile), tls.keyFile]) chownSync(path, NOBODY, NOBODY);
      await output('setpriv', [...AS_NOBODY, 'initdb', '-N', '-U', 'postgres', '--no-locale', '-D', folder], {
        cwd: folder,
      });
      await output('tee', [join(folder, 'pg_hba.conf')], {
        input: 'local all all trust\nhost all all all trust\n',
      });
      const settings = [
        'ssl=on',
        `ssl_key_file=${tls.keyFile}`,
        `ssl_cert_file=${tls.certFile}`,
        'fsync=off',
      ];
      const options = [
        '-D',
        folder,
        '-k',
        folder,
        '-h',
        address,
        ...settings.flatMap((each) => ['-c', each]),
      ];
      const postgres = server.start('setpriv', [...AS_NOBODY, 'postgres', ...options], { cwd: folder });
      await postgres.waitUntil(() => output('pg_isready', ['-h', folder, '-U', 'postgres']));
      const env = (mode: string) => ({
        PGHOST: address,
        PGUSER: 'postgres',
        PGSSLMODE: mode,
        PGGSSENCMODE: 'disable',
      });
      const sleep = `SELECT pg_sleep(${THINK_SECONDS})`;
      const statements = [
        sleep,
        'SELECT 1/0',
        'CREATE TEMP TABLE t (n int)',
        'COPY t FROM STDIN',
        'SELECT generate_series(1, 20000)',
        sleep,
      ];
      const psql = (mode: string) => () =>
        client.output('psql', ['-X', ...statements.flatMap((each) => ['-c', each])], {
          env: env(mode),
          input: '1\n2\n',
        });

      // The login is a transaction too. Inside TLS, errors do not show and COPY is two turns.
      await expectMeasured(
        exporter,
        'postgresql',
        { responses: 7, failed: 1, seconds: 2 * THINK_SECONDS },
        psql('disable'),
      );
      await expectMeasured(
        exporter,
        'postgresql',
        { responses: 8, failed: 0, seconds: 2 * THINK_SECONDS },
        psql('require'),
      );
      // pgbench logs in twice.
      await expectMeasured(
        exporter,
        'postgresql',
        { responses: 5, failed: 0, seconds: 3 * THINK_SECONDS },
        () =>
          client.output('pgbench', ['-n', '-M', 'extended', '-t', '3', '-f', tempFile('script.sql', sleep)], {
            env: env('disable'),
          }),
      );
    },
    SETUP_MS,
  );

  testWithPeers(
    ['mariadbd', 'mariadb'],
    'MariaDB',
    async () => {
      const { client, server, address, exporter } = link;
      const folder = tempFolder();
      const options = [
        ...'--no-defaults --user=root --skip-grant-tables --skip-name-resolve --innodb=off'.split(' '),
        ...['--default-storage-engine=MyISAM', `--datadir=${folder}`, `--socket=${join(folder, 'socket')}`],
        ...[`--ssl-key=${tls.keyFile}`, `--ssl-cert=${tls.certFile}`],
      ];
      await server.start('mariadbd', options).waitForOutput(/ready for connections/);
      const sleep = `SELECT SLEEP(${THINK_SECONDS})`;
      const statements = [
        sleep,
        'SELECT nonsense',
        'CREATE DATABASE IF NOT EXISTS d',
        'CREATE TEMPORARY TABLE d.t (n int)',
        `LOAD DATA LOCAL INFILE '${tempFile('rows.txt', '1\n'.repeat(20_000))}' INTO TABLE d.t`,
        'SELECT * FROM d.t',
        `SELECT '${'x'.repeat(50_000)}'`,
        sleep,
      ];
      const mariadb =
        (...flags: string[]) =>
        () =>
          client.output('mariadb', ['--no-defaults', '-h', address, '--force', '--local-infile', ...flags], {
            input: `${statements.join(';\n')};\n`,
          });

      // The login is a transaction too. Inside TLS, errors do not show and the upload is two turns.
      const seconds = 2 * THINK_SECONDS;
      const caused = { responses: 9, failed: 1, seconds };
      await expectMeasured(exporter, 'mysql', caused, mariadb('--skip-ssl'));
      await expectMeasured(exporter, 'mysql', caused, mariadb('--skip-ssl', '--compress'));
      await expectMeasured(exporter, 'mysql', { responses: 10, failed: 0, seconds }, mariadb('--ssl'));
    },
    SETUP_MS,
  );
});
