// What the scripts of SMB, NFS, LDAP and Kerberos do not show, and the same protocols and RADIUS over UDP.
import fc from 'fast-check';
import { bytes, type Data, ms, Scenario, seconds, snap, u16 } from '../../src/synthetic';
import { fuzzOptions } from '../fuzz/runs';
import { KERBEROS, kerberos } from './scripts/kerberos';
import { LDAP, ldap } from './scripts/ldap';
import { NFS, nfs } from './scripts/nfs';
import { client, observe, play, server, type Step } from './scripts/script';
import { SMB, smb } from './scripts/smb';

const ODD_PORT = 7777;

const radius = (code: number, id: number, authenticator = 'a', attributes: Data = '\x01\x05bob') =>
  bytes([code, id], u16(20 + attributes.length), authenticator.repeat(16), attributes);

function overUdp(port: number, steps: Step[], clientPort?: number) {
  const scenario = new Scenario();
  const flow = scenario.udp({ port, clientPort });
  for (const { from, wait, data } of steps) flow.after(ms(wait)).write(from, data);
  return scenario;
}

function overTcp(port: number, steps: Step[], midway = false) {
  const { scenario, connection } = play({ port, steps, midway });
  connection.acknowledged();
  return scenario;
}

function statusesOf(scenario: Scenario) {
  const transactions = observe(scenario).transactions.toSorted((a, b) => a.serial - b.serial);
  return transactions.map(({ status, errorCode }) => `${status} ${errorCode}`.trim());
}

const slowOf = (scenario: Scenario) =>
  observe(scenario).transactions.map(({ slowness }) => slowness !== undefined);

test.each([
  [
    SMB[0],
    [
      'ok',
      'server_error STATUS_DISK_FULL',
      'ok',
      'ok',
      'client_error 0xc0000008',
      'not_found STATUS_OBJECT_NAME_NOT_FOUND',
    ],
  ],
  [
    NFS[0],
    [
      'server_error NFSERR_IO',
      'not_found NFSERR_NOENT',
      'server_error SYSTEM_ERR',
      'denied AUTH_ERROR',
      'ok',
      'ok',
    ],
  ],
  [NFS[2], ['server_error NFSERR_SERVERFAULT', '']],
  [
    LDAP[0],
    ['denied invalidCredentials', 'not_found noSuchObject', 'ok', 'server_error busy', 'continue referral'],
  ],
  [
    KERBEROS[0],
    [
      'continue KDC_ERR_PREAUTH_REQUIRED',
      'ok',
      'not_found KDC_ERR_S_PRINCIPAL_UNKNOWN',
      'server_error KDC_ERR_SVC_UNAVAILABLE',
    ],
  ],
])('the statuses and error codes of $name', ({ port, steps }, expected) => {
  expect(statusesOf(overTcp(port, steps))).toEqual(expected);
});

describe.each([SMB[0], NFS[0], LDAP[0], KERBEROS[0]])('$application joined midway', (script) => {
  const lastRequest = script.steps.findLastIndex(({ from }, at) => from === 'client' && script.steps[at + 1]);

  test.each([
    ['its own port', script.port, 50_000],
    ['another port', ODD_PORT, 50_000],
    ['a port above that of the client', 50_000, 993],
  ])('on %s, from any message or the middle of one', (_, port, clientPort) => {
    for (let first = 0; first < lastRequest; first++) {
      for (const missed of [0, 9]) {
        const scenario = new Scenario();
        const connection = scenario.tcp({ port, clientPort, handshake: false });
        script.steps.slice(first).forEach(({ from, wait, data }, at) => {
          connection.after(ms(wait)).write(from, data.subarray(at === 0 ? missed : 0));
        });
        const { transactions, lines } = observe(scenario);
        const ours = transactions.filter(
          ({ application, operation }) => application.name === script.application && operation,
        );
        expect(new Set(ours.map(({ session }) => session.serverPort))).toEqual(new Set([port]));
        expect(lines.at(-1)).toBe(script.expected.at(-1));
        expect(lines.filter((line) => line.includes('timeout'))).toEqual([]);
      }
    }
  });
});

