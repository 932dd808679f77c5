import { bytes, type Data, u16, u32, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';

function packet(magic: number, opcode: number, status: number, key: string, extras: Data = '', value = '') {
  const body = bytes(extras, key, value);
  return bytes(
    [magic, opcode],
    u16(key.length),
    [extras.length, 0],
    u16(status),
    u32(body.length),
    zeros(12),
    body,
  );
}
export const binaryRequest = (opcode: number, key = '', extras?: Data, value?: string) =>
  packet(0x80, opcode, 0, key, extras, value);
export const binaryReply = (opcode: number, status = 0, key = '') => packet(0x81, opcode, status, key);

export const MEMCACHED = scriptsOf('memcached', 11211, [
  {
    name: 'text commands',
    steps: [
      client(0, 'set a 0 0 9\r\n'),
      client(20, 'get b\r\nxy\r\n'),
      server(3, 'STORED\r\n'),
      client(5, 'set b 0 0 1 noreply\r\nx\r\nget a b\r\n'),
      server(4, 'VALUE a 0 5\r\nEND\r\n\r\n'),
      server(2, 'VALUE b 0 1\r\nx\r\nEND\r\n'),
      client(5, `get${' a-long-key'.repeat(100)}\r\nincr a 1\r\nincr n 1\r\n`),
      server(5, 'END\r\n'),
      server(1, 'CLIENT_ERROR not a number\r\n'),
      server(1, '42\r\n'),
      client(5, 'add a 0 0 1\r\nx\r\n'),
      server(8, 'NOT_STORED\r\n'),
      client(1000, 'stats\r\n'),
      server(9, 'STAT pid 1\r\nSTAT uptime 2\r\nEND\r\n'),
      client(5, 'delete a noreply\r\nquit\r\n'),
    ],
    expected: [
      'set success 3/23',
      'get success 4/6',
      'get success 5',
      'incr server_error 6',
      'incr success 7',
      'set success 8',
      'other success 9',
    ],
  },
  {
    name: 'meta commands',
    steps: [
      client(0, 'ms q 2 T0\r\nhi\r\n'),
      server(3, 'HD\r\n'),
      client(5, 'mg a v q\r\nmg q v q\r\nmn\r\nmg b v\r\n'),
      server(1, 'VA 2\r\nhi\r\n'),
      server(3, 'MN\r\n'),
      server(1, 'EN\r\n'),
    ],
    expected: ['set success 3', 'noop success 4', 'get success 5'],
  },
  {
    name: 'binary commands, joined midway',
    midway: true,
    steps: [
      client(0, binaryRequest(0x01, 'a', zeros(8), 'x'.repeat(500))),
      server(3, binaryReply(0x01)),
      client(5, binaryRequest(0x0d, 'a'), binaryRequest(0x0d, 'b'), binaryRequest(0x0a)),
      server(1, binaryReply(0x0d, 0, 'a')),
      server(3, binaryReply(0x0a)),
      client(5, binaryRequest(0x00, 'b'), binaryRequest(0x05, 'a', zeros(20)), binaryRequest(0x10)),
      server(5, binaryReply(0x00, 1)),
      server(1, binaryReply(0x05, 6)),
      server(1, binaryReply(0x10, 0, 'pid')),
      server(1, binaryReply(0x10)),
      client(5, binaryRequest(0x11, 'a', zeros(8), 'x'), binaryRequest(0x07)),
    ],
    expected: [
      'set success 3',
      'noop success 4',
      'get success 5',
      'incr server_error 6',
      'other success 7/8',
    ],
  },
  {
    name: 'text commands, joined midway',
    midway: true,
    steps: [client(0, 'get user:1\r\n'), server(3, 'END\r\n')],
    expected: ['get success 3'],
  },
]);
