import {
  bytes,
  httpRequest,
  httpResponse,
  ms,
  Scenario,
  seconds,
  type TcpConnection,
} from '../../src/synthetic';
import { measure, resultsOf } from '../support/measure';

function converse(script: (conn: TcpConnection) => unknown, port = 80) {
  const s = new Scenario();
  script(s.tcp({ port }));
  return s;
}

/** A last, plain transaction shows that the parser is still in step. */
const thenAnother = (conn: TcpConnection) =>
  conn.after(ms(100)).request('GET /next').after(ms(7)).respond(202);
const ANOTHER = { target: '/next', code: 202, time: ms(7), span: ms(7), outcome: 'success' };

test('response time is the wait between the messages, and the span includes both', () => {
  const s = converse((conn) =>
    conn
      .request('POST /a?b', { body: 3000, gap: ms(1) })
      .after(ms(40))
      .respond(201, { body: 5000, gap: ms(10) }),
  );
  expect(resultsOf(s)).toEqual([
    {
      application: 'http',
      client: '10.0.0.1',
      server: '10.0.1.1',
      operation: 'POST',
      target: '/a?b',
      code: 201,
      outcome: 'success',
      time: ms(40),
      span: ms(2 + 40 + 30),
      retries: 0,
    },
  ]);
});

test.each([80, 22, 53, 443, 5432, 61_000])('it is recognised by content on port %i', (port) => {
  expect(resultsOf(converse(thenAnother, port))).toMatchObject([{ ...ANOTHER, application: 'http' }]);
});

test('only a 5xx is a failure, and its time still counts', () => {
  const s = converse((conn) => [301, 404, 500, 503].map((code) => conn.request().after(ms(5)).respond(code)));
  expect(resultsOf(s).map(({ outcome, time }) => [outcome, time])).toEqual(
    ['success', 'success', 'server_error', 'server_error'].map((outcome) => [outcome, ms(5)]),
  );
});

test('pipelined requests are answered in order, several to a segment', () => {
  const s = converse((conn) => {
    conn.send(bytes(httpRequest('GET /1'), httpRequest('HEAD /2'), httpRequest('GET /3'))).after(ms(10));
    conn.reply(
      bytes(httpResponse(200, { body: 9 }), httpResponse(201, { headers: { 'Content-Length': 50 } })),
    );
    conn.after(ms(20)).respond(203);
  });
  expect(resultsOf(s)).toMatchObject([
    { target: '/1', code: 200, time: ms(10) },
    { target: '/2', code: 201, time: ms(10) },
    { target: '/3', code: 203, time: ms(30) },
  ]);
});

const LOOKALIKE = 'HTTP/1.1 500 Not really\r\nContent-Length: 99\r\n\r\n';
const CHUNKED = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip, Chunked\r\n\r\n';

test.each<[string, string, string | Buffer]>([
  ['HEAD with a length', 'HEAD /', httpResponse(200, { headers: { 'Content-Length': 500 } })],
  ['HEAD with chunked coding', 'HEAD /', CHUNKED],
  ['204', 'GET /', httpResponse(204)],
  ['304 with a length', 'GET /', httpResponse(304, { headers: { 'Content-Length': 500 } })],
  ['a body that looks like a response', 'GET /', httpResponse(200, { body: LOOKALIKE })],
  ['chunks', 'GET /', httpResponse(200, { chunks: [1, LOOKALIKE, '0\r\n\r\n', 4000] })],
  ['chunk extensions and trailers', 'GET /', `${CHUNKED}A;x=1\r\n0123456789\r\n0\r\nExpires: 0\r\n\r\n`],
  ['chunks beside a length', 'GET /', httpResponse(200, { chunks: [20], headers: { 'Content-Length': 3 } })],
  ['bare line feeds and no phrase', 'GET /', 'HTTP/1.1 200\ncontent-length:2\n\nok'],
  [
    'a very long header',
    'GET /',
    httpResponse(200, { headers: { 'Set-Cookie': 'x'.repeat(9000) }, body: 5 }),
  ],
  ['a very long target', `GET /${'x'.repeat(9000)}`, httpResponse(200)],
  ['a WebDAV method with a long target', `PROPFIND /${'x'.repeat(2000)}`, httpResponse(207)],
  ['OPTIONS *', 'OPTIONS *', httpResponse(200)],
  ['a proxy request', 'GET http://example.com/', httpResponse(200)],
  ['a refused CONNECT', 'CONNECT example.com:443', httpResponse(407, { body: 30 })],
])('the end of a message is found with %s', (_, request, response) => {
  const { results, anomalies } = measure(
    converse((conn) => thenAnother(conn.request(request).after(ms(3)).reply(response))),
  );
  expect(results).toMatchObject([
    { application: 'http', outcome: 'success', time: ms(3), span: ms(3) },
    ANOTHER,
  ]);
  expect(anomalies).toEqual({});
});