describe('what is slow', () => {
  const read = (id: number, tree?: number) => client(1, smb.ask(smb.READ, id, { tree }));
  const putOff = (id: number) => [server(1, smb.pending(smb.READ, id)), server(3000, smb.late(smb.READ, id))];
  const turn = (request: Buffer, response: Buffer) => (wait: number) => [
    client(1, request),
    server(wait, response),
  ];

  test('an SMB read that is put off, unless it is or may be of a pipe', () => {
    const connected = (id: number, type: number) => [
      client(1, smb.ask(3, id)),
      server(1, smb.reply(3, id, { tree: id, body: [16, 0, type, 0] })),
    ];
    const reads = [1, 2, 3].flatMap((tree) => [read(10 + tree, tree), ...putOff(10 + tree)]);
    const slow = slowOf(overTcp(445, [...connected(1, 1), ...connected(2, 2), ...reads]));
    expect(slow.slice(2)).toEqual([true, false, false]);
  });

  test('an encrypted SMB request, unless it has the size of a change notification', () => {
    const steps = [96, 113].flatMap((size) => turn(smb.encrypted(size), smb.encrypted(200))(3000));
    expect(slowOf(overTcp(445, steps, true))).toEqual([false, true]);
    // On another port, either end may be the server.
    expect(new Set(slowOf(overTcp(ODD_PORT, steps, true)))).toEqual(new Set([false]));
  });

  test('a compressed SMB response, unless it may answer another request', () => {
    const late = server(3000, smb.compressed);
    expect(slowOf(overTcp(445, [read(1), late, read(2), read(3), late]))).toEqual([true, false, false]);
  });

  test('a RADIUS answer, unless it is a reject that is held back for a second', () => {
    const answered = (code: number, wait: number) => turn(radius(1, 1), radius(code, 1))(wait);
    const steps = [...answered(2, 1000), ...answered(3, 1000), ...answered(3, 4000)];
    expect(slowOf(overUdp(1812, steps))).toEqual([true, false, true]);
  });

  test('a sealed LDAP request, from the second in a row', () => {
    const steps = [2, 3000, 2, 3000, 3000].flatMap(turn(ldap.sealed(false, 90), ldap.sealed(true, 90)));
    expect(slowOf(overTcp(389, steps))).toEqual([false, false, false, false, true]);
  });
});

test.each([
  ['an unbind', ldap.unbind(1), []],
  ['a sealed unbind', ldap.sealed(false, 11), []],
  ['a search', ldap.search(1), ['search aborted']],
  ['a sealed search', ldap.sealed(false, 90), ['encrypted aborted']],
])('a directory meets %s with a reset', (_, request, expected) => {
  const scenario = new Scenario();
  scenario.tcp({ port: 389 }).send(request).after(ms(1)).reset('server');
  expect(observe(scenario).lines).toEqual(expected);
});

test.each([
  ['portmap', 100_000],
  ['mount', 100_005],
  ['the lock manager', 100_021],
])('%s is not NFS', (_, program) => {
  const [call, reply] = [nfs.call(1, 3, 1, '', { program }), nfs.reply(1)];
  const tcp = observe(overTcp(ODD_PORT, [client(0, nfs.record(call)), server(1, nfs.record(reply))]));
  const udp = observe(overUdp(ODD_PORT, [client(0, call), server(1, reply)]));
  expect([...tcp.results, ...udp.results].map(({ application }) => application)).toEqual(['tcp']);
});

