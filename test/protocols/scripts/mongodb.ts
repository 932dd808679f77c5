import { deflateSync } from 'node:zlib';
import { bytes, type Data, u16le, u32le, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';

function element(name: string, value: unknown): Buffer {
  if (typeof value === 'string') return bytes([2], `${name}\0`, u32le(value.length + 1), `${value}\0`);
  if (typeof value === 'boolean') return bytes([8], `${name}\0`, [Number(value)]);
  if (typeof value === 'bigint') return bytes([0x12], `${name}\0`, u32le(Number(value)), zeros(4));
  if (typeof value === 'object') return bytes([Array.isArray(value) ? 4 : 3], `${name}\0`, bson(value!));
  if (name === 'ok') return bytes([1], 'ok\0', zeros(6), value ? [0xf0, 0x3f] : [0, 0]);
  return bytes([0x10], `${name}\0`, u32le(value as number));
}

function bson(document: object) {
  const elements = bytes(...Object.entries(document).map(([name, value]) => element(name, value)));
  return bytes(u32le(elements.length + 5), elements, [0]);
}

function message(id: number, responseTo: number, opCode: number, ...body: Data[]) {
  const rest = bytes(u32le(id), u32le(responseTo), u32le(opCode), ...body);
  return bytes(u32le(rest.length + 4), rest);
}

const MORE_TO_COME = 2;
const command = (id: number, body: object, flags = 0) => message(id, 0, 2013, u32le(flags), [0], bson(body));
const reply = (to: number, body: object, flags = 0) =>
  message(to + 100, to, 2013, u32le(flags), [0], bson(body));
const query = (id: number, name: string, body: object) =>
  message(id, 0, 2004, zeros(4), `${name}\0`, zeros(8), bson(body));
const oldReply = (to: number, body: object) => message(to + 100, to, 1, zeros(16), u32le(1), bson(body));
const getMore = (id: number, cursor: bigint) => command(id, { getMore: cursor, collection: 'c' });
const batch = (to: number, id: bigint, nextBatch: object[]) =>
  reply(to, { cursor: { nextBatch, id }, ok: 1 });
const LONG = { text: 'x'.repeat(1100) };

function compressed(plain: Buffer, compressor: number, compress: (body: Buffer) => Buffer) {
  const body = plain.subarray(16);
  const [id, responseTo, opCode] = [4, 8, 12].map((at) => plain.readUInt32LE(at));
  return message(id, responseTo, 2012, u32le(opCode), u32le(body.length), [compressor], compress(body));
}
const zlib = (plain: Buffer) => compressed(plain, 2, deflateSync);
const zstd = (plain: Buffer) => compressed(plain, 3, () => bytes([0x28, 0xb5, 0x2f, 0xfd], zeros(20)));
/** For flags that end in three zeros and a section of kind 0: a literal, a copy, and a literal. */
const snappy = (plain: Buffer) =>
  compressed(plain, 1, (body) =>
    bytes(
      [body.length, 1 << 2],
      body.subarray(0, 2),
      [(2 << 2) | 2],
      u16le(1),
      [60 << 2, body.length - 6],
      body.subarray(5),
    ),
  );

export const MONGODB = scriptsOf('mongodb', 27017, [
  {
    name: 'commands and their errors',
    steps: [
      client(0, query(0, 'admin.$cmd', { isMaster: 1 })),
      server(3, oldReply(0, { ismaster: true, ok: 1 })),
      client(5, command(1, { find: 'c' })),
      server(4, reply(1, { cursor: { firstBatch: [{ ok: 0 }, LONG], id: 0n }, ok: 1 })),
      client(5, command(2, { insert: 'c' }, MORE_TO_COME), command(3, { insert: 'c' })),
      server(5, reply(3, { n: 0, writeErrors: [{ index: 0, code: 11_000 }], ok: 1 })),
      client(5, command(4, { nonsense: 1 })),
      server(6, reply(4, { ok: 0, errmsg: 'no such command', code: 59 })),
      client(5, query(5, 'shop.orders', {})),
      server(7, oldReply(5, { ok: 0 })),
      client(
        5,
        message(6, 0, 2013, zeros(4), [1], u32le(17), 'deletes\0', bson({}), [0], bson({ delete: 'c' })),
      ),
      server(8, reply(6, { ok: 1 })),
    ],
    expected: [
      'hello success 3',
      'find success 4',
      'insert server_error 5',
      'other server_error 6',
      'find success 7',
      'delete success 8',
    ],
  },
  {
    name: 'an awaited hello that streams',
    steps: [
      client(0, command(1, { hello: 1, maxAwaitTimeMS: 10_000 })),
      server(10_000, reply(1, { ok: 1 }, MORE_TO_COME)),
      server(10_000, reply(101, { ok: 1 }, MORE_TO_COME)),
    ],
    expected: ['hello success 10000'],
  },
  {
    name: 'cursors that wait, and one that is slow',
    midway: true,
    steps: [
      client(0, getMore(1, 7n)),
      server(1001, batch(1, 7n, [])),
      client(5, command(2, { aggregate: 'c', pipeline: [{ $changeStream: {} }] })),
      server(3, reply(2, { cursor: { firstBatch: [], id: 8n }, ok: 1 })),
      client(5, command(3, { find: 'c', tailable: true, awaitData: true })),
      server(4, reply(3, { cursor: { firstBatch: [LONG], id: 9n }, ok: 1 })),
      ...[9n, 8n, 7n, 6n].flatMap((cursor, index) => [
        client(5, getMore(4 + index, cursor)),
        server(901 + index, batch(4 + index, cursor, [{ n: 1 }])),
      ]),
    ],
    expected: [
      'getMore success 1001',
      'aggregate success 3',
      'find success 4',
      ...[901, 902, 903, 904].map((time) => `getMore success ${time}`),
    ],
  },
  {
    name: 'compression',
    steps: [
      client(0, zlib(command(1, { insert: 'c' }, MORE_TO_COME)), zlib(command(2, { update: 'c', ...LONG }))),
      server(3, zlib(reply(2, { ok: 0, code: 13 }))),
      client(5, snappy(command(3, { insert: 'c' }, MORE_TO_COME)), snappy(command(4, { find: 'c' }))),
      server(4, snappy(reply(4, { ok: 0, code: 50 }))),
      client(5, zstd(command(5, { insert: 'c' }, MORE_TO_COME)), zstd(command(6, { find: 'c' }))),
      server(5, zstd(reply(6, { ok: 1 }))),
    ],
    expected: ['update server_error 3', 'find server_error 4', 'other abandoned', 'other success 5'],
  },
]);
