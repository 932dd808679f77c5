import { bytes, type Data, hex, sized, tlsData, u16, u24, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';

const record = (type: number, ...parts: Data[]) => bytes([type, 3, 3], sized(u16, ...parts));
const extension = (type: number, ...parts: Data[]) => bytes(u16(type), sized(u16, ...parts));
const message = (type: number, ...parts: Data[]) => record(22, [type], sized(u24, ...parts));
const RANDOM = Buffer.alloc(32, 7);
const RETRY = hex('cf21ad74e59a6111be1d8c021e65b891c2a211167abb8c5e079e09e2c8a8339c');
const H2 = extension(16, sized(u16, '\x02h2'));
const EARLY_DATA = extension(42);
const PSK = extension(41, u16(0));
const CHANGE_CIPHER = record(20, [1]);

/** The name comes last, behind a key share as long as a post-quantum one. */
export function clientHello(name: string, ...extensions: Buffer[]) {
  const all = sized(
    u16,
    extension(51, zeros(1200)),
    ...extensions,
    extension(0, sized(u16, [0], sized(u16, name))),
  );
  return message(1, [3, 3], RANDOM, [0], sized(u16, hex('1301')), [1, 0], all);
}
const serverHello = (cipher: string, random: Buffer, ...extensions: Buffer[]) =>
  message(2, [3, 3], random, [0], hex(cipher), [0], sized(u16, ...extensions));

/** TLS 1.3 records of these plaintext sizes, and then those of TLS 1.2 with AES-GCM. */
const sealed = (...sizes: number[]) => bytes(...sizes.map(tlsData));
const legacy = (size: number, type = 23) => record(type, Buffer.alloc(size + 24, 0x9d));
const LEGACY_FINISHED = bytes(CHANGE_CIPHER, legacy(16, 22));

const NAME = 'Shop.Example.com';
const FLIGHT = bytes(serverHello('1301', RANDOM), CHANGE_CIPHER, sealed(10, 900, 264, 36));
const RESUMED_FLIGHT = bytes(serverHello('1301', RANDOM, PSK), CHANGE_CIPHER, sealed(10, 36));
const FINISHED = bytes(CHANGE_CIPHER, sealed(36));
const LEGACY_FLIGHT = bytes(serverHello('c02f', RANDOM), message(11, zeros(900)), message(14));
const KEY_EXCHANGE = bytes(message(16, zeros(33)), LEGACY_FINISHED);

const hellos = (...extensions: Buffer[]) => [client(0, clientHello(NAME, ...extensions)), server(4, FLIGHT)];
/** It takes 7 ms. */
export const HANDSHAKE = [...hellos(), client(3, FINISHED)];
/** With session tickets, and each side's SETTINGS acknowledged. */
export const HTTP2_HANDSHAKE = [
  ...hellos(H2),
  client(3, FINISHED, sealed(70)),
  server(1, sealed(265, 265, 49)),
  client(2, sealed(9)),
];
export const encryptedTurn = (time: number) => [client(50, sealed(120)), server(time, sealed(300))];

export const TLS = scriptsOf('tls', 443, [
  {
    name: 'tickets after the first request, and close alerts',
    steps: [
      ...HANDSHAKE,
      client(0, sealed(80)),
      server(1, sealed(265)),
      server(1, sealed(265)),
      server(98, sealed(200)),
      server(10, sealed(20_000)),
      ...encryptedTurn(31),
      client(500, sealed(2)),
      server(1, sealed(2)),
    ],
    expected: ['success 100/110', 'success 31'],
    handshakes: [7],
  },
  {
    name: 'tickets that are late, on a busy server',
    steps: [...HANDSHAKE, client(0, sealed(80)), server(300, sealed(57, 57)), server(20, sealed(200))],
    expected: ['success 320'],
    handshakes: [7],
  },
  ...[249, 240].map((size) => ({
    name: `a second ticket of ${size} bytes after one of 233`,
    steps: [...HANDSHAKE, client(0, sealed(80)), server(1, sealed(233, size)), server(60, sealed(230))],
    expected: ['success 61'],
    handshakes: [7],
  })),
  {
    name: 'one ticket of any size',
    steps: [...HANDSHAKE, client(0, sealed(80)), server(1, sealed(1100)), server(59, sealed(200))],
    expected: ['success 60'],
    handshakes: [7],
  },
  {
    name: 'no tickets, and a response as prompt as one',
    steps: [...HANDSHAKE, client(0, sealed(80)), server(2, sealed(265)), ...encryptedTurn(32)],
    expected: ['success 2', 'success 32'],
    handshakes: [7],
  },
  {
    name: "a ticket in the server's flight",
    steps: [
      ...hellos(),
      server(0, sealed(130)),
      client(3, FINISHED, sealed(80)),
      server(2, sealed(150)),
      server(9, sealed(90)),
    ],
    expected: ['success 2/11'],
    handshakes: [7],
  },
  {
    name: 'a HelloRetryRequest',
    steps: [
      client(0, clientHello(NAME)),
      server(4, serverHello('1301', RETRY), CHANGE_CIPHER),
      ...HANDSHAKE,
      ...encryptedTurn(33),
    ],
    expected: ['success 33'],
    handshakes: [11],
  },
  ...[[700, 264, 36], [8, 36], [44], [1000]].map((sizes) => ({
    name: `a client certificate in records of ${sizes}`,
    steps: [...hellos(), client(3, CHANGE_CIPHER, sealed(...sizes)), ...encryptedTurn(34)],
    expected: ['success 34'],
    handshakes: [7],
  })),
  {
    name: 'a padded Finished, and a request as long as a signature',
    steps: [...hellos(), client(3, sealed(48)), client(50, sealed(72)), server(34, sealed(300))],
    expected: ['success 34'],
    handshakes: [7],
  },
  {
    name: 'early data, answered after the handshake',
    steps: [
      client(0, clientHello(NAME, EARLY_DATA, PSK), CHANGE_CIPHER, sealed(80)),
      server(4, RESUMED_FLIGHT),
      client(3, sealed(4, 36)),
      server(1, sealed(273)),
      server(52, sealed(200)),
    ],
    expected: ['success 60'],
    handshakes: [7],
  },
  {
    name: 'early data, answered at once',
    steps: [
      client(0, clientHello(NAME, EARLY_DATA, PSK), CHANGE_CIPHER, sealed(80)),
      server(4, RESUMED_FLIGHT, sealed(273)),
      server(1, sealed(200)),
      client(2, sealed(4, 36)),
    ],
    expected: ['success 5'],
    handshakes: [7],
  },
  {
    name: 'key updates',
    steps: [
      ...HANDSHAKE,
      ...encryptedTurn(35),
      client(900, sealed(5)),
      server(1, sealed(5)),
      client(900, sealed(100)),
      server(1, sealed(5)),
      server(35, sealed(100)),
    ],
    expected: ['success 35', 'success 36'],
    handshakes: [7],
  },
  {
    name: 'responses as short as a key update',
    steps: [
      ...HANDSHAKE,
      client(50, sealed(31)),
      server(3, sealed(5)),
      client(50, sealed(31)),
      server(4, sealed(5)),
    ],
    expected: ['success 3', 'success 4'],
    handshakes: [7],
  },
  {
    name: 'the settings, window updates and pings of HTTP/2',
    steps: [
      ...hellos(H2),
      client(3, FINISHED, sealed(24, 27, 13, 45)),
      server(1, sealed(265, 265, 40)),
      client(2, sealed(9)),
      server(1, sealed(9)),
      server(96, sealed(8000)),
      client(2, sealed(13)),
      server(3, sealed(8000)),
      client(1000, sealed(17)),
      server(1, sealed(17)),
      client(1000, sealed(60)),
      server(1, sealed(30)),
      client(2, sealed(17)),
      server(34, sealed(90)),
      client(1000, sealed(13)),
      server(38, sealed(22)),
      server(1, sealed(9)),
    ],
    expected: ['success 100/105', 'success 37', 'success 38/39'],
    handshakes: [7],
  },
  {
    name: 'an HTTP/2 connection that is opened and never used',
    steps: HTTP2_HANDSHAKE,
    expected: [],
    handshakes: [7],
  },
  {
    name: 'version 1.2',
    steps: [
      client(0, clientHello(NAME, H2)),
      server(4, LEGACY_FLIGHT),
      client(3, KEY_EXCHANGE),
      server(2, message(4, zeros(180)), LEGACY_FINISHED),
      client(2, legacy(13)),
      server(1, legacy(265)),
      client(100, legacy(2, 21)),
    ],
    expected: ['success 1'],
    handshakes: [9],
  },
  {
    name: 'version 1.2 with False Start and HTTP/2',
    steps: [
      client(0, clientHello(NAME, H2)),
      server(4, serverHello('c02f', RANDOM, H2), message(11, zeros(900)), message(14)),
      client(3, KEY_EXCHANGE, legacy(64), legacy(200)),
      server(2, LEGACY_FINISHED, legacy(40), legacy(9)),
      client(2, legacy(9)),
      server(36, legacy(500)),
    ],
    expected: ['success 40'],
    handshakes: [9],
  },
  {
    name: 'version 1.2, resumed',
    steps: [
      client(0, clientHello(NAME)),
      server(4, serverHello('c02f', RANDOM), LEGACY_FINISHED),
      client(3, LEGACY_FINISHED, legacy(100)),
      server(41, legacy(500)),
    ],
    expected: ['success 41'],
    handshakes: [7],
  },
  {
    name: 'joined midway',
    midway: true,
    steps: [server(0, sealed(500)), ...encryptedTurn(1), ...encryptedTurn(42), client(9, sealed(2))],
    expected: ['success 1', 'success 42'],
  },
]);