const DATAGRAMS = [
  {
    application: 'radius',
    port: 1812,
    steps: [
      client(0, radius(1, 1)),
      client(1, radius(4, 2)),
      server(3, radius(5, 2, 'r', '')),
      client(996, radius(1, 1)),
      server(5, radius(3, 1)),
      client(1, radius(1, 1, 'b')),
      client(100, radius(1, 1, 'c')),
      server(6, radius(11, 1)),
    ],
    expected: ['access success 1005', 'accounting success 3', 'access timeout', 'access success 6'],
    statuses: ['reject', 'accept', '', 'challenge'],
  },
  {
    application: 'kerberos',
    port: 88,
    steps: [
      client(0, kerberos.request(10)),
      client(1000, kerberos.request(10)),
      server(2, kerberos.error(52)),
      client(1, kerberos.request(12)),
      client(100, kerberos.request(12, 2)),
      server(3, kerberos.ticket(13)),
    ],
    expected: ['AS success 1002', 'TGS timeout', 'TGS success 3'],
    statuses: ['continue KRB_ERR_RESPONSE_TOO_BIG', '', 'ok'],
  },
  {
    application: 'nfs',
    port: 2049,
    steps: [
      client(0, nfs.call(0x10001, 2, 6)),
      client(1, nfs.call(0x20001, 3, 7)),
      server(3, nfs.reply(0x20001, nfs.words(28))),
      client(696, nfs.call(0x10001, 2, 6)),
      server(4, nfs.reply(0x10001)),
    ],
    expected: ['READ success 704', 'WRITE server_error 3'],
    statuses: ['ok', 'server_error NFSERR_NOSPC'],
  },
  {
    application: 'ldap',
    port: 389,
    steps: [
      client(0, ldap.search(1)),
      client(400, ldap.search(1)),
      server(3, ldap.entry(1), ldap.result(ldap.DONE, 1)),
      client(1, ldap.search(2)),
    ],
    expected: ['search success 403', 'search timeout'],
    statuses: ['ok', ''],
  },
];

describe.each(DATAGRAMS)('$application over UDP', ({ application, port, steps, expected, statuses }) => {
  const stray = steps.find(({ from }) => from === 'server')!;

  test.each([
    ['its own port', port, 50_000],
    ['another port', ODD_PORT, 50_000],
    ['a port above that of the client', 50_000, 700],
  ])('on %s, also after a response', (_, serverPort, clientPort) => {
    for (const played of [steps, [stray, ...steps]]) {
      const { lines, results, transactions } = observe(overUdp(serverPort, played, clientPort));
      expect(lines).toEqual(expected);
      expect(results[0]).toMatchObject({ application, retries: 1 });
      expect(transactions[0].session.serverPort).toBe(serverPort);
    }
  });

  test('has its statuses', () => {
    expect(statusesOf(overUdp(port, steps))).toEqual(statuses);
  });

  test('is timed under a snap length', () => {
    const times = (lines: string[]) => lines.filter((line) => !line.includes('timeout')).length;
    expect(times(observe(snap(overUdp(port, steps), 128)).lines)).toBe(times(expected));
  });

  test('damaged or short datagrams make no parser throw, and leave no transaction running', () => {
    const damage = fc.tuple(fc.constantFrom(...steps), fc.nat(60), fc.nat(255), fc.nat(400));
    fc.assert(
      fc.property(fc.array(damage, { minLength: 30, maxLength: 30 }), (changes) => {
        const damaged = changes.map(([step, at, value, length]) => {
          const data = Buffer.from(step.data);
          data[at % data.length] = value;
          return { ...step, data: data.subarray(0, length) };
        });
        const { source } = observe(overUdp(port, damaged), { until: seconds(100) });
        expect(source.meter.protocols.transactions.size).toBe(0);
      }),
      fuzzOptions(17, 25),
    );
  });
});

test('a packet whose attributes do not fill it is not RADIUS', () => {
  const steps = [client(0, radius(1, 1, 'a', '\x01\x06bob')), client(0, radius(1, 2, 'a', '\x01\x00bob'))];
  expect(observe(overUdp(1812, steps)).lines).toEqual([]);
});
