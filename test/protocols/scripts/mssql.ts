import { bytes, type Data, sized, u16, u16le, u32le, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';
import { encryptedTurn, HANDSHAKE } from './tls';

function packet(type: number, status: number, ...payload: Data[]) {
  const body = bytes(...payload);
  return bytes([type, status], u16(8 + body.length), [0, 0, 1, 0], body);
}
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const reply = (...tokens: Data[]) => packet(4, 1, ...tokens);
const preLogin = (type: number, encryption: number) =>
  packet(type, 1, [0, 0, 11, 0, 6, 1, 0, 17, 0, 1, 0xff], [16, 0, 0, 0, 0, 0, encryption]);
const HEADERS = bytes(u32le(22), u32le(18), u16le(2), zeros(8), u32le(1));
const BATCH = packet(1, 1, HEADERS, utf16('SELECT 1'));
const RPC = packet(3, 1, HEADERS, [0xff, 0xff, 10, 0, 0, 0]);
const ATTENTION = packet(6, 1);

const done = (status = 0, token = 0xfd) => bytes([token], u16le(status), zeros(10));
const notice = (token: number, number: number, severity: number) =>
  bytes(
    [token],
    sized(u16le, u32le(number), [1, severity], u16le(2), utf16('No'), [2], utf16('db'), [0], u32le(1)),
  );
const error = (number: number) => notice(0xaa, number, 16);
const COLUMNS = bytes([0x81, 1, 0], zeros(6), [0xa5], u16le(8000), [1], utf16('c'));
/** A row full of the byte that starts an error. */
const row = (length: number) => bytes([0xd1], sized(u16le, Buffer.alloc(length, 0xaa)));

const mars = (session: number, flags: number, data: Data = '') =>
  bytes([0x53, flags], u16le(session), u32le(16 + data.length), u32le(1), u32le(4), data);
const encrypting = (encryption: number) => [
  client(0, preLogin(18, encryption)),
  server(2, preLogin(4, encryption)),
  ...HANDSHAKE.map((step) => ({ ...step, data: packet(18, 1, step.data) })),
];

export const MSSQL = scriptsOf('mssql', 1433, [
  {
    name: 'batches, calls and their errors',
    steps: [
      client(0, preLogin(18, 2)),
      server(2, preLogin(4, 2)),
      client(5, packet(16, 1, u32le(94), u32le(0x7400_0004), zeros(86))),
      server(3, reply(notice(0xab, 5701, 0), done())),
      client(5, packet(1, 0, HEADERS, utf16('SELECT '))),
      client(20, packet(1, 1, utf16('c FROM t'))),
      server(4, packet(4, 0, COLUMNS, row(2000))),
      server(2, reply(row(2000), done(0x10))),
      client(5, BATCH),
      server(5, reply(error(208), done(2))),
      client(5, RPC),
      server(6, reply(COLUMNS, row(3000), error(8134), done(3, 0xff), done(0, 0xfe))),
      client(5, BATCH),
      server(7, reply(done())),
    ],
    expected: [
      'prelogin success 2',
      'login success 3',
      'query success 4/26',
      'query server_error 5',
      'rpc server_error 6',
      'query success 7',
    ],
  },
  {
    name: 'attention, in time and too late',
    midway: true,
    steps: [
      client(0, BATCH),
      client(50, ATTENTION),
      server(3, reply(done(0x22))),
      client(5, RPC),
      client(3, ATTENTION),
      server(1, reply(done(0, 0xfe))),
      server(1, reply(done(0x20))),
      client(5, BATCH),
      server(5, reply(done())),
    ],
    expected: ['query success 53', 'rpc success 4', 'query success 5'],
  },
  {
    name: 'an encrypted login',
    steps: [
      ...encrypting(0),
      encryptedTurn(0)[0],
      server(3, reply(done())),
      client(5, BATCH),
      server(4, reply(error(208), done(2))),
    ],
    expected: ['prelogin success 2', 'login success 3', 'query server_error 4'],
    handshakes: [7],
  },
  {
    name: 'full encryption',
    steps: [...encrypting(1), ...encryptedTurn(30), ...encryptedTurn(40)],
    expected: ['prelogin success 2', 'success 30', 'success 40'],
    handshakes: [7],
  },
  {
    name: 'two sessions of MARS, joined midway',
    midway: true,
    steps: [
      client(0, mars(1, 8, BATCH)),
      server(3, mars(1, 8, packet(4, 0, COLUMNS, row(100)))),
      client(5, mars(2, 1), mars(2, 8, RPC)),
      server(4, mars(2, 8, reply(error(547), done(2, 0xfe)))),
      client(1, mars(1, 2)),
      server(1, mars(1, 8, reply(row(1500), done(0x10)))),
    ],
    expected: ['query success 3/14', 'rpc server_error 4'],
  },
  {
    name: 'version 7.1',
    steps: [client(0, packet(1, 1, utf16('select 1/0'))), server(3, reply([0xfd, 2, 0], zeros(6)))],
    expected: ['query server_error 3'],
  },
]);
