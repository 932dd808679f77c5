// The messages that a script can name. Each is made to the length that the script asks for.
import * as traffic from '../../src/synthetic';

/** The body takes up what the head leaves. A Content-Length of fixed width keeps the head's length the same. */
function http(build: (options: traffic.HttpResponseOptions) => Buffer, headers = {}) {
  const withBody = (body: number) =>
    build({ body, headers: { ...headers, 'Content-Length': String(body).padStart(6, '0') } });
  return (length: number) => withBody(Math.max(0, length - withBody(0).length));
}

const request = (options: traffic.HttpRequestOptions) => traffic.httpRequest('POST /', options);
const response = (options: traffic.HttpResponseOptions) => traffic.httpResponse(200, options);
const TLS_OVERHEAD = traffic.tlsData(1).length - 1;

const MESSAGES = {
  request: http(request),
  'long-poll': http(request, { Prefer: 'wait=60' }),
  response: http(response),
  'event-stream': http(response, { 'Content-Type': 'text/event-stream' }),
  continue: () => traffic.httpResponse(100),
  'client-hello': () => traffic.tlsClientHello('example.com'),
  'server-flight': traffic.tlsServerFlight,
  'client-finished': traffic.tlsClientFinished,
  'tls-record': (length: number) => traffic.tlsData(length - TLS_OVERHEAD),
  opaque: (length: number) => Buffer.alloc(length, '\x01\xfe\x07', 'latin1'),
};

export const MESSAGE_KINDS = Object.keys(MESSAGES) as (keyof typeof MESSAGES)[];

export function messageOf(kind: keyof typeof MESSAGES, length: number) {
  const message = MESSAGES[kind](length);
  if (message.length !== length) throw new Error(`${kind} takes ${message.length} bytes, not ${length}`);
  return message;
}
