import {
  bytes,
  httpRequest,
  httpResponse,
  ms,
  Scenario,
  seconds,
  type TcpConnection,
} from '../../src/synthetic';
import { resultsOf } from '../support/measure';

const LOST = { lose: 'all' } as const;
const headOnly = httpResponse(200, { headers: { 'Content-Length': 100_000 } });
const pipeline = bytes(...['/1', '/2', '/3'].map((target) => httpRequest(`GET ${target}`)));
const answerThree = (conn: TcpConnection) => conn.after(ms(5)).respond(401).respond(402).respond(403);

const MISHAPS: [string, (conn: TcpConnection) => TcpConnection][] = [
  ['a request', (conn) => conn.request('GET /', LOST).after(ms(5)).respond(200)],
  ['a response', (conn) => conn.request().after(ms(5)).respond(200, LOST)],
  ['both', (conn) => conn.request('GET /', LOST).after(ms(5)).respond(200, LOST)],
  ['a HEAD request', (conn) => conn.request('HEAD /', LOST).after(ms(5)).reply(headOnly)],
  ['the H of HEAD', (conn) => conn.request('HEAD /', { cuts: [1], lose: [0] }).reply(headOnly)],
  [
    'the end of an upload',
    (conn) =>
      conn
        .request('PUT /', { body: 2000, lose: [1] })
        .after(ms(5))
        .respond(200),
  ],
  ['the start of a response', (conn) => conn.request().respond(200, { body: 4000, lose: [0] })],
  ['the end of a response', (conn) => conn.request().respond(200, { body: 4000, lose: [2] })],
  ['a chunk size', (conn) => conn.request().respond(200, { chunks: [2000, 2000], lose: [1] })],
  ['the start of a pipeline', (conn) => answerThree(conn.send(pipeline, { cuts: [38], lose: [0] }))],
  ['the middle of a pipeline', (conn) => answerThree(conn.send(pipeline, { cuts: [20, 76], lose: [1] }))],
];

describe.each([
  ['first', 0],
  ['second', 1],
])('in the %s turn', (_, earlier) => {
  test.each(MISHAPS)('missing %s costs only that turn', (_, mishap) => {
    const s = new Scenario();
    const conn = s.tcp();
    const whole = () => conn.after(seconds(2)).request('GET /whole').after(ms(7)).respond(202).acknowledged();
    if (earlier) whole();
    mishap(conn.after(seconds(2))).acknowledged();
    whole();
    const measured = resultsOf(s, { until: seconds(60) }).filter(({ outcome }) => outcome !== 'abandoned');
    expect(measured).toMatchObject(
      Array(earlier + 1).fill({ target: '/whole', code: 202, time: ms(7), outcome: 'success' }),
    );
  });
});

test('a whole exchange that was missed does not cost the one that follows at once', () => {
  const s = new Scenario();
  const conn = s.tcp().request().respond().request('GET /', LOST).respond(200, LOST).acknowledged();
  conn.request().after(ms(7)).respond(202);
  expect(resultsOf(s)).toMatchObject([{ code: 200 }, { code: 202, time: ms(7) }]);
});
