import fc from 'fast-check';
import { KeyLogParser } from '../../src/capture/secrets/key-log';
import { http } from '../../src/protocols/http';
import { PARTS } from '../../src/records/account';
import {
  dnsOverTcp,
  dnsQuery,
  dnsResponse,
  duplicate,
  httpRequest,
  httpResponse,
  ms,
  Scenario,
  snap,
  u32,
} from '../../src/synthetic';
import { fuzzOptions } from '../fuzz/runs';
import { HTTP2 } from '../protocols/scripts/http2';
import { LDAP } from '../protocols/scripts/ldap';
import { MYSQL } from '../protocols/scripts/mysql';
import { POSTGRESQL } from '../protocols/scripts/postgresql';
import { REDIS } from '../protocols/scripts/redis';
import { client, observe, play, server, type Step } from '../protocols/scripts/script';
import { SMTP } from '../protocols/scripts/text';
import { feedSource } from '../support/feed';
import { measure } from '../support/measure';
import { describeWithPeers } from '../support/peers';
import {
  closed,
  decrypt,
  encrypt,
  FLIGHT_WAIT,
  SERVER_NAME,
  serverCertificate,
  TLS_12,
  withKeys,
} from './sessions';

const SEED = 8446;
const WEB: Step[] = [
  client(5, httpRequest('GET /private/page')),
  server(300, httpResponse(200, { body: 'x'.repeat(20_000) })),
  client(10, httpRequest('POST /order', { body: 'item' })),
  server(40, httpResponse(503)),
  client(10, httpRequest('GET /last')),
  server(70, httpResponse(200)),
];
const DECRYPTED = ['http GET success 300', 'http POST server_error 40', 'http GET success 70'];
/** With their places in `sessions`. */
const VERSIONS = [
  ['1.3', 0],
  ['1.2', 1],
] as const;
const BY_TURNS = ['tls success 300', 'tls success 40', 'tls success 70'];

const https = (steps: Step[], optionsOf?: Parameters<typeof closed>[1]) =>
  closed({ port: 443, steps }, optionsOf);

function expectDecrypted({ steps, keyLog }: { steps: Step[]; keyLog: string }) {
  const { named, counts, anomalies, handshakes } = decrypt(https(steps), withKeys(keyLog));
  expect({ named, counts, anomalies }).toEqual({ named: DECRYPTED, counts: { decrypted: 1 }, anomalies: {} });
  return handshakes;
}