test('a chunked upload ends at its last chunk, and a blank line after it is ignored', () => {
  const s = converse((conn) => {
    conn.request('PUT /', { chunks: [2000, 'GET /not HTTP/1.1\r\n\r\n'], gap: ms(5) });
    thenAnother(conn.after(ms(1)).send('\r\n').after(ms(8)).respond(200));
  });
  expect(resultsOf(s)).toMatchObject([{ time: ms(9), span: ms(14) }, ANOTHER]);
});

test('100 Continue and 103 Early Hints are not the response', () => {
  const s = converse((conn) => {
    conn
      .request('PUT /', { headers: { Expect: '100-continue', 'Content-Length': 4 } })
      .after(ms(1))
      .respond(100);
    thenAnother(conn.after(ms(20)).send('data').after(ms(2)).respond(103).after(ms(30)).respond(201));
  });
  expect(resultsOf(s)).toMatchObject([{ code: 201, time: ms(32), span: ms(53) }, ANOTHER]);
});

test('an upload that is turned down in place of 100 Continue is never sent', () => {
  const s = converse((conn) => {
    conn.request('PUT /', { headers: { Expect: '100-continue', 'Content-Length': 40_000 } });
    thenAnother(conn.after(ms(1)).respond(401));
  });
  expect(resultsOf(s)).toMatchObject([{ code: 401, time: ms(1) }, ANOTHER]);
});

test('a response that interrupts an upload has no negative time', () => {
  const s = converse((conn) => {
    conn
      .request('PUT /', { headers: { 'Content-Length': 8 } })
      .send('half')
      .after(ms(2))
      .respond(413);
    thenAnother(conn.after(ms(5)).send('rest'));
  });
  expect(resultsOf(s)).toMatchObject([{ code: 413, time: ms(2) }, ANOTHER]);
});

describe('a response without a length', () => {
  const begin = (conn: TcpConnection) =>
    conn
      .request()
      .after(ms(4))
      .reply('HTTP/1.0 200 OK\r\n\r\nsome')
      .after(ms(6))
      .reply(LOOKALIKE)
      .after(ms(50));

  test('ends with its last byte when the server closes', () => {
    const s = converse((conn) => begin(conn).close('server'));
    expect(resultsOf(s)).toMatchObject([{ code: 200, outcome: 'success', time: ms(4), span: ms(10) }]);
  });

  test('ends when the server stays open and answers again', () => {
    const s = new Scenario();
    const conn = s.tcp();
    for (const wait of [5, 6, 7])
      conn.request().after(ms(wait)).reply('HTTP/1.1 200 OK\r\n\r\nhi').after(ms(50));
    conn.close();
    expect(resultsOf(s)).toMatchObject([5, 6, 7].map((wait) => ({ outcome: 'success', span: ms(wait) })));
  });

  test('fails when the server resets', () => {
    expect(resultsOf(converse((conn) => begin(conn).reset('server')))).toMatchObject([
      { outcome: 'aborted' },
    ]);
  });
});

