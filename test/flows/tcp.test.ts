import { TcpEvent } from '../../src/records/events';
import * as traffic from '../../src/synthetic';
import {
  httpRequest,
  httpResponse,
  ms,
  Scenario,
  seconds,
  type TcpConnection,
  TcpFlag,
} from '../../src/synthetic';
import { measure, resultsOf } from '../support/measure';

const LATER = { until: seconds(120) };
const get = (conn: TcpConnection, wait: number) => conn.request().after(ms(wait)).respond().acknowledged();
const answeredIn = (wait: number) => ({ outcome: 'success', server: '10.0.1.1', time: ms(wait), retries: 0 });
const eventsOf = (s: traffic.Packets) => measure(s, LATER).tcpEvents;

describe('a capture that starts mid-connection', () => {
  const unusualPorts = { handshake: false, port: 50_000, clientPort: 2000 };

  test('finds the server by content, whatever the ports suggest', () => {
    const s = new Scenario();
    get(s.tcp(unusualPorts), 5);
    expect(resultsOf(s)).toMatchObject([answeredIn(5)]);
  });

  test.each([
    ['a response', httpResponse(200)],
    ['the rest of a body', Buffer.alloc(5000, 'text ')],
  ])('pairs nothing with %s', (_, tail) => {
    const s = new Scenario();
    get(s.tcp(unusualPorts).reply(tail).acknowledged().after(ms(50)), 5);
    expect(resultsOf(s, LATER).filter(({ outcome }) => outcome !== 'abandoned')).toMatchObject([
      answeredIn(5),
    ]);
  });

  test('takes a keep-alive for no request', () => {
    const s = new Scenario();
    get(s.tcp({ handshake: false }).keepAlive().after(ms(1)).ack('server').after(seconds(40)), 5);
    expect(resultsOf(s, LATER)).toMatchObject([answeredIn(5)]);
  });

  test('estimates the round trips from acknowledgements', () => {
    const s = new Scenario();
    const conn = s.tcp({ handshake: false, clientRtt: ms(30), serverRtt: ms(4) });
    get(conn.request().acknowledged().after(ms(50)).respond().acknowledged(), 50);
    expect(measure(s).transactions[1].roundTrips).toEqual({ client: ms(30), server: ms(4) });
  });
});

test('round trips run from the last sending of the SYN and of the SYN-ACK', () => {
  const s = new Scenario();
  const conn = s.tcp({ handshake: false, clientRtt: ms(30) });
  conn.syn().after(seconds(1)).syn().after(ms(4)).synAck();
  get(conn.after(seconds(1)).synAck().after(ms(30)).ack('client'), 50);
  expect(measure(s).transactions[0].roundTrips).toEqual({ client: ms(30), server: ms(4) });
});

test.each([2 ** 32 - 10, 2 ** 32 - 1, 2 ** 31 - 10])(
  'sequence numbers may wrap from %i',
  (initialSequence) => {
    const s = new Scenario();
    get(get(s.tcp({ initialSequence, mss: 8 }), 5), 6).close();
    expect(resultsOf(s)).toMatchObject([answeredIn(5), answeredIn(6)]);
    expect(eventsOf(s)).toEqual([]);
  },
);

test('a request may ride on the SYN', () => {
  const s = new Scenario();
  const payload = httpRequest();
  const conn = s.tcp({ handshake: false, initialSequence: 100 });
  conn.segment('client', { flags: TcpFlag.Syn, sequence: 100, payload }).next.client += payload.length;
  conn.after(ms(1)).synAck().after(ms(4)).respond().acknowledged();
  expect(resultsOf(s)).toMatchObject([answeredIn(5)]);
});