describeWithPeers(['openssl'], 'TLS with keys', () => {
  let sessions: Awaited<ReturnType<typeof encrypt>>[];

  beforeAll(async () => {
    sessions = [await encrypt(WEB), await encrypt(WEB, { client: TLS_12 })];
  });

  test.each([
    ['TLS_AES_128_GCM_SHA256', 2],
    ['TLS_AES_256_GCM_SHA384', 2],
    ['TLS_CHACHA20_POLY1305_SHA256', 2],
    ['ECDHE-ECDSA-AES128-GCM-SHA256', 3],
    ['ECDHE-ECDSA-AES256-GCM-SHA384', 3],
    ['ECDHE-ECDSA-CHACHA20-POLY1305', 3],
  ])('%s is decrypted, also when resumed', async (ciphers, flights) => {
    const options = { ciphers, ...(flights === 3 && TLS_12) };
    const first = await encrypt(WEB, { client: options });
    const second = await encrypt(WEB, { client: { ...options, session: first.session } });
    expect(second.isResumed).toBe(true);
    expect(expectDecrypted(first)).toEqual([flights * FLIGHT_WAIT]);
    expect(expectDecrypted(second)).toEqual([2 * FLIGHT_WAIT]);
  });

  test('a HelloRetryRequest adds a round trip', async () => {
    const session = await encrypt(WEB, {
      client: { ecdhCurve: 'X25519:P-256' },
      server: { ecdhCurve: 'P-256' },
    });
    expect(session.opening[1].data.toString('hex', 11, 15)).toBe('cf21ad74');
    expect(expectDecrypted(session)).toEqual([4 * FLIGHT_WAIT]);
  });

  test('a client certificate is no request', async () => {
    const { key, cert } = await serverCertificate();
    const session = await encrypt(WEB, { client: { key, cert }, server: { requestCert: true, ca: cert } });
    expect(expectDecrypted(session)).toHaveLength(1);
  });

  test('the traffic secrets are enough', () => {
    const [{ steps, keyLog }] = sessions;
    expect(expectDecrypted({ steps, keyLog: keyLog.replace(/^.*HANDSHAKE.*\n/gm, '') })).toHaveLength(1);
  });

  test.each([HTTP2[0], HTTP2[1], POSTGRESQL[0], MYSQL[0], REDIS[0], SMTP[0], LDAP[0]])(
    '$name, inside',
    async (script) => {
      const { steps, keyLog } = await encrypt(script.steps);
      const { named } = decrypt(closed({ port: 7777, steps }), withKeys(keyLog));
      expect(named).toEqual(script.expected.map((line) => `${script.application} ${line}`));
    },
  );

  test('what nobody recognises is counted by turns', async () => {
    const { steps, keyLog } = await encrypt([
      client(5, 'ab'),
      server(9, 'cd'),
      client(5, 'e'),
      server(7, 'f'),
    ]);
    expect(decrypt(https(steps), withKeys(keyLog)).named).toEqual(['tls success 9', 'tls success 7']);
  });

  test('a request in several records is recognised', async () => {
    const [request, response] = WEB;
    const parts = [client(5, request.data.subarray(0, 2)), client(0, request.data.subarray(2))];
    const { steps, keyLog } = await encrypt([...parts, response]);
    expect(decrypt(https(steps), withKeys(keyLog)).named).toEqual([DECRYPTED[0]]);
  });

  test('a WebSocket has no turns, and an unanswered request times out', async () => {
    const upgrade = httpResponse(101, { headers: { Upgrade: 'websocket' } });
    const socket = await encrypt([WEB[0], server(3, upgrade), client(5, [0x81, 0]), server(900, [0x81, 0])]);
    expect(decrypt(https(socket.steps), withKeys(socket.keyLog)).named).toEqual(['http GET success 3']);
    const { steps, keyLog } = await encrypt([WEB[0]]);
    expect(decrypt(play({ port: 443, steps }).scenario, withKeys(keyLog)).named).toEqual([
      'http GET timeout',
    ]);
  });

  describe('a protocol that starts TLS goes on inside it', () => {
    async function started(port: number, before: Step[], inside: Step[]) {
      const { steps, keyLog } = await encrypt(inside);
      return decrypt(closed({ port, steps: [...before, ...steps] }), withKeys(keyLog)).lines;
    }

    test('PostgreSQL', async () => {
      const request = [client(1, u32(8), u32(80_877_103)), server(1, 'S')];
      expect(await started(5432, request, POSTGRESQL[0].steps)).toEqual(POSTGRESQL[0].expected);
    });

    test('MySQL', async () => {
      const [greeting, ...rest] = MYSQL[0].steps;
      const request = client(1, [32, 0, 0, 1], [0, 8, 0, 0], Buffer.alloc(28));
      expect(await started(3306, [greeting, request], rest)).toEqual(MYSQL[0].expected);
    });

    test('SMTP', async () => {
      const before = [server(1, '220 a ESMTP\r\n'), client(1, 'STARTTLS\r\n'), server(2, '220 go\r\n')];
      const inside = [client(1, 'MAIL FROM:<a@b>\r\n'), server(8, '550 no\r\n')];
      expect(await started(25, before, inside)).toEqual(['STARTTLS success 2', 'MAIL server_error 8']);
    });
  });

  test.each(VERSIONS)('%s: octets are those on the wire', (_, version) => {
    const { steps, opening, keyLog } = sessions[version];
    const { transactions } = decrypt(https(steps), withKeys(keyLog));
    const onWire = ({ data }: Step) => data.length + Math.ceil(data.length / 9000) * (14 + 20 + 20 + 4);
    expect(transactions.flatMap((each) => [each.requestOctets, each.responseOctets])).toEqual(
      steps.slice(opening.length).map(onWire),
    );
  });

  test.each(VERSIONS)(
    '%s: a pause inside a record is a stall, and the handshake is in the account',
    (_, version) => {
      const { steps, opening, keyLog } = sessions[version];
      const [request, { data: response }] = steps.slice(opening.length);
      const { scenario, connection } = play({ port: 443, steps: [...opening, request] });
      connection.acknowledged().after(ms(299)).reply(response.subarray(0, 1000));
      connection.acknowledged().after(ms(698)).reply(response.subarray(1000)).acknowledged().close();
      const { named, transactions } = decrypt(scenario, withKeys(keyLog));
      const [{ account, slowness }] = transactions;
      const part = (name: string) => PARTS.findIndex(({ party, reason }) => `${party} ${reason}` === name);
      expect(named).toEqual(['http GET success 300/1000']);
      expect(slowness?.reason).toBe(part('server stall'));
      expect(account![part('server stall')] / 1000).toBeCloseTo(700, -1);
      // The request's 299 ms, and 1 ms for each of the two flights before which the server was waited for.
      expect(account![part('server processing')]).toBe(ms(version === 0 ? 300 : 301));
    },
  );

  test('the server name names the application, and nothing from inside is passed on to be shown', async () => {
    const headers = { Host: 'hidden.test', traceparent: `00-${'ab'.repeat(16)}-${'cd'.repeat(8)}-01` };
    const { steps, keyLog } = await encrypt([client(5, httpRequest('GET /poll/7', { headers })), WEB[1]]);
    const { transactions } = decrypt(
      https(steps),
      withKeys(keyLog, {
        applications: [{ name: 'shop', tls_names: [SERVER_NAME] }],
        diagnosis: { requested_waits: [{ path: '/poll' }] },
      }),
    );
    expect(transactions).toMatchObject([
      {
        application: { name: 'shop' },
        session: { protocol: { name: 'http' } },
        hostName: SERVER_NAME,
        target: '',
        traceId: '',
        slowness: undefined,
      },
    ]);
  });

  test('the authority and the path of HTTP/2 are not passed on either', async () => {
    const { steps, keyLog } = await encrypt(HTTP2[0].steps);
    const shown = ({ transactions }: ReturnType<typeof observe>) =>
      new Set(transactions.flatMap(({ hostName, target }) => [hostName, target]));
    expect(shown(observe(closed(HTTP2[0]))).size).toBeGreaterThan(1);
    expect(shown(decrypt(https(steps), withKeys(keyLog)))).toEqual(new Set([SERVER_NAME, '']));
  });

  test('a decrypted DNS answer names no address', async () => {
    const plain = [client(5, dnsOverTcp(dnsQuery())), server(9, dnsOverTcp(dnsResponse()))];
    const { steps, keyLog } = await encrypt(plain);
    const nameResolved = jest.fn();
    class Listener {
      nameResolved = nameResolved;
    }
    const options = { config: withKeys(keyLog), tables: [Listener] };
    expect(observe(closed({ port: 853, steps }), options).lines).toEqual(['A success 9']);
    expect(nameResolved).not.toHaveBeenCalled();
    observe(closed({ port: 53, steps: plain }), options);
    expect(nameResolved).toHaveBeenCalled();
  });

  test("a parser's error does not quote the plain text", () => {
    const [{ steps, keyLog }] = sessions;
    const open = jest.spyOn(http.stream!, 'open').mockImplementation(() => {
      throw new RangeError('GET /private/page');
    });
    expect(() => decrypt(https(steps), withKeys(keyLog))).toThrow(/^RangeError in decrypted http$/);
    open.mockRestore();
  });

  test.each(VERSIONS)(
    '%s: secrets may come after the handshake, as a block in mid-capture does',
    (_, version) => {
      const { steps, opening, keyLog } = sessions[version];
      // The server's tickets are already sealed with its traffic secret.
      const handshake = [...play({ port: 443, steps: opening.slice(0, version === 0 ? 3 : 4) }).scenario];
      const measured = measure(handshake, {
        config: { flows: { max_flows: 64 } },
        tables: [],
        finish: false,
      });
      new KeyLogParser(measured.source.meter).write(Buffer.from(keyLog));
      feedSource([...https(steps)].slice(handshake.length), measured.source);
      expect(measured.results.map(({ code }) => code)).toEqual([200, 503, 200]);
    },
  );

  describe('falls back to encrypted turns', () => {
    test.each(VERSIONS)('%s: without its key, or with a wrong one', (_, version) => {
      const { steps, keyLog } = sessions[version];
      const wrong = keyLog.replace(/\w{8}$/gm, '00000000');
      expect(decrypt(https(steps), withKeys(''))).toMatchObject({ named: BY_TURNS, counts: { no_key: 1 } });
      expect(decrypt(https(steps), withKeys(wrong))).toMatchObject({
        named: BY_TURNS,
        counts: { wrong_key: 1 },
      });
    });

    test('with a cipher that is not supported', async () => {
      const { steps, keyLog } = await encrypt(WEB, {
        client: { ...TLS_12, ciphers: 'ECDHE-ECDSA-AES128-SHA' },
      });
      const { named, counts } = decrypt(https(steps), withKeys(keyLog));
      expect({ named, counts }).toEqual({ named: BY_TURNS, counts: { unsupported_cipher: 1 } });
    });

    test.each(VERSIONS)('%s: after a lost record, or one that the snap length cut', (_, version) => {
      const { steps, opening, keyLog } = sessions[version];
      const lossy = https(steps, (_, at) => (at === opening.length + 3 ? { lose: 'all' } : {}));
      const { named, counts } = decrypt(lossy, withKeys(keyLog));
      expect(named).toEqual([DECRYPTED[0], 'http POST abandoned', BY_TURNS[2]]);
      expect(counts).toEqual({ decrypted: 1, lost_record: 1 });
      const cut = decrypt(snap(https(steps), 4000), withKeys(keyLog));
      expect(cut.named).toEqual(['http GET abandoned', ...BY_TURNS.slice(1)]);
    });

    test('when its handshake was not seen', () => {
      const [{ steps, opening, keyLog }] = sessions;
      const { scenario } = play({ port: 443, steps: steps.slice(opening.length), midway: true });
      expect(decrypt(scenario, withKeys(keyLog))).toMatchObject({
        named: BY_TURNS,
        counts: { lost_record: 1 },
      });
    });

    test('without any keys, and is then not counted', () => {
      expect(observe(https(sessions[0].steps)).source.meterCounts.decryptions).toBeUndefined();
    });
  });

  test.each(VERSIONS)('%s: no result depends on where the segments are cut', (_, version) => {
    const { steps, keyLog } = sessions[version];
    const config = withKeys(keyLog);
    const byteByByte = https(steps, ({ data }) => ({ cuts: [...data.keys()].slice(0, 400) }));
    expect(decrypt(byteByByte, config).named).toEqual(DECRYPTED);
    expect(decrypt(duplicate(https(steps)), config).named).toEqual(DECRYPTED);
    const cutLists = fc.array(fc.array(fc.integer({ min: -30, max: 17_000 }), { maxLength: 6 }), {
      minLength: steps.length,
      maxLength: steps.length,
    });
    fc.assert(
      fc.property(cutLists, (lists) => {
        const cutUp = https(steps, ({ data: { length } }, at) => ({
          cuts: lists[at].map((cut) => (cut + 30 * length) % length),
        }));
        expect(decrypt(cutUp, config).named).toEqual(DECRYPTED);
      }),
      fuzzOptions(SEED, 40),
    );
  });

  test.each(VERSIONS)('%s: damage makes nothing throw, and leaves nothing behind', (_, version) => {
    const config = withKeys(sessions[version].keyLog);
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(200), fc.nat(255)), { maxLength: 3 });
    fc.assert(
      fc.property(damage, fc.nat(30), (changes, lost) => {
        const steps = sessions[version].steps.map((step) => ({ ...step, data: Buffer.from(step.data) }));
        for (const [step, at, value] of changes) {
          const { data } = steps[step % steps.length];
          data[at % data.length] = value;
        }
        const packets = https(steps, (_, at) => ({ cuts: [3, 40], lose: at === lost ? [lost % 3] : [] }));
        const { usage } = decrypt(packets, config).source.meterCounts;
        const kept = usage.filter(({ name }) => /parser_bytes|pending_transactions/.test(name));
        expect(kept.filter(({ size }) => size > 0)).toEqual([]);
      }),
      fuzzOptions(SEED, 80),
    );
  });

  test('unfinished records are bounded, and the connections that lose theirs fall back', () => {
    const [{ steps, opening, keyLog }] = sessions;
    const [request, { data: response }] = steps.slice(opening.length);
    const scenario = new Scenario();
    for (let count = 0; count < 1200; count++) {
      const connection = scenario.tcp({ port: 443, mss: 30_000 });
      for (const { from, data } of [...opening, request]) connection.after(ms(1)).write(from, data);
      connection.reply(response, { cuts: [100], gap: ms(20_000) });
    }
    const { counts } = decrypt(scenario, withKeys(keyLog, { flows: { max_flows: 2048 } }));
    expect(counts.decrypted).toBe(1200);
    // 16 MiB hold fewer than a thousand full records.
    expect(counts.lost_record).toBeGreaterThan(200);
    expect(counts.lost_record).toBeLessThan(400);
  });

  test('the oldest secrets make room', () => {
    const [old, recent] = sessions;
    const config = withKeys(old.keyLog + recent.keyLog);
    Object.assign(config.tls, { max_handshakes: 1 });
    expect(decrypt(https(old.steps), config).named).toEqual(BY_TURNS);
    const { named, source } = decrypt(https(recent.steps), config);
    expect(named).toEqual(DECRYPTED);
    expect(source.usage()).toContainEqual(
      expect.objectContaining({ name: 'tls_handshakes', size: 1, evictions: 1 }),
    );
  });
});
