import { hex, ms, Scenario, seconds, snap, type TcpConnection, tlsData } from '../../src/synthetic';
import { postgresql } from '../../src/synthetic/messages/postgresql';
import { redis } from '../../src/synthetic/messages/redis';
import { measure } from '../support/measure';
import { client, observe, play, server } from './scripts/script';
import { HANDSHAKE, TLS } from './scripts/tls';

const ASK = 'a question in some private protocol';
const ANSWER = 'the answer in that private protocol';
const HEADERS_ONLY = 54;

function linesOf(story: (connection: TcpConnection) => unknown, port = 7777) {
  const scenario = new Scenario();
  story(scenario.tcp({ port }));
  return observe(scenario).lines;
}

const turn = (connection: TcpConnection) => connection.send(ASK).after(ms(10)).reply(ANSWER).after(ms(50));

describe('plain turns', () => {
  test.each(['GE', 'hello', '\0\0\0'])('a first request as short as %j times out on time', (request) => {
    const outcomesAt = (port: number) => (time: number) => {
      const scenario = new Scenario();
      scenario.tcp({ port }).send(request);
      return measure(scenario, { until: seconds(time), finish: false, tables: [] }).results.map(
        ({ outcome }) => outcome,
      );
    };
    expect([29, 32].map(outcomesAt(1521))).toEqual([[], ['timeout']]);
    // Where the port does not promise an answer, the client gets time to show that it expects none.
    expect([149, 152].map(outcomesAt(7777))).toEqual([[], ['timeout']]);
  });

  test('a greeting is no response, and a turn lasts until the other side speaks', () => {
    const scenario = new Scenario();
    const connection = scenario.tcp({ port: 22 }).reply(ANSWER).after(ms(5));
    connection.send(ASK, { cuts: [9], gap: ms(2) }).after(ms(20));
    turn(connection.reply(ANSWER, { cuts: [9], gap: ms(3) }).after(ms(5))).close();
    for (const packets of [scenario, snap(scenario, HEADERS_ONLY)]) {
      const { lines, results } = observe(packets);
      expect(lines).toEqual(['success 20/25', 'success 10']);
      expect(results[0].application).toBe('ssh');
    }
  });

  test.each<[string, (connection: TcpConnection) => unknown, string]>([
    ['silence', () => {}, 'timeout'],
    ["the client's close", (c) => c.close(), 'abandoned'],
    ["the server's close", (c) => c.close('server'), 'abandoned'],
    ["the client's reset", (c) => c.reset(), 'abandoned'],
    ["the client's FIN and the server's reset", (c) => c.fin().after(ms(1)).reset('server'), 'abandoned'],
    ["the server's reset", (c) => c.after(ms(1)).reset('server'), 'aborted'],
    ['a client that gives up', (c) => c.after(ms(5000)).reset(), 'aborted'],
    [
      'a half-close and an answer',
      (c) => c.fin().after(ms(2000)).reply(ANSWER, { fin: true }),
      'success 2000',
    ],
  ])('a last word followed by %s', (_, ending, expected) => {
    expect(linesOf((connection) => ending(turn(connection).send(ASK)))).toEqual(['success 10', expected]);
  });

  test("nothing said after the server's FIN is a request", () => {
    expect(linesOf((connection) => turn(connection).fin('server').send(ASK))).toEqual(['success 10']);
  });

  test('a service that hangs times out once, and counts again when it answers', () => {
    const lines = linesOf((connection) => {
      for (let i = 0; i < 3; i++) connection.send(ASK).after(ms(40_000));
      turn(connection);
    }, 1521);
    expect(lines).toEqual(['timeout', 'success 10']);
  });

  test('a lost response gives up its request', () => {
    const lines = linesOf((c) => turn(c.send(ASK).after(ms(3)).reply(ANSWER, { lose: 'all' }).after(ms(3))));
    expect(lines).toEqual(['abandoned', 'success 10']);
  });
});

