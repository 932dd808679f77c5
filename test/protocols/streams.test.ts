import fc from 'fast-check';
import { duplicate, Scenario, snap } from '../../src/synthetic';
import { fuzzOptions } from '../fuzz/runs';
import { DATA_SERVICES } from './scripts/data-services';
import { HTTP2 } from './scripts/http2';
import { KERBEROS } from './scripts/kerberos';
import { LDAP } from './scripts/ldap';
import { MYSQL } from './scripts/mysql';
import { NFS } from './scripts/nfs';
import { POSTGRESQL } from './scripts/postgresql';
import { SOCKS } from './scripts/proxies';
import { REDIS } from './scripts/redis';
import { observe, play, type Script } from './scripts/script';
import { SMB } from './scripts/smb';
import { FTP, SIP, SMTP } from './scripts/text';
import { TLS } from './scripts/tls';

const SCRIPTS = [...TLS, ...HTTP2, ...POSTGRESQL, ...MYSQL, ...REDIS, ...SMTP, ...FTP, ...SIP, ...SOCKS];
SCRIPTS.push(...SMB, ...NFS, ...LDAP, ...KERBEROS, ...DATA_SERVICES.flat());
const ODD_PORT = 7777;
const SEED = 20_261;
const anyScript = fc
  .constantFrom(...SCRIPTS.map(({ name }) => name))
  .map((name) => SCRIPTS.find((s) => s.name === name)!);

function closed(...args: Parameters<typeof play>) {
  const { scenario, connection } = play(...args);
  connection.acknowledged().close();
  return scenario;
}

function expectAsScripted(script: Script, packets: Parameters<typeof observe>[0]) {
  const { lines, results, handshakes, anomalies } = observe(packets);
  expect({ lines, handshakes, anomalies }).toEqual({
    lines: script.expected,
    handshakes: script.handshakes ?? [],
    anomalies: {},
  });
  expect(results.filter(({ application }) => application !== script.application)).toEqual([]);
}

test.each(SCRIPTS)('$name', (script) => {
  expectAsScripted(script, closed(script));
  expectAsScripted(
    script,
    closed(script, ({ data }) => ({ cuts: [...data.keys()].slice(0, 120) })),
  );
  expectAsScripted(script, duplicate(closed(script)));
  if (!script.needsPort) expectAsScripted(script, closed({ ...script, port: ODD_PORT }));
});

test('no result depends on where the segments are cut', () => {
  const cutLists = fc.array(fc.array(fc.nat(2000), { maxLength: 6 }), { minLength: 24, maxLength: 24 });
  fc.assert(
    fc.property(anyScript, cutLists, fc.boolean(), (script, lists, oddPort) => {
      const port = oddPort && !script.needsPort ? ODD_PORT : script.port;
      const cutUp = closed({ ...script, port }, ({ data }, index) => ({
        cuts: lists[index].map((cut) => cut % data.length),
      }));
      expectAsScripted(script, cutUp);
    }),
    { seed: SEED, numRuns: 150 },
  );
});

describe('after a lost segment', () => {
  /** Each plain script once for every step that can be lost, whole or in its first or second half. */
  const losses = SCRIPTS.filter(({ handshakes, midway }) => !handshakes && !midway).flatMap((script) =>
    script.steps.flatMap((_, lost) => [[0, 1], [0], [1]].map((lose) => ({ script, lost, lose }))),
  );

  test('no request is paired with the response to another, and none times out', () => {
    const responseTime = (line: string) => /\d+/.exec(line)?.[0] ?? line;
    const wrong = losses.flatMap(({ script, lost, lose }) => {
      const { lines } = observe(
        closed(script, ({ data }, index) => (index === lost ? { cuts: [data.length >> 1], lose } : {})),
      );
      const right = script.expected.map(responseTime);
      return lines
        .filter((line) => /timeout|^\S+ \S+ \d/.test(line) && !right.includes(responseTime(line)))
        .map((line) => `${script.name}, step ${lost} less ${lose}: ${line}`);
    });
    expect(wrong).toEqual([]);
  });

  test.each([
    [POSTGRESQL[0], 8],
    [MYSQL[0], 6],
    [REDIS[0], 3],
    [HTTP2[1], 3],
    [SMTP[0], 2],
    [FTP[0], 2],
    [SIP[0], 2],
    [TLS[0], 6],
    [SMB[0], 1],
    [NFS[0], 1],
    [LDAP[0], 3],
    [KERBEROS[0], 1],
  ])('$name finds the thread again', (script, lost) => {
    const { lines } = observe(closed(script, (_, index) => (index === lost ? { lose: 'all' } : {})));
    expect(lines).not.toEqual(script.expected);
    expect(lines.slice(-1)).toEqual(script.expected.slice(-1));
  });
});

test('damaged or cut bytes make no parser throw, and leave no transaction running', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(120), fc.nat(255)), { minLength: 1, maxLength: 8 });
  fc.assert(
    fc.property(anyScript, damage, fc.integer({ min: 54, max: 400 }), (script, changes, snapLength) => {
      const steps = script.steps.map((step) => ({ ...step, data: Buffer.from(step.data) }));
      for (const [step, at, value] of changes) {
        const { data } = steps[step % steps.length];
        data[at % data.length] = value;
      }
      const damaged = closed({ ...script, steps });
      for (const packets of [damaged, snap(damaged, snapLength)])
        expect(observe(packets).source.meter.protocols.transactions.size).toBe(0);
    }),
    fuzzOptions(SEED, 150),
  );
});

test('random bytes are taken for no protocol', () => {
  const scenario = new Scenario();
  let state = SEED;
  const noise = () =>
    Array.from({ length: 48 }, () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0) >>> 24);
  for (let i = 0; i < 2000; i++) {
    scenario.tcp({ port: ODD_PORT }).send(noise()).after(10).reply(noise());
    scenario.udp({ port: ODD_PORT }).send(noise()).reply(noise()).send(noise()).send(noise());
  }
  const { results, anomalies, media } = observe(scenario, { config: {} });
  expect(results.map(({ application }) => application)).toEqual(Array(2000).fill('tcp'));
  expect({ anomalies, media }).toEqual({ anomalies: {}, media: [] });
});
