import { bytes, type Data, u24, u32, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';

const [END_STREAM, END_HEADERS, PADDED, PRIORITY] = [1, 4, 8, 0x20];

export function frame(type: number, flags: number, stream: number, ...parts: Data[]) {
  const payload = bytes(...parts);
  return bytes(u24(payload.length), [type, flags], u32(stream), payload);
}

const text = (value: string) => bytes([value.length], value);
/** A field that enters the dynamic table, named by a static index or in full. */
const indexing = (name: number | string, value: string) =>
  typeof name === 'number' ? bytes([0x40 | name], text(value)) : bytes([0x40], text(name), text(value));
const dynamic = (age: number) => [0x80 | (62 + age)];
const [GET, POST, ROOT, OK, ERROR] = [[0x82], [0x83], [0x84], [0x88], [0x8e]];

const headers = (stream: number, ...fields: Data[]) => frame(1, END_HEADERS, stream, ...fields);
export const lastHeaders = (stream: number, ...fields: Data[]) =>
  frame(1, END_HEADERS | END_STREAM, stream, ...fields);
const data = (stream: number, flags = END_STREAM) => frame(0, flags, stream, Buffer.alloc(200, 'x'));
const SETTINGS = frame(4, 0, 0, [0, 3], u32(100));
const ACK = frame(4, 1, 0);
const PREFACE = bytes('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n', SETTINGS);
export const OPENING = [client(0, PREFACE), server(1, SETTINGS, ACK), client(2, ACK)];

export const HTTP2 = scriptsOf('http2', 50051, [
  {
    name: 'streams answered out of order',
    steps: [
      ...OPENING,
      client(5, lastHeaders(1, GET, ROOT), lastHeaders(3, indexing(2, 'PUT'), ROOT)),
      server(10, lastHeaders(3, indexing(8, '503'))),
      server(10, headers(1, indexing(8, '103'))),
      server(10, headers(1, OK), data(1, 0)),
      server(5, data(1)),
      client(5, lastHeaders(5, dynamic(0), ROOT)),
      server(12, lastHeaders(5, dynamic(1))),
    ],
    expected: ['GET success 30/35', 'PUT server_error 10', 'PUT server_error 12'],
  },
  {
    name: 'gRPC, whose status is in the trailers',
    steps: [
      server(0, SETTINGS),
      client(1, PREFACE, headers(1, POST, ROOT)),
      client(2, data(1)),
      server(13, headers(1, OK), data(1, 0)),
      server(4, lastHeaders(1, indexing('grpc-status', '0'))),
      client(5, headers(3, POST, ROOT), data(3)),
      server(14, lastHeaders(3, OK, indexing(62, '14'))),
      client(5, headers(5, POST, ROOT), data(5)),
      server(15, lastHeaders(5, OK, dynamic(1))),
    ],
    expected: ['POST success 13/19', 'POST server_error 14', 'POST success 15'],
  },
  {
    name: 'padding, priority, continuation and a push',
    steps: [
      ...OPENING,
      client(5, frame(1, END_STREAM | PADDED | PRIORITY, 1, [3], zeros(5), [0x42, 4], 'HE', zeros(3))),
      client(2, frame(9, END_HEADERS, 1, 'AD', ROOT)),
      server(3, frame(5, END_HEADERS, 1, u32(2), GET, indexing(8, '502')), lastHeaders(2, OK)),
      server(13, frame(1, END_STREAM, 1), frame(9, END_HEADERS, 1, dynamic(0))),
    ],
    expected: ['HEAD server_error 16/18'],
  },
  {
    name: 'a reset stream, and one that GOAWAY turns down',
    steps: [
      ...OPENING,
      client(5, lastHeaders(1, GET, ROOT), lastHeaders(3, GET, ROOT), lastHeaders(5, GET, ROOT)),
      server(3, frame(3, 0, 1, u32(2)), frame(7, 0, 0, u32(3), u32(0))),
      server(14, lastHeaders(3, OK)),
    ],
    expected: ['GET aborted', 'GET success 17', 'GET abandoned'],
  },
  {
    name: 'joined midway, with unknown table entries',
    midway: true,
    steps: [
      client(0, headers(901, POST, dynamic(7)), data(901)),
      server(18, headers(901, OK, dynamic(3)), data(901, 0), lastHeaders(901, dynamic(1))),
      client(5, lastHeaders(903, GET, dynamic(7))),
      server(19, lastHeaders(903, ERROR)),
    ],
    expected: ['POST success 18', 'GET server_error 19'],
  },
]);