describe('silence', () => {
  const afterTls = (...records: number[]) => {
    const steps = [...HANDSHAKE, client(0, tlsData(80)), ...records.map((size) => server(1, tlsData(size)))];
    return observe(play({ port: 443, steps }).scenario).lines;
  };

  test('after TLS tickets is a timeout', () => {
    expect(afterTls(265, 265)).toEqual(['timeout']);
  });

  test('after what could have been a ticket shows that it was the response', () => {
    expect(afterTls(200)).toEqual(['success 1']);
  });

  test('is a timeout for a Redis command, unless that blocks by design', () => {
    expect(linesOf((c) => c.send(redis.command('GET', 'a')))).toEqual(['GET timeout']);
    expect(linesOf((c) => c.send(redis.command('BLPOP', 'a', '0')))).toEqual(['blocking abandoned']);
  });

  test("at a password prompt is not the server's", () => {
    const lines = linesOf((c) => c.send(postgresql.startup('app', 'shop')).reply('R\0\0\0\x08\0\0\0\x03'));
    expect(lines).toEqual(['login abandoned']);
  });
});

describe('TLS', () => {
  test('the server name can name the application', () => {
    const config = { applications: [{ name: 'shop', tls_names: ['*.example.com'] }] };
    const [transaction] = observe(play(TLS[0]).scenario, { config }).transactions;
    expect([transaction.application.name, transaction.hostName]).toEqual(['shop', 'shop.example.com']);
  });

  test.each([96, 200, 1500])('a snap length of %i keeps the times', (length) => {
    const { lines, handshakes } = observe(snap(play(TLS[0]).scenario, length));
    expect({ lines, handshakes }).toEqual({ lines: TLS[0].expected, handshakes: [7] });
  });

  test('a hole inside a record costs nothing', () => {
    const { scenario } = play(TLS[0], (_, index) => (index === 7 ? { cuts: [100, 200], lose: [1] } : {}));
    expect(observe(scenario).lines).toEqual(TLS[0].expected);
  });

  test.each([1, 2])('a lost flight %i of the handshake is no request or response', (lost) => {
    const { scenario } = play(TLS[0], (_, index) => (index === lost ? { lose: 'all' } : {}));
    expect(observe(scenario).lines.at(-1)).toBe('success 31');
    expect(observe(scenario).lines.filter((line) => !TLS[0].expected.includes(line))).toEqual([]);
  });
});

test('a database that the snap length cuts is measured by its turns', () => {
  const scenario = new Scenario();
  const connection = scenario.tcp({ port: 5432 }).send(postgresql.query('SELECT 1'));
  connection.after(ms(10)).reply(postgresql.rows(['x'.repeat(500)]));
  expect(observe(snap(scenario, 96)).results).toMatchObject([{ application: 'postgresql', time: ms(10) }]);
});

test('hellos that never end are let go, and the other connections are still read', () => {
  const scenario = new Scenario();
  const endless = Buffer.alloc(16_000).fill(hex('16 0301 4000 01'), 0, 6);
  for (let i = 0; i < 1100; i++) scenario.tcp({ port: 443, mss: endless.length }).send(endless);
  const connection = scenario.after(ms(100)).tcp({ port: 443, mss: 1000 });
  for (const { wait, from, data } of TLS[0].steps) connection.after(ms(wait)).write(from, data);
  const { source, lines } = observe(scenario, { config: {}, finish: false });
  const usage = () => source.usage().find(({ name }) => name === 'parser_bytes')!;
  expect(usage().evictions).toBeGreaterThan(0);
  expect(usage().size).toBeLessThanOrEqual(usage().capacity);
  expect(lines).toEqual(TLS[0].expected);
  source.finish();
  expect(usage().size).toBe(0);
});

test.each([
  ['220 Service ready', '331 Password?', 'ftp'],
  ['+OK Service ready', '+OK', 'tcp'],
])('on an unknown port, USER after "%s" and before "%s" is %s', (greeting, reply, application) => {
  const steps = [server(0, `${greeting}\r\n`), client(5, 'USER ann\r\n'), server(7, `${reply}\r\n`)];
  expect(observe(play({ port: 2121, steps }).scenario).results).toMatchObject([{ application, time: ms(7) }]);
});

test('a reset fails a SIP request at once, and is no timeout', () => {
  const request = 'OPTIONS sip:a SIP/2.0\r\nCall-ID: 1\r\nCSeq: 1 OPTIONS\r\n\r\n';
  const { scenario, connection } = play({ port: 5060, steps: [client(0, request)] });
  connection.after(ms(5)).reset('server');
  expect(observe(scenario).lines).toEqual(['OPTIONS aborted']);
});
