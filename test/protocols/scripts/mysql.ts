import { deflateSync } from 'node:zlib';
import { bytes, type Data, u16le, u32le, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';
import { encryptedTurn, HANDSHAKE } from './tls';

/** Packets with sequence numbers from `first` on. */
function packets(first: number, ...payloads: Data[]) {
  return bytes(
    ...payloads.map((payload, index) => bytes(u32le(payload.length).slice(0, 3), [first + index], payload)),
  );
}

export function compressedPacket(sequence: number, plain: Buffer, deflates = false) {
  const payload = deflates ? deflateSync(plain) : plain;
  const u24le = (value: number) => u32le(value).slice(0, 3);
  return bytes(u24le(payload.length), [sequence], u24le(deflates ? plain.length : 0), payload);
}

const [MORE_RESULTS, CURSOR] = [8, 0x40];
const ok = (status = 2, marker = 0) => [marker, 0, 0, status, 0, 0, 0];
const eof = (status = 2) => [0xfe, 0, 0, status, 0];
const ERROR = bytes([0xff], u16le(1146), '#42S02No such table');
const COLUMN = bytes('\x03def', zeros(24));
const ROW = '\x05value';
const GREETING = server(1, packets(0, bytes('\x0a10.11.6-MariaDB\0', zeros(50))));
const capabilities = (flags: number) => bytes(u32le(0x200 | flags), zeros(28));
const login = (flags = 0) => client(2, packets(1, bytes(capabilities(flags), 'app\0')));
const LOGIN = [GREETING, login(), server(2, packets(2, ok()))];
const command = (code: number, rest = 'SELECT 1') => client(5, packets(0, bytes([code], rest)));
const SHORT_QUERY = client(5, compressedPacket(0, command(3).data));
const LONG_QUERY = command(3, `SELECT '${'x'.repeat(200)}'`).data;
const ROWS = packets(1, [1], COLUMN, eof(), ...Array(20).fill(ROW), eof());

export const MYSQL = scriptsOf('mysql', 3306, [
  {
    name: 'a login in two rounds, and results in both styles',
    steps: [
      GREETING,
      login(),
      server(1, packets(2, '\xfemysql_native_password\0')),
      client(2, packets(3, zeros(20))),
      server(4, packets(4, ok())),
      command(3),
      server(11, packets(1, [2], COLUMN, COLUMN, eof(), ROW)),
      server(2, packets(6, '\0\0', '\xfb\xfb', eof())),
      command(3),
      server(12, packets(1, [1], COLUMN, ROW)),
      server(2, packets(4, ok(2, 0xfe))),
      command(3),
      server(13, packets(1, [1], COLUMN, ok(2, 0xfe))),
      command(3),
      server(14, packets(1, ERROR)),
      command(3),
      server(15, packets(1, [1], COLUMN, eof(), ROW, eof(MORE_RESULTS), ok(MORE_RESULTS))),
      server(2, packets(7, ERROR)),
      command(1, ''),
    ],
    expected: [
      'login success 4/7',
      'query success 11/13',
      'query success 12/14',
      'query success 13',
      'query server_error 14',
      'query server_error 15/17',
    ],
  },
  {
    name: 'prepared statements and a cursor',
    steps: [
      ...LOGIN,
      command(0x16),
      server(11, packets(1, bytes([0], u32le(1), u16le(1), u16le(1), zeros(3)), COLUMN, eof())),
      server(2, packets(4, COLUMN, eof())),
      command(0x18),
      command(0x17),
      server(12, packets(1, [1, 0], eof(), '\0\0\x01a')),
      server(2, packets(4, eof())),
      command(0x17),
      server(13, packets(1, [1], COLUMN, eof(CURSOR))),
      command(0x1c),
      server(14, packets(1, '\0\0\x01a')),
      server(2, packets(2, eof())),
      command(0x19),
      command(0x0e, ''),
      server(15, packets(1, ok())),
    ],
    expected: [
      'login success 2',
      'prepare success 11/13',
      'execute success 12/14',
      'execute success 13',
      'fetch success 14/16',
      'ping success 15',
    ],
  },
  {
    name: 'a local file whose sequence numbers wrap, and a progress report',
    steps: [
      ...LOGIN,
      command(3),
      server(1, packets(1, '\xfbdata.csv')),
      client(2, packets(2, ...Array(300).fill('\x03a,b\n'), '')),
      server(1, packets(47, [0xff, 0xff, 0xff, 1, 1, 2])),
      server(15, packets(48, ok())),
    ],
    expected: ['login success 2', 'query success 16/19'],
  },
  {
    name: 'compression',
    steps: [
      GREETING,
      login(0x20),
      server(2, packets(2, ok())),
      SHORT_QUERY,
      server(11, compressedPacket(1, ROWS.subarray(0, 101), true)),
      server(2, compressedPacket(2, ROWS.subarray(101), true)),
      client(5, compressedPacket(0, command(0x0e, '').data)),
      server(13, compressedPacket(1, packets(1, ok()))),
      client(
        5,
        compressedPacket(0, LONG_QUERY.subarray(0, 99), true),
        compressedPacket(1, LONG_QUERY.subarray(99), true),
      ),
      server(12, compressedPacket(2, packets(2, ERROR))),
    ],
    expected: ['login success 2', 'query success 11/13', 'ping success 13', 'query server_error 12'],
  },
  {
    name: 'compressed packets, joined midway',
    midway: true,
    steps: [
      SHORT_QUERY,
      server(11, compressedPacket(1, ROWS, true)),
      SHORT_QUERY,
      server(12, compressedPacket(1, packets(1, ERROR))),
    ],
    expected: ['query server_error 12'],
  },
  {
    name: 'zstd, which is timed by turns',
    steps: [
      GREETING,
      login(0x400_0000),
      server(2, packets(2, ok())),
      client(5, 'deflated'),
      server(17, 'deflated'),
    ],
    expected: ['login success 2', 'success 17'],
  },
  {
    name: 'TLS',
    steps: [GREETING, client(2, packets(1, capabilities(0x800))), ...HANDSHAKE, ...encryptedTurn(18)],
    expected: ['success 18'],
    handshakes: [7],
  },
  {
    name: 'joined midway',
    midway: true,
    steps: [command(3), server(19, packets(1, ok()))],
    expected: ['query success 19'],
  },
]);