describe('ports used again', () => {
  test.each<[string, (conn: TcpConnection) => TcpConnection]>([
    ['a close', (conn) => conn.close()],
    ['a reset', (conn) => conn.reset()],
    ['an end that was not captured', (conn) => conn],
  ])('after %s start a new connection', (_, end) => {
    const s = new Scenario();
    for (const [wait, initialSequence] of [
      [5, 9_000_000],
      [6, 1000],
      [7, 20_000_000],
    ]) {
      s.at(end(get(s.tcp({ clientPort: 4000, initialSequence }), wait)).now + ms(100));
    }
    expect(resultsOf(s)).toMatchObject([5, 6, 7].map(answeredIn));
  });

  test('start a new connection after a pause, even with the same sequence numbers', () => {
    const s = new Scenario();
    for (const wait of [5, 6, 7])
      get(s.tcp({ clientPort: 4000, initialSequence: 1, at: seconds(wait) }), wait);
    expect(resultsOf(s)).toMatchObject([5, 6, 7].map(answeredIn));
  });

  test.each([5e8, -5e8])('may first draw an ACK from the old connection, %i bytes off', (offset) => {
    const s = new Scenario();
    const conn = s.tcp({ handshake: false }).syn().after(ms(1));
    const stale = conn.next.client + offset;
    conn.segment('server', { sequence: 12_345, acknowledgement: stale }).after(ms(2));
    get(conn.segment('client', { flags: TcpFlag.Rst, sequence: stale }).after(ms(20)).handshake(), 5);
    expect(resultsOf(s, LATER)).toMatchObject([answeredIn(5)]);
    expect(eventsOf(s).map(({ event }) => event)).toEqual([TcpEvent.Retransmission]);
  });

  test('do not let the new connection answer the old request', () => {
    const s = new Scenario();
    s.tcp({ clientPort: 4000 }).request();
    get(s.tcp({ clientPort: 4000, initialSequence: 77, at: seconds(1) }), 5);
    expect(resultsOf(s, LATER)).toMatchObject([{ time: undefined }, answeredIn(5)]);
  });
});

describe('repeats', () => {
  test('of a request are one retry each, and time runs from the first', () => {
    const s = new Scenario();
    s.tcp().request('PUT /', { body: 4000 }).after(ms(200)).retransmit().after(ms(5)).respond();
    expect(resultsOf(s)).toMatchObject([{ time: ms(205), retries: 1 }]);
  });

  test('of a response, even cut differently, are no second response', () => {
    const s = new Scenario();
    const conn = s.tcp().request().after(ms(5));
    const [sequence, payload] = [conn.next.server, httpResponse(200, { body: 100 })];
    conn.reply(payload.subarray(0, 60)).after(ms(200)).segment('server', { sequence, payload });
    conn.next.server = sequence + payload.length;
    get(conn.after(ms(400)).segment('server', { sequence, payload }).acknowledged(), 6);
    expect(resultsOf(s)).toMatchObject([{ ...answeredIn(5), span: ms(205) }, answeredIn(6)]);
    expect(eventsOf(s).map(({ event }) => event)).toEqual([TcpEvent.Retransmission, TcpEvent.Retransmission]);
  });

  test.each([0, 1] as const)('are not what keep-alives of %i bytes are', (length) => {
    const s = new Scenario();
    const conn = s.tcp().request().acknowledged();
    conn.after(seconds(10)).keepAlive('client', length).after(ms(1)).ack('server').after(ms(998)).respond();
    expect(resultsOf(s)).toMatchObject([answeredIn(11_000)]);
    expect(eventsOf(s)).toEqual([]);
  });

  test('are not what a keep-alive is whose acknowledgements were not captured', () => {
    const s = new Scenario();
    s.tcp().request().after(seconds(10)).keepAlive('client', 1).after(seconds(1)).respond();
    expect(resultsOf(s)).toMatchObject([{ time: seconds(11), retries: 0 }]);
  });
});

