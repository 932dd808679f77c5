import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyzeMetrics } from '../support/exporter';
import { describeWithPeers, testWithPeers } from '../support/peers';
import { pollUntil, tempFile, tempFolder } from '../support/processes';
import { microsOf, tshark } from '../support/tshark';
import { issue } from '../web/certificates';
import { PASSWORD, startFreeRadius, startGanesha, startKdc, startSamba, startSlapd } from './office-servers';
import { watchedLink } from './protocols-support';

const SETUP_MS = 120_000;
const END_OF_RUN = 'end-of-run';
/** An NFS client takes any of these ports, and tshark would take some for other services. */
const RESERVED_PORTS_AS_RPC = ['-d', 'tcp.port==512-1023,rpc'];

describeWithPeers(['root', 'libpcap', 'tcpdump', 'tshark'], 'real file, directory and login servers', () => {
  let link: Awaited<ReturnType<typeof watchedLink>>;

  beforeAll(async () => {
    link = await watchedLink();
  });

  /** An application's counters, with one for each operation and status. */
  async function countersOf(application: string) {
    const scrape = await link.exporter.scrape();
    const sum = (name: string) => scrape.sum(name, { application }) ?? 0;
    const counters: Record<string, number> = {
      responses: sum('rmon_art_response_seconds_count'),
      failed: sum('rmon_apm_failed_transactions_total'),
      slow: sum('rmon_slow_transactions_total'),
      anomalies: scrape.sum('rmon_protocol_anomalies_total') ?? 0,
    };
    for (const { labels, value } of scrape.select('rmon_apm_operations_total', { application }))
      counters[`${labels.operation} ${labels.status}`] = value;
    return counters;
  }

  /** Runs clients, and expects the counters to grow by what they caused. */
  async function expectCaused(
    application: string,
    caused: Record<string, number>,
    clients: () => Promise<unknown>,
  ) {
    const before = await countersOf(application);
    await clients();
    await pollUntil(async () => {
      const after = await countersOf(application);
      const grown = Object.fromEntries(
        Object.keys(after).map((key) => [key, after[key] - (before[key] ?? 0)]),
      );
      expect(grown).toMatchObject({ failed: 0, anomalies: 0, ...caused });
      return true;
    }, 10_000);
  }

  /** Captures a run, and expects as many responses in it as tshark times, with the same sum. Returns how many. */
  async function expectAsTshark(
    application: string,
    timesOf: (capture: Buffer) => string[],
    run: () => Promise<unknown>,
  ) {
    const file = join(tempFolder(), 'run.pcap');
    const options = '-Z root -U --immediate-mode -B 32768 -s 16384 -i server0 -w'.split(' ');
    const tcpdump = link.server.start('tcpdump', [...options, file]);
    await tcpdump.waitForOutput(/listening on/);
    await run();
    // Once this is in the file, so is all before it.
    await link.client.output('bash', ['-c', `echo ${END_OF_RUN} >/dev/udp/${link.address}/9`]);
    await tcpdump.waitUntil(() => readFileSync(file).includes(END_OF_RUN));
    await tcpdump.stop();
    const times = timesOf(readFileSync(file)).map(microsOf);
    const metrics = await analyzeMetrics([file]);
    expect({
      count: metrics.sum('rmon_art_response_seconds_count', { application }),
      micros: Math.round(metrics.sum('rmon_art_response_seconds_sum', { application })! * 1e6),
    }).toEqual({ count: times.length, micros: times.reduce((a, b) => a + b) });
    return times.length;
  }

  /** Every value of a field, where a frame may hold several messages. */
  const valuesOf = (field: string, filter: string, args?: string[]) => (capture: Buffer) =>
    tshark(capture, [field], { filter: `${field} && ${filter}`, args }).flatMap((row) =>
      row[field].split(','),
    );

  testWithPeers(
    ['smbd', 'smbpasswd', 'smbclient'],
    'Samba',
    async () => {
      const { client, server, address } = link;
      const options = await startSamba(server);
      const smbclient = (password: string, commands: string, ...flags: string[]) =>
        client.run(
          'smbclient',
          [...options, `//${address}/files`, '-U', `root%${password}`, ...flags, '-c', commands],
          {
            cwd: tempFolder(),
          },
        );
      const commands = 'get a.txt; put a.txt b.txt; get missing.txt; get missing.txt; ls';
      const finalTimes = valuesOf('smb2.time', 'smb2.nt_status != 0x103');
      const caused = { 'READ ok': 1, 'WRITE ok': 1, 'CREATE not_found': 2 };
      const plain = await expectAsTshark('smb', finalTimes, () =>
        expectCaused('smb', caused, () => smbclient(PASSWORD, commands)),
      );
      // The same requests, of which all are encrypted after the login.
      await expectCaused('smb', { responses: plain, 'READ ok': 0 }, () =>
        smbclient(PASSWORD, commands, '--client-protection=encrypt'),
      );
      // NetBIOS, and an opening in SMB1.
      await expectCaused('smb', { 'NEGOTIATE ok': 2, 'SESSION_SETUP denied': 1 }, () =>
        smbclient('wrong', 'ls', '-p', '139', '--option=client min protocol=NT1'),
      );
    },
    SETUP_MS,
  );

  testWithPeers(
    ['ganesha.nfsd', 'rpcbind', 'rpcinfo', 'nfs-cp', 'nfs-cat', 'unshare'],
    'NFS-Ganesha',
    async () => {
      const { client, server, address } = link;
      await startGanesha(server);
      for (const version of [3, 4]) {
        const url = (name: string) => `nfs://${address}/files/${name}?version=${version}`;
        const caused = { 'WRITE ok': 1, 'READ ok': 1, [`${version === 3 ? 'LOOKUP' : 'OPEN'} not_found`]: 1 };
        const clients = async () => {
          await client.output('nfs-cp', [tempFile('a.txt', 'text'), url(`${version}.txt`)]);
          await client.output('nfs-cat', [url(`${version}.txt`)]);
          await client.run('nfs-cat', [url('missing.txt')]);
        };
        await expectAsTshark(
          'nfs',
          valuesOf('rpc.time', 'rpc.program == 100003', RESERVED_PORTS_AS_RPC),
          () => expectCaused('nfs', caused, clients),
        );
      }
    },
    SETUP_MS,
  );

  testWithPeers(
    ['slapd', 'ldapadd', 'ldapsearch', 'openssl'],
    'slapd',
    async () => {
      const { client, server, address } = link;
      await startSlapd(server, address, await issue('server.test'));
      const url = ['-H', `ldap://${address}`];
      const search = (base: string, ...flags: string[]) =>
        client.run('ldapsearch', [...url, '-b', base, ...flags], { env: { LDAPTLS_REQCERT: 'never' } });
      const entries = [
        'dn: dc=test\nobjectClass: dcObject\nobjectClass: organization\no: test\n',
        `dn: cn=bob,dc=test\nobjectClass: person\nsn: b\nuserPassword: ${PASSWORD}\n`,
      ];
      const clients = async () => {
        const admin = ['-x', '-D', 'cn=admin,dc=test', '-w'];
        await client.output('ldapadd', [...url, ...admin, PASSWORD], { input: entries.join('\n') });
        await search('dc=test', ...admin, 'wrong');
        for (const base of ['', 'cn=missing,', 'cn=busy,ou=codes,', 'cn=slow,ou=codes,'])
          await search(`${base}dc=test`, '-x');
      };
      const caused = {
        'bind ok': 5,
        'bind denied': 1,
        'add ok': 2,
        'search ok': 2,
        'search not_found': 1,
        'search server_error': 1,
        failed: 1,
      };
      // tshark times each entry of a search too. The first is the response.
      const firstTimes = (capture: Buffer) =>
        tshark(capture, ['ldap.response_to', 'ldap.time'], { filter: 'ldap.time' })
          .map((row) => [row['ldap.response_to'].split(',')[0], row['ldap.time'].split(',')[0]])
          .filter(([request], at, rows) => request !== rows[at - 1]?.[0])
          .map(([, time]) => time);
      await expectAsTshark('ldap', firstTimes, () => expectCaused('ldap', caused, clients));
      await expectCaused('ldap', { 'extended ok': 1, responses: 3 }, () => search('dc=test', '-x', '-ZZ'));
      await expectCaused(
        'ldap',
        { 'bind continue': 1, 'bind ok': 1, 'encrypted none': 1, responses: 3 },
        () => search('dc=test', '-Y', 'DIGEST-MD5', '-U', 'bob', '-w', PASSWORD, '-N'),
      );
    },
    SETUP_MS,
  );

  testWithPeers(
    ['krb5kdc', 'kdb5_util', 'kadmin.local', 'kinit', 'kvno'],
    'MIT Kerberos',
    async () => {
      const { client, server, address } = link;
      for (const env of Object.values(await startKdc(server, address))) {
        const caused = {
          'AS continue': 2,
          'AS denied': 1,
          'AS not_found': 1,
          'AS ok': 1,
          'TGS ok': 1,
          responses: 6,
        };
        await expectCaused('kerberos', caused, async () => {
          await client.run('kinit', ['nobody'], { env });
          await client.run('kinit', ['bob'], { env, input: 'wrong\n' });
          await client.output('kinit', ['bob'], { env, input: `${PASSWORD}\n` });
          await client.output('kvno', ['host/files'], { env });
        });
      }
    },
    SETUP_MS,
  );

  testWithPeers(['freeradius', 'radclient'], 'FreeRADIUS', async () => {
    const { client, server, address } = link;
    await startFreeRadius(server);
    const radclient = (type: string, users: string[]) =>
      client.run('radclient', ['-p', '10', '-t', '20', address, type, PASSWORD], {
        input: users.map((user) => `User-Name = ${user}\n`).join('\n'),
      });
    const clients = async () => {
      await radclient('auth', ['eve', 'bob', 'bob', 'mallory', 'bob']);
      await radclient('acct', ['bob']);
    };
    const caused = { 'access accept': 3, 'access reject': 2, 'accounting accept': 1, slow: 0 };
    await expectAsTshark('radius', valuesOf('radius.time', 'radius'), () =>
      expectCaused('radius', caused, clients),
    );
  });
});
