import { bytes, hex, u16, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';

export const [WEB] = scriptsOf('http', 80, [
  {
    name: 'a request',
    steps: [client(0, 'GET / HTTP/1.1\r\n\r\n'), server(40, 'HTTP/1.1 503 No\r\nContent-Length: 0\r\n\r\n')],
    expected: ['GET server_error 40'],
  },
]);

const version2 = (command: number, family: number, rest: Buffer) =>
  bytes('\r\n\r\n\0\r\nQUIT\n', [command, family], u16(rest.length), rest);

export const PROXY_HEADERS = [
  { name: 'v1', header: bytes('PROXY TCP4 192.0.2.7 10.0.0.2 51000 443\r\n'), proxied: '192.0.2.7' },
  { name: 'v1 of a health check', header: bytes('PROXY UNKNOWN\r\n'), proxied: undefined },
  { name: 'v2', header: version2(0x21, 0x11, hex('c0000207 0a000002 c738 01bb')), proxied: '192.0.2.7' },
  {
    name: 'v2 with IPv6 and a long extension',
    header: version2(
      0x21,
      0x21,
      bytes(hex('20010db8'), zeros(11), [9], zeros(20), [4], u16(400), zeros(400)),
    ),
    proxied: '2001:db8::9',
  },
  { name: 'v2 of a health check', header: version2(0x20, 0, bytes()), proxied: undefined },
];

const connect = bytes([5, 1, 0, 3, 9], 'a.example', u16(443));
const connected = (code: number) => bytes([5, code, 0, 1], zeros(6));

export const SOCKS_HANDSHAKES = scriptsOf('socks', 1080, [
  {
    name: 'version 5',
    steps: [client(0, [5, 1, 0]), server(1, [5, 0]), client(1, connect), server(25, connected(0))],
    expected: ['login success 1', 'connect success 25'],
  },
  {
    name: 'version 5 with a password',
    steps: [
      client(0, [5, 2, 0, 2]),
      server(1, [5, 2]),
      client(1, [1, 3], 'app', [2], 'pw'),
      server(2, [1, 0]),
      client(1, connect),
      server(26, connected(0)),
    ],
    expected: ['login success 1', 'login success 2', 'connect success 26'],
  },
  {
    name: 'version 4a',
    steps: [client(0, [4, 1], u16(443), [0, 0, 0, 1, 0], 'a.example\0'), server(27, [0, 0x5a], zeros(6))],
    expected: ['connect success 27'],
  },
]);

export const SOCKS = [
  ...SOCKS_HANDSHAKES,
  ...scriptsOf('socks', 1080, [
    {
      name: 'a host that cannot be reached',
      steps: [client(0, [5, 1, 0]), server(1, [5, 0]), client(1, connect), server(28, connected(4))],
      expected: ['login success 1', 'connect server_error 28'],
    },
  ]),
];