test.each([
  ['an upgrade', 'GET /chat', 101],
  ['a tunnel', 'CONNECT example.com:443', 200],
])('%s is one transaction, and what follows is not HTTP', (_, request, code) => {
  const s = converse((conn) => {
    conn.request(request).after(ms(5)).reply(`HTTP/1.1 ${code} Go\r\n\r\n\x81\x02hi`);
    conn.after(ms(100)).send('\x81\x82mask..').after(ms(100)).reply('\x81\x02ho').send('\x88\x80mask');
  });
  const { results, anomalies } = measure(s, { until: seconds(60) });
  expect(results).toMatchObject([{ code, outcome: 'success', time: ms(5), span: ms(5) }]);
  expect(anomalies).toEqual({});
});

describe('a request', () => {
  test.each<[string, string, (conn: TcpConnection) => unknown]>([
    ['reset before its response', 'aborted', (conn) => conn.reset('server')],
    [
      'reset within its response',
      'aborted',
      (conn) => conn.reply(LOOKALIKE.replace('500', '200')).reset('client'),
    ],
    [
      'closed within its response',
      'aborted',
      (conn) => conn.reply(LOOKALIKE.replace('500', '200')).close('server'),
    ],
    ['reset after its response', 'success', (conn) => conn.respond().reset('client')],
    [
      'followed by a half-close',
      'success',
      (conn) => conn.fin('client').after(ms(5)).respond().fin('server'),
    ],
    ['only acknowledged', 'timeout', (conn) => conn.ack('server')],
    ['answered just in time', 'success', (conn) => conn.after(seconds(29.9)).respond()],
  ])('%s ends as %s', (_, outcome, script) => {
    const s = converse((conn) => script(conn.request().after(ms(1))));
    expect(resultsOf(s, { until: seconds(40) })).toMatchObject([{ outcome }]);
  });

  test('still young at the end of the capture is unfinished', () => {
    expect(
      resultsOf(
        converse((conn) => conn.request()),
        { until: seconds(29) },
      ),
    ).toMatchObject([{ outcome: 'unfinished' }]);
  });

  test('that timed out keeps its late response from the next', () => {
    const s = converse((conn) => {
      conn.request('GET /slow').after(seconds(31)).request('GET /next');
      conn.after(ms(2)).respond(200).after(ms(5)).respond(202);
    });
    expect(resultsOf(s)).toMatchObject([{ outcome: 'timeout', time: undefined }, ANOTHER]);
  });

  test('may take longer than the timeout to upload, and its response to download', () => {
    const slowly = { body: 10_000, gap: seconds(10) };
    const s = converse((conn) => conn.request('PUT /', slowly).after(ms(5)).respond(200, slowly));
    expect(resultsOf(s)).toMatchObject([{ outcome: 'success', time: ms(5), span: seconds(120) + ms(5) }]);
  });

  test('times out when the configuration says so', () => {
    const s = converse((conn) => conn.request().after(ms(501)).respond());
    expect(resultsOf(s, { config: { flows: { response_timeout: '500ms' } } })).toMatchObject([
      { outcome: 'timeout' },
    ]);
  });
});

test('the host name and trace id are read, and an unusual method is no label', () => {
  const traceId = '0af7651916cd43dd8448eb211c80319c';
  const headers = { TraceParent: `00-${traceId}-b7ad6b7169203331-01` };
  const s = converse((conn) => conn.request('PURGE /', { host: 'Shop.Example.com:8080', headers }).respond());
  expect(measure(s).transactions).toMatchObject([
    { hostName: 'shop.example.com', traceId, operation: 'other' },
  ]);
});

test('endless headers are refused, and the next request is measured', () => {
  const s = converse((conn) => {
    conn.send('GET / HTTP/1.1\r\n' + 'X-Filler: more\r\n'.repeat(40_000));
    thenAnother(conn.after(ms(1)).respond(431));
  });
  const { results, anomalies } = measure(s);
  expect(results).toMatchObject([{ outcome: 'abandoned' }, ANOTHER]);
  expect(anomalies).toEqual({ 'http over_limit': 1 });
});
