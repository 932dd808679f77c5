import { ms, Random, Scenario, seconds, type TcpConnection, tlsData } from '../../src/synthetic';
import { measure } from '../support/measure';
import { HANDSHAKE } from './scripts/tls';

const UNKNOWN_PORT = 7700;
const random = new Random(16);
/** Bytes that no protocol claims. */
const opaque = (length: number) => random.bytes(length).fill(0xf7, 0, 2);
const repeat = (count: number, step: (index: number) => unknown) => [...Array(count).keys()].forEach(step);

/** What an operator would be alarmed by, and how many requests were answered. */
function verdicts(
  story: (connection: TcpConnection) => unknown,
  options: Parameters<Scenario['tcp']>[0] = {},
) {
  const scenario = new Scenario();
  story(scenario.tcp({ port: UNKNOWN_PORT, ...options }));
  const { transactions, results } = measure(scenario, { until: seconds(2000), tables: [] });
  return {
    slow: transactions.filter(({ slowness }) => slowness).length,
    failed: results
      .map(({ outcome }) => outcome)
      .filter((outcome) => !['success', 'abandoned'].includes(outcome)),
    answered: results.filter(({ outcome }) => outcome === 'success'),
  };
}

const HEALTHY = { slow: 0, failed: [] };
const turn = (c: TcpConnection, wait = ms(5), size = 300) =>
  c.send(opaque(size)).after(wait).reply(opaque(700)).acknowledged();

describe('on a port that says nothing', () => {
  test.each([
    [60, 60, 42],
    [10, 10, 7],
    [30, 45, 3],
    [5, 5, 0.4],
  ])('heartbeats every %i and %i s, %d s apart, are healthy', (clientPeriod, serverPeriod, offset) => {
    const beats = [...Array(10).keys()].flatMap((i) => [
      { from: 'client' as const, time: clientPeriod * (i + 1) },
      { from: 'server' as const, time: serverPeriod * (i + 1) + offset },
    ]);
    const story = (c: TcpConnection) => {
      turn(c);
      for (const { from, time } of beats.sort((a, b) => a.time - b.time))
        c.at(seconds(time)).write(from, opaque(19)).acknowledged();
    };
    expect(verdicts(story)).toMatchObject(HEALTHY);
  });

  test('heartbeats of the client alone are healthy, and a request that hangs among them is not', () => {
    const idle = (c: TcpConnection) => {
      repeat(3, () => turn(c.after(ms(50))));
      repeat(4, () => c.after(seconds(60)).send(opaque(4)).acknowledged());
      return turn(c.after(seconds(40)));
    };
    expect(verdicts(idle)).toMatchObject(HEALTHY);
    expect(verdicts((c) => idle(c).after(seconds(1)).send(opaque(300))).failed).toEqual(['timeout']);
  });

  test.each([0.7, 8, 45])('pushes every %d s that the client acknowledges are healthy', (period) => {
    const story = (c: TcpConnection) => {
      turn(c);
      repeat(12, () =>
        c.after(seconds(period)).reply(opaque(3000)).after(ms(3)).send(opaque(36)).acknowledged(),
      );
    };
    expect(verdicts(story)).toMatchObject({ failed: [] });
    expect(verdicts(story).answered.length).toBeLessThanOrEqual(1);
  });

  test.each([2, 50, 120])('a feed with a line every %i s is healthy', (period) => {
    const feed = (c: TcpConnection) =>
      repeat(6, () => c.send(opaque(250)).acknowledged().after(seconds(period)));
    expect(verdicts(feed)).toMatchObject(HEALTHY);
    expect(verdicts((c) => [feed(c), c.close()])).toMatchObject(HEALTHY);
  });

  test('a feed inside TLS is healthy', () => {
    const story = (c: TcpConnection) => {
      for (const { wait, from, data } of HANDSHAKE) c.after(ms(wait)).write(from, data);
      repeat(4, () => c.send(tlsData(250)).acknowledged().after(seconds(50)));
    };
    expect(verdicts(story)).toMatchObject(HEALTHY);
  });

  test('a goodbye that is met with a reset is no failure, but a request is', () => {
    const endedBy = (size: number) =>
      verdicts((c) => turn(c).send(opaque(size)).after(ms(1)).reset('server')).failed;
    expect([endedBy(7), endedBy(300)]).toEqual([[], ['aborted']]);
  });

  test.each([
    ['that waits between requests', seconds(3), 300],
    ['that asks again at once', ms(1), 300],
    ['with short requests', seconds(3), 12],
  ])('a slow service still shows, to a client %s', (_, pause, size) => {
    expect(verdicts((c) => repeat(10, () => turn(c.after(pause), ms(1500), size))).slow).toBe(10);
  });

  test.each<[string, (c: TcpConnection) => unknown]>([
    ['its first request', (c) => c.send(opaque(300))],
    ['its first request, until the client leaves', (c) => c.send(opaque(300)).after(seconds(45)).close()],
    ['a later one', (c) => turn(turn(c)).send(opaque(300))],
    ['a later, short one', (c) => turn(turn(c)).send(opaque(8))],
  ])('a service that hangs on %s times out', (_, story) => {
    expect(verdicts(story).failed).toEqual(['timeout']);
  });
});

test.each([22, 179, 514, 8883])('on port %i, one message that goes unanswered is no timeout', (port) => {
  const { answered, ...alarms } = verdicts((c) => turn(turn(c), seconds(2)).after(ms(50)).send(opaque(300)), {
    port,
  });
  expect(alarms).toEqual(HEALTHY);
  expect(answered).toMatchObject([{ time: ms(5) }]);
});

describe('joined midway, with a server whose port is the higher', () => {
  const misleading = { handshake: false, port: 50_010, clientPort: 21_000, server: '10.0.0.2' };

  test.each(['request', 'response'])('the roles follow who breaks the silences, from a %s on', (first) => {
    const story = (c: TcpConnection) => {
      if (first === 'response') c.reply(opaque(700));
      repeat(10, () => turn(c.after(seconds(2)), ms(6)));
    };
    const { answered, ...alarms } = verdicts(story, misleading);
    expect(alarms).toEqual(HEALTHY);
    expect(answered.slice(-8)).toMatchObject(Array(8).fill({ server: '10.0.0.2', time: ms(6) }));
  });

  test('so they do inside TLS', () => {
    const story = (c: TcpConnection) =>
      repeat(10, () => c.after(seconds(2)).send(tlsData(300)).after(ms(6)).reply(tlsData(3000)));
    expect(verdicts(story, misleading).answered.at(-1)).toMatchObject({ application: 'tls', time: ms(6) });
  });

  test('a response that is followed by silence is no timeout', () => {
    expect(verdicts((c) => turn(c), misleading)).toMatchObject(HEALTHY);
  });
});

test('joined midway, a server that the ports name rightly stays the server when it turns slow', () => {
  const story = (c: TcpConnection) => {
    repeat(3, () => turn(c.after(seconds(1))));
    repeat(4, () => turn(c, seconds(2)));
  };
  expect(verdicts(story, { handshake: false }).slow).toBeGreaterThanOrEqual(2);
});
