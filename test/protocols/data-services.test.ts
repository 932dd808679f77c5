import { deflateSync } from 'node:zlib';
import { Inflated, Inflater } from '../../src/protocols/parsing/inflater';
import { bytes, type Data, ms, Scenario, u16, zeros } from '../../src/synthetic';
import { testWithPeers } from '../support/peers';
import { tshark } from '../support/tshark';
import { AMQP } from './scripts/amqp';
import { DATA_SERVICES } from './scripts/data-services';
import { brokers, fetched, KAFKA, metadata } from './scripts/kafka';
import { binaryReply, binaryRequest, MEMCACHED } from './scripts/memcached';
import { MONGODB } from './scripts/mongodb';
import { MQTT } from './scripts/mqtt';
import { MSSQL } from './scripts/mssql';
import { compressedPacket, MYSQL } from './scripts/mysql';
import { POSTGRESQL } from './scripts/postgresql';
import { REDIS } from './scripts/redis';
import { client, observe, play, type Script, server } from './scripts/script';

const recordsOf = (script: Script) =>
  observe(play(script).scenario).transactions.toSorted((a, b) => a.serial - b.serial);
const named = (scripts: Script[], part: string) => scripts.find(({ name }) => name.includes(part))!;

test.each([
  [MSSQL[0], ['error 208', 'error 8134']],
  [MSSQL[1], ['cancelled']],
  [MONGODB[0], ['error 11000', 'error 59']],
  [MONGODB[3], ['error 13', 'error 50']],
  [KAFKA[0], ['error 19', 'retry', 'error 29']],
  [AMQP[0], ['miss']],
  [AMQP[1], ['error nack', 'error 406', 'error 404']],
  [MQTT[1], ['error 135', 'error 143', 'error 151']],
  [MEMCACHED[0], ['miss', 'error CLIENT_ERROR', 'not_stored']],
  [MEMCACHED[2], ['miss', 'error 6']],
  [MYSQL[0], ['error 1146', 'error 1146']],
  [named(POSTGRESQL, 'SQLSTATE'), ['error 42P01', 'error 22012']],
  [named(REDIS, 'cluster'), ['redirect', 'redirect', 'error CLUSTERDOWN']],
])('$name: the statuses other than ok, with their error codes', (script, expected) => {
  const statuses = recordsOf(script).map(({ status, errorCode }) => `${status} ${errorCode}`.trim());
  expect(statuses.filter((status) => status !== 'ok' && status !== '')).toEqual(expected);
});

test.each([
  [KAFKA[1], [902]],
  [MONGODB[1], []],
  [MONGODB[2], [904]],
])('$name: only a wait that nobody asked for is slow', (script, expected) => {
  const slow = recordsOf(script).filter(({ slowness }) => slowness);
  expect(slow.map(({ responseTime }) => responseTime / 1000)).toEqual(expected);
});

test('a Kafka request is not slow behind a fetch from before the capture', () => {
  const steps = [
    client(0, metadata(43)),
    server(500, fetched(42), brokers(43)),
    client(5, metadata(44)),
    server(501, brokers(44)),
  ];
  expect(recordsOf({ ...KAFKA[1], steps }).map(({ slowness }) => Boolean(slowness))).toEqual([false, true]);
});

test.each([...DATA_SERVICES.flat(), ...MYSQL].filter(({ midway }) => midway))(
  '$name, also where the ports suggest the other roles',
  ({ steps, application, expected }) => {
    const scenario = new Scenario();
    const connection = scenario
      .tcp({ port: 50_000, clientPort: 900, handshake: false, mss: 9000 })
      .ack('server');
    for (const { wait, from, data } of steps) connection.after(ms(wait)).write(from, data);
    const { lines, transactions } = observe(scenario);
    expect(transactions.map(({ session }) => `${session.protocol.name} ${session.serverPort}`)).toEqual(
      lines.map(() => `${application} 50000`),
    );
    // An MQTT publication may come from either end, so the roles are put right only at a ping.
    expect(lines).toEqual(application === 'mqtt' ? expected.slice(1) : expected);
  },
);

test.each(DATA_SERVICES.map(([script]) => script))(
  '$application finds the thread after any lost step',
  (script) => {
    const last = script.expected.at(-1);
    const earlier = script.steps.slice(1, script.steps.findLastIndex(({ from }) => from === 'server') - 3);
    for (const lost of earlier) {
      const { scenario } = play(script, (step) => (step === lost ? { lose: 'all' } : {}));
      expect([script.steps.indexOf(lost), observe(scenario).lines.at(-1)]).toEqual([
        script.steps.indexOf(lost),
        last,
      ]);
    }
  },
);

test.each(DATA_SERVICES.map(([script]) => script))(
  '$application: a server that never answers times out',
  (script) => {
    const steps = script.steps.slice(
      0,
      script.steps.findIndex(({ from }) => from === 'server'),
    );
    const { results } = observe(play({ ...script, steps }).scenario);
    expect(results).toMatchObject([{ application: script.application, outcome: 'timeout' }]);
  },
);

