import { bytes, type Data, sized, u16le, u32, u32le, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';

const [NEGOTIATE, TREE_CONNECT, CREATE, CLOSE, READ, WRITE, LOCK, CANCEL, NOTIFY, BREAK] = [
  0, 3, 5, 6, 8, 9, 10, 12, 15, 18,
];
const [PENDING, CANCELLED, NOT_FOUND, DISK_FULL] = [0x103, 0xc0000120, 0xc0000034, 0xc000007f];
const [RESPONSE, ASYNC] = [1, 2];

interface Fields {
  status?: number;
  flags?: number;
  tree?: number;
  body?: Data;
}

function command(
  code: number,
  id: number,
  { status = 0, flags = 0, tree = 1, body = zeros(48) }: Fields = {},
) {
  return bytes(
    '\xfeSMB',
    u32le(64),
    u32le(status),
    u32le(code),
    u32le(flags),
    zeros(4),
    u32le(id),
    u32le(id < 0 ? -1 : 0),
    zeros(4),
    u32le(tree),
    u32le(77),
    zeros(20),
    body,
  );
}

const answer = (code: number, id: number, fields: Fields = {}) =>
  command(code, id, { ...fields, flags: RESPONSE | (fields.flags ?? 0) });

/** Several commands make a compound. */
function frame(...commands: Buffer[]) {
  for (const each of commands.slice(0, -1)) each.writeUInt32LE(each.length, 20);
  return sized(u32, ...commands);
}

const ask = (...args: Parameters<typeof command>) => frame(command(...args));
const reply = (...args: Parameters<typeof command>) => frame(answer(...args));
const pending = (code: number, id: number) => reply(code, id, { status: PENDING, flags: ASYNC });
const late = (code: number, id: number, status = 0) => reply(code, id, { status, flags: ASYNC });
const lock = (flags: number) => ({ body: bytes(zeros(40), u32le(flags), zeros(4)) });
const smb1 = (code: number, flags: number) => sized(u32, '\xffSMB', [code], zeros(4), [flags], zeros(25));
const compressed = sized(u32, '\xfcSMB', u32le(4000), u16le(2), zeros(6), 'z'.repeat(90));
const encrypted = (size: number) =>
  sized(u32, '\xfdSMB', 's'.repeat(32), u32le(size), zeros(2), u16le(1), zeros(8), 'x'.repeat(size));
const NEGOTIATION = [client(0, ask(NEGOTIATE, 0)), server(1, reply(NEGOTIATE, 0))];

export const smb = { ask, reply, pending, late, encrypted, compressed, READ, CANCEL };

export const SMB = scriptsOf('smb', 445, [
  {
    name: 'answers out of order, a compound and errors',
    steps: [
      client(0, ask(READ, 1), ask(WRITE, 2, { body: zeros(300) })),
      server(3, reply(WRITE, 2, { status: DISK_FULL })),
      server(1, pending(READ, 1)),
      server(4, late(READ, 1)),
      client(5, frame(command(CREATE, 3), command(READ, 4), command(CLOSE, 5))),
      server(6, frame(answer(CREATE, 3), answer(READ, 4, { body: zeros(200) }))),
      server(1, reply(BREAK, -1), reply(CLOSE, 5, { status: 0xc0000008 })),
      client(5, ask(CREATE, 6)),
      server(9, reply(CREATE, 6, { status: NOT_FOUND })),
    ],
    expected: [
      'READ success 8',
      'WRITE server_error 3',
      'CREATE success 6',
      'READ success 6',
      'CLOSE success 7',
      'CREATE success 9',
    ],
  },
  {
    name: 'waits that the client asked for',
    steps: [
      client(0, ask(TREE_CONNECT, 1)),
      server(2, reply(TREE_CONNECT, 1, { tree: 9, body: bytes(u16le(16), [2], zeros(13)) })),
      client(1, ask(NOTIFY, 2), ask(LOCK, 3, lock(2)), ask(NOTIFY, 4)),
      server(1, pending(NOTIFY, 2), pending(LOCK, 3), pending(NOTIFY, 4)),
      client(1, ask(READ, 5, { tree: 9 })),
      server(1, pending(READ, 5)),
      client(4000, ask(CANCEL, 0, { flags: ASYNC })),
      server(1, late(NOTIFY, 4, CANCELLED)),
      server(40_000, late(NOTIFY, 2), late(LOCK, 3)),
    ],
    expected: [
      'TREE_CONNECT success 2',
      'CHANGE_NOTIFY abandoned',
      'LOCK abandoned',
      'CHANGE_NOTIFY success 4004',
      'READ abandoned',
    ],
  },
  {
    name: 'requests that are no waits time out',
    midway: true,
    steps: [
      client(0, ask(LOCK, 1, lock(0x12)), ask(READ, 2, { body: bytes(zeros(8), [1], zeros(39)) })),
      server(1, pending(LOCK, 1), pending(READ, 2)),
      client(1, ask(WRITE, 3), ask(CANCEL, 3)),
    ],
    expected: ['LOCK timeout', 'READ timeout', 'WRITE abandoned'],
  },
  {
    name: 'NetBIOS and an opening in SMB1',
    steps: [
      client(0, '\x81\0\0\x44', ` ${'EB'.repeat(16)}\0`.repeat(2)),
      server(1, '\x82\0\0\0'),
      client(1, smb1(0x72, 0)),
      server(2, reply(NEGOTIATE, 0)),
      client(1, '\x85\0\0\0', ask(NEGOTIATE, 1)),
      server(3, reply(NEGOTIATE, 1)),
    ],
    expected: ['NEGOTIATE success 2', 'NEGOTIATE success 3'],
  },
  {
    name: 'SMB1 throughout',
    midway: true,
    steps: [
      client(0, smb1(0x72, 0)),
      server(2, smb1(0x72, 0x80)),
      client(1, smb1(0xa0, 0)),
      client(500, smb1(0x2e, 0)),
      server(1, smb1(0x24, 0)),
      server(3, smb1(0x2e, 0x80)),
    ],
    expected: ['NEGOTIATE success 2', 'SMB1 abandoned', 'SMB1 success 4'],
  },
  {
    name: 'encryption, with a change notification and a cancel that nothing answers',
    steps: [
      ...NEGOTIATION,
      client(1, encrypted(96)),
      client(700, encrypted(113)),
      server(3, encrypted(500)),
      server(900, encrypted(108)),
      client(1, encrypted(68)),
      client(800, encrypted(113)),
      server(4, encrypted(500)),
    ],
    expected: [
      'NEGOTIATE success 1',
      'encrypted abandoned',
      'encrypted success 3',
      'encrypted abandoned',
      'encrypted success 4',
    ],
  },
  {
    name: 'encrypted requests that overlap',
    midway: true,
    steps: [
      client(0, encrypted(113)),
      client(10, encrypted(113)),
      server(20, encrypted(300)),
      server(15, encrypted(300)),
    ],
    expected: ['encrypted success 30', 'encrypted success 35'],
  },
  {
    name: 'compression in one direction at a time',
    steps: [
      ...NEGOTIATION,
      client(1, ask(READ, 1)),
      server(5, compressed),
      client(1, compressed),
      server(6, reply(WRITE, 2)),
    ],
    expected: ['NEGOTIATE success 1', 'READ success 5', 'other success 6'],
  },
]);
