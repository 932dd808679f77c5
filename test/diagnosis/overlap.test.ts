// Requests that share a connection, and streams that look like requests.
import { bytes, type Data, ms, seconds, tlsData, u32, zeros } from '../../src/synthetic';
import { frame, lastHeaders, OPENING } from '../protocols/scripts/http2';
import { client, play, server, type Step } from '../protocols/scripts/script';
import { HANDSHAKE, HTTP2_HANDSHAKE } from '../protocols/scripts/tls';
import { judged } from './exchanges';

/** The server's round trip in every script. */
const SERVER_RTT = ms(1);

function run(port: number, steps: Step[]) {
  const { scenario, connection } = play({ port, steps });
  connection.acknowledged().close();
  return judged(scenario, { until: seconds(200) });
}

/** Makes steps of messages that are given with their times from the start, in ms. */
function inOrder(messages: { at: number; from: typeof client; data: Data }[]) {
  const sorted = messages.toSorted((a, b) => a.at - b.at);
  return sorted.map(({ at, from, data }, index) => from(at - (sorted[index - 1]?.at ?? 0), data));
}

/** Twenty requests, 30 ms apart. */
const overlapping = (takes: number, request: (index: number) => Data, response: (index: number) => Data) =>
  inOrder(
    [...Array(20).keys()].flatMap((index) => [
      { at: 50 + 30 * index, from: client, data: request(index) },
      { at: 50 + 30 * index + takes, from: server, data: response(index) },
    ]),
  );

const GET = [0x82, 0x84];
const OK = [0x88];

describe.each([
  [410, 'server'],
  [70, undefined],
])('overlapping requests that take %i ms', (takes, cause) => {
  function expectEachTimed(transactions: ReturnType<typeof judged>) {
    expect(transactions.map((each) => [each.cause, each.responseTime])).toEqual(
      Array(20).fill([cause, ms(takes)]),
    );
    expect(transactions[5].parts['server processing']).toBe(ms(takes) - SERVER_RTT);
  }

  test('in HTTP/2', () => {
    const headers = (fields: Data) => (index: number) => lastHeaders(2 * index + 1, fields);
    expectEachTimed(run(80, [...OPENING, ...overlapping(takes, headers(GET), headers(OK))]));
  });

  test('in HTTP/2 inside TLS', () => {
    const steps = overlapping(
      takes,
      () => tlsData(60),
      () => tlsData(700),
    );
    expectEachTimed(run(443, [...HTTP2_HANDSHAKE, ...steps]));
  });
});

test('requests inside TLS that follow each other within a millisecond count one by one', () => {
  const turns = [100, 170, 900, 40].flatMap((size) => [client(0.2, tlsData(60)), server(0.6, tlsData(size))]);
  const transactions = run(443, [...HTTP2_HANDSHAKE, ...turns]);
  expect(transactions.map(({ responseTime }) => responseTime)).toEqual(Array(4).fill(600));
});

describe('gRPC', () => {
  const [DATA, HEADERS, END_STREAM, END_HEADERS] = [0, 1, 1, 4];
  const TYPE = 'application/grpc';
  const call = frame(HEADERS, END_HEADERS, 1, [0x83, 0x84, 0x5f, TYPE.length], TYPE);
  const message = (flags = 0) => frame(DATA, flags, 1, [0], u32(20), zeros(20));
  const headers = frame(HEADERS, END_HEADERS, 1, OK);
  const trailers = lastHeaders(1, bytes([0, 11], 'grpc-status', [1], '0'));
  const request = [...OPENING, client(5, call, message(END_STREAM))];

  test('a unary call that is answered late is slow', () => {
    const steps = [...request, server(900, headers, message(), trailers)];
    expect(run(50051, steps)).toMatchObject([{ cause: 'server' }]);
  });

  test('a stream of messages is not', () => {
    const steps = [...request, server(5, headers, message()), server(900, message()), server(900, trailers)];
    expect(run(50051, steps)).toMatchObject([{ cause: undefined, parts: { 'none requested': ms(1800) } }]);
  });
});

test('an idle WebSocket inside TLS is not slow', () => {
  const upgrade = [client(5, tlsData(400)), server(30, tlsData(150))];
  const chat = [client(900, tlsData(20)), server(1500, tlsData(90)), server(2000, tlsData(60))];
  const causes = run(443, [...HANDSHAKE, ...upgrade, ...chat, ...chat, ...chat]).map(({ cause }) => cause);
  expect(causes).toEqual(Array(4).fill(undefined));
});