test.each([AMQP[0], MQTT[0], MEMCACHED[0], MEMCACHED[2]])('$name: a reset after the goodbye', (script) => {
  const { scenario, connection } = play(script);
  connection.after(ms(1)).reset('server');
  expect(observe(scenario).lines).toEqual(script.expected);
});

test.each([
  [0, 'connect abandoned'],
  [10_000, 'connect aborted'],
])('an MQTT client that says goodbye %i ms after asking: %s', (wait, line) => {
  const { scenario, connection } = play({ port: 1883, steps: [MQTT[0].steps[0], client(wait, [0xe0, 0])] });
  connection.after(ms(1)).reset('server');
  expect(observe(scenario).lines).toEqual([line]);
});

test.each([
  ['ZooKeeper', '\0\0\0\x11\0\0\0\x01\0\0\0\x04\0\0\0\x04/app\0'],
  ['Thrift', '\0\0\0\x11\x80\x01\0\x01\0\0\0\x04ping\0\0\0\x01\0'],
  ['Modbus', '\x01\x01\0\0\0\x06\x01\x03\0\0\0\x0a'],
  ['Cassandra', '\x04\0\0\x01\x05\0\0\0\0'],
  ['RDP', '\x03\0\0\x13\x0e\xe0\0\0\0\0\0\x01\0\x08\0\x03\0\0\0'],
  ['beanstalkd', 'delete 12\r\n'],
  ['HTTP in lower case', 'get /index.html\r\n'],
  ['a length and a type', '\x20\0\0\0\x07\0\0\0\0\0\0\0\x01\0\0\0 sixteen bytes..'],
])('%s is taken for none of these', (_, request) => {
  const { results } = observe(play({ port: 7777, steps: [client(0, request), server(5, 'fine')] }).scenario);
  expect(results.map(({ application }) => application)).toEqual(['tcp']);
});

test.each([11211, 7777])('memcached over UDP, on port %i', (port) => {
  const scenario = new Scenario();
  const flow = scenario.udp({ port });
  const frame = (id: number, data: Data, sequence = 0, total = 1) =>
    bytes(u16(id), u16(sequence), u16(total), u16(0), data);
  flow.send(frame(1, 'get a\r\n')).send(frame(2, 'get b\r\n')).send(frame(3, 'delete c noreply\r\n'));
  flow.after(ms(3)).reply(frame(2, 'END\r\n'));
  flow.after(ms(1)).reply(frame(1, 'VALUE a 0 2\r\nx', 0, 2));
  flow.after(ms(1)).reply(frame(1, 'y\r\nEND\r\n', 1, 2));
  flow.send(frame(4, binaryRequest(0x05, 'a', zeros(20))));
  flow.after(ms(6)).reply(frame(4, binaryReply(0x05, 6)));
  const { lines, anomalies } = observe(scenario);
  expect({ lines, anomalies }).toEqual({
    lines: ['get success 4/5', 'get success 3', 'incr server_error 6'],
    anomalies: {},
  });
});

describe('decompression', () => {
  const bomb = deflateSync(zeros(Inflated.Longest));

  test('gives no more than was declared', () => {
    expect(new Inflater().inflate(bomb, 1000)).toBeUndefined();
    expect(new Inflater().inflate(bomb, Inflated.Longest + 1)).toBeUndefined();
    expect(new Inflater().inflate(bomb, Inflated.Longest)).toHaveLength(Inflated.Longest);
  });

  test('stays in proportion to the traffic, and goes on for ordinary data', () => {
    const inflater = new Inflater();
    const inflated = Array.from({ length: 100 }, () => inflater.inflate(bomb, Inflated.Longest)?.length ?? 0);
    expect(inflated.reduce((a, b) => a + b)).toBeLessThanOrEqual(
      Inflated.Savings + 100 * Inflated.PerByte * bomb.length,
    );
    expect(inflater.inflate(deflateSync('SELECT 1'), 8)?.toString()).toBe('SELECT 1');
  });

  test('gives up a MySQL reply that is past the limit, and reads the next', () => {
    const script = named(MYSQL, 'compression');
    const steps = script.steps.with(4, server(11, compressedPacket(1, zeros(2 * Inflated.Longest), true)));
    const { lines, anomalies } = observe(play({ ...script, steps: steps.toSpliced(5, 1) }).scenario);
    expect({ lines, anomalies }).toEqual({
      lines: script.expected.with(1, 'query abandoned'),
      anomalies: { 'mysql over_limit': 1 },
    });
  });
});

testWithPeers(['tshark'], 'Wireshark reads the same errors in the scripts of TDS and Kafka', () => {
  const errorsOf = (script: Script, field: string) =>
    tshark(play(script).scenario, [field], { filter: `${field} > 0` }).map((row) => row[field]);
  expect(errorsOf(MSSQL[0], 'tds.error.number')).toEqual(['208', '8134']);
  expect(errorsOf(KAFKA[0], 'kafka.error').slice(0, 1)).toEqual(['19']);
});
