import { bytes, type Data, sized, u16, u32, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';

const frame = (type: number, channel: number, ...payload: Data[]) =>
  bytes([type], u16(channel), sized(u32, ...payload), [0xce]);
const method = (channel: number, classId: number, methodId: number, ...args: Data[]) =>
  frame(1, channel, u16(classId), u16(methodId), ...args);
const short = (text: string) => bytes([text.length], text);
const tag = (number: number) => bytes(u32(0), u32(number));
const header = (channel: number, size: number) => frame(2, channel, u16(60), u16(0), tag(size), u16(0));
const content = (channel: number) => bytes(header(channel, 5), frame(3, channel, 'hello'));
const HEARTBEAT = frame(8, 0);

const declare = (channel: number, bits = 0) => method(channel, 50, 10, u16(0), short('jobs'), [bits], u32(0));
const declared = (channel: number) => method(channel, 50, 11, short('jobs'), zeros(8));
const publish = (channel: number) =>
  bytes(method(channel, 60, 40, u16(0), short(''), short('jobs'), [0]), content(channel));
const ack = (channel: number, number: number, multiple = 0) =>
  method(channel, 60, 80, tag(number), [multiple]);
const deliver = (number: number) =>
  bytes(method(1, 60, 60, short('worker'), tag(number), [0], short(''), short('jobs')), content(1));
const get = () => method(1, 60, 70, u16(0), short('jobs'), [1]);
const close = (channel: number, code: number) =>
  method(channel, channel === 0 ? 10 : 20, channel === 0 ? 50 : 40, u16(code), short('why'), zeros(4));

const LOGIN = [
  client(0, 'AMQP\0\0\x09\x01'),
  server(1, method(0, 10, 10, [0, 9], u32(0), sized(u32, 'PLAIN'), sized(u32, 'en_US'))),
  client(5, method(0, 10, 11, u32(0), short('PLAIN'), sized(u32, '\0a\0b'), short('en_US'))),
];
const OPENING = [
  ...LOGIN,
  server(2, method(0, 10, 30, zeros(8))),
  client(5, method(0, 10, 31, zeros(8)), method(0, 10, 40, short('/'), [0, 0])),
  server(3, method(0, 10, 41, [0])),
  client(5, method(1, 20, 10, [0])),
  server(4, method(1, 20, 11, u32(0))),
];
const OPENED = ['connect success 1', 'login success 2', 'open success 3', 'open success 4'];

export const AMQP = scriptsOf('amqp', 5672, [
  {
    name: 'a consumer',
    steps: [
      ...OPENING,
      client(
        5,
        declare(1, 0x10),
        publish(1),
        method(1, 60, 20, u16(0), short('jobs'), short(''), [0], u32(0)),
      ),
      server(5, method(1, 60, 21, short('worker')), deliver(1)),
      client(5, ack(1, 1), HEARTBEAT),
      server(40_000, HEARTBEAT, deliver(2)),
      client(5, ack(1, 2), get()),
      server(
        6,
        method(1, 60, 71, tag(3), [0], short(''), short('jobs'), u32(0)),
        header(1, 4),
        frame(3, 1, 'ab'),
      ),
      server(2, frame(3, 1, 'cd')),
      client(5, get()),
      server(7, method(1, 60, 72, [0])),
      client(5, close(0, 200)),
    ],
    expected: [...OPENED, 'consume success 5', 'get success 6/8', 'get success 7'],
  },
  {
    name: 'publisher confirms, and channel errors',
    steps: [
      ...OPENING,
      client(5, method(1, 85, 10, [0])),
      server(5, method(1, 85, 11)),
      client(5, publish(1), publish(1), publish(1), publish(1), declare(2)),
      server(6, ack(1, 3)),
      server(1, ack(1, 2, 1)),
      server(1, close(2, 406)),
      server(1, method(1, 60, 120, tag(4), [0])),
      client(5, method(2, 20, 41), publish(1)),
      server(10, close(1, 404)),
      client(1, publish(1), declare(1), method(1, 20, 41)),
    ],
    expected: [
      ...OPENED,
      'other success 5',
      'publish success 7',
      'publish success 7',
      'publish success 6',
      'publish server_error 9',
      'declare server_error 8',
      'publish server_error 10',
      'declare abandoned',
    ],
  },
  {
    name: 'a refused login',
    steps: [...LOGIN, server(2, close(0, 403))],
    expected: ['connect success 1', 'login server_error 2'],
  },
  {
    name: 'a publisher, joined midway with a message in flight',
    midway: true,
    steps: [
      client(0, publish(1)),
      server(3, ack(1, 70)),
      client(1, publish(1)),
      server(1, ack(1, 72, 1)),
      client(5, publish(1)),
      server(4, ack(1, 73)),
    ],
    expected: ['publish abandoned', 'publish success 4'],
  },
  {
    name: 'a consumer, joined midway',
    midway: true,
    steps: [server(0, deliver(8)), client(5, ack(1, 8)), client(900, declare(1)), server(3, declared(1))],
    expected: ['declare success 3'],
  },
  {
    name: 'version 1.0, which is timed by turns',
    steps: [
      client(0, 'AMQP\0\x01\0\0'),
      server(1, 'AMQP\0\x01\0\0'),
      client(5, sized(u32, zeros(300))),
      server(7, sized(u32, zeros(300))),
    ],
    expected: ['success 7'],
  },
]);