describe('out of order', () => {
  test('a segment lost before the probe and sent again completes its message', () => {
    const s = new Scenario();
    const conn = s
      .tcp()
      .request()
      .after(ms(5))
      .respond(200, { body: 4000, lose: [1] });
    conn.after(ms(200)).retransmit('server', [1]);
    expect(resultsOf(s)).toMatchObject([{ ...answeredIn(5), span: ms(205) }]);
  });

  test('an ACK seen before its data reports no unseen bytes', () => {
    const s = new Scenario();
    s.tcp().request().acknowledged().after(ms(5)).respond();
    const swapped = traffic.reorder(s, [3]);
    expect(resultsOf(swapped)).toMatchObject([answeredIn(5)]);
    expect(eventsOf(swapped)).toEqual([]);
  });

  test('a response seen before its request takes no time', () => {
    const s = new Scenario();
    get(get(s.tcp(), 0.05), 6);
    expect(resultsOf(traffic.reorder(s, [3]))).toMatchObject([answeredIn(0), answeredIn(6)]);
  });

  test('a reset far outside the window ends nothing', () => {
    const s = new Scenario();
    const conn = s.tcp().request().after(ms(1));
    conn.segment('server', { flags: TcpFlag.Rst, sequence: conn.next.server + 2 ** 31 - 5 });
    conn.after(ms(4)).respond();
    expect(resultsOf(s)).toMatchObject([answeredIn(5)]);
  });
});

test('bytes acknowledged but never seen are counted, and a hole inside a body costs no transaction', () => {
  const s = new Scenario();
  get(
    s
      .tcp({ mss: 1000 })
      .request()
      .after(ms(5))
      .respond(200, { body: 4000, lose: [1, 2] })
      .acknowledged(),
    6,
  );
  expect(resultsOf(s)).toMatchObject([answeredIn(5), answeredIn(6)]);
  expect(eventsOf(s)).toEqual([{ event: TcpEvent.UnseenBytes, amount: 2000, fromClient: false }]);
});

test('measuring resumes after the probe has missed a gigabyte of a download', () => {
  const s = new Scenario();
  const conn = s
    .tcp()
    .request()
    .after(ms(5))
    .respond(200, { headers: { 'Content-Length': 1e9 + 3 } });
  conn.next.server += 1e9;
  get(conn.after(seconds(1)).ack('client').reply('end').acknowledged(), 6);
  expect(resultsOf(s)).toMatchObject([answeredIn(5), answeredIn(6)]);
  expect(eventsOf(s)).toEqual([{ event: TcpEvent.UnseenBytes, amount: 1e9, fromClient: false }]);
});

test.each(['client', 'server'] as const)('a capture of the %s alone blames nobody', (side) => {
  const s = new Scenario();
  get(get(s.tcp(), 5), 6).close();
  expect(resultsOf(traffic.oneWay(s, side), LATER).filter(({ outcome }) => outcome !== 'abandoned')).toEqual(
    [],
  );
});

test('a refused and an unanswered connection each fail once', () => {
  const s = new Scenario();
  s.tcp({ handshake: false }).refused();
  s.tcp({ handshake: false }).unanswered(7);
  expect(resultsOf(s, { until: seconds(300) })).toMatchObject([
    { application: 'http', outcome: 'refused' },
    { application: 'http', outcome: 'unanswered' },
  ]);
});

test('a zero window and a reset are put down to their sender', () => {
  const s = new Scenario();
  get(s.tcp(), 5).zeroWindow('client').after(ms(50)).ack('client').reset('server');
  expect(eventsOf(s)).toMatchObject([
    { event: TcpEvent.ZeroWindow, fromClient: true },
    { event: TcpEvent.Reset, fromClient: false },
  ]);
});

test.each([54, 68, 96, 128])('a snap length of %i keeps the times', (length) => {
  const s = new Scenario();
  const conn = s.tcp();
  for (const wait of [5, 6, 7]) {
    conn
      .request('POST /', { body: 2000, gap: ms(1) })
      .after(ms(wait))
      .respond(200, { body: 4000, gap: ms(1) });
    conn.acknowledged();
  }
  conn.close();
  expect(resultsOf(traffic.snap(s, length))).toMatchObject(
    [5, 6, 7].map((wait) => ({ ...answeredIn(wait), application: 'http', span: ms(wait + 3) })),
  );
});
