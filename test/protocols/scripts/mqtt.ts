import { bytes, type Data, sized, u16, zeros } from '../../../src/synthetic';
import { client, scriptsOf, server } from './script';

const varint = (value: number): number[] =>
  value < 128 ? [value] : [128 | (value & 127), ...varint(value >> 7)];
const packet = (first: number, ...parts: Data[]) => bytes([first], sized(varint, ...parts));
const connect = (level: number) =>
  packet(0x10, sized(u16, 'MQTT'), [level, 2], u16(60), level === 5 ? [0] : [], sized(u16, 'sensor'));
const publish = (qos: number, id = 0, payload: Data = '\x0021.5') =>
  packet(0x30 | (qos << 1), sized(u16, 'hall/temperature'), qos > 0 ? u16(id) : [], payload);
const acknowledge = (first: number, id: number, ...rest: number[]) => packet(first, u16(id), rest);
const [PING, PONG, DISCONNECT] = [packet(0xc0), packet(0xd0), packet(0xe0)];

export const MQTT = scriptsOf('mqtt', 1883, [
  {
    name: 'each QoS, in both directions',
    steps: [
      client(0, connect(4)),
      server(3, packet(0x20, [0, 0])),
      client(5, packet(0x82, u16(1), sized(u16, 'hall/#'), [2])),
      server(4, acknowledge(0x90, 1, 2)),
      client(5, publish(0), publish(1, 2, zeros(700)), publish(2, 3)),
      server(1, publish(1, 2), publish(2, 3)),
      client(1, acknowledge(0x40, 2), acknowledge(0x50, 3)),
      server(4, acknowledge(0x50, 3), acknowledge(0x62, 3)),
      server(1, acknowledge(0x40, 2)),
      client(5, acknowledge(0x70, 3), acknowledge(0x62, 3)),
      server(8, acknowledge(0x70, 3)),
      client(5, publish(0)),
      client(40_000, PING),
      server(9, PONG),
      client(5, DISCONNECT),
    ],
    expected: [
      'connect success 3',
      'subscribe success 4',
      'publish success 7',
      'publish success 6',
      'release success 8',
      'ping success 9',
    ],
  },
  {
    name: 'the reason codes of version 5',
    steps: [
      client(0, connect(5)),
      server(3, packet(0x20, [0, 0, 0])),
      client(5, publish(1, 1)),
      server(4, acknowledge(0x40, 1, 0x10)),
      client(5, publish(1, 2)),
      server(5, acknowledge(0x40, 2, 0x87)),
      client(5, packet(0x82, u16(3), [0], sized(u16, 'hall/#'), [1])),
      server(6, packet(0x90, u16(3), sized(varint, [0x1f], sized(u16, '\xc3\xa9')), [1])),
      client(5, packet(0x82, u16(4), [0], sized(u16, 'a/#'), [1], sized(u16, 'b/#'), [1])),
      server(7, acknowledge(0x90, 4, 0, 1, 0x8f)),
      client(5, publish(1, 5)),
      server(8, packet(0xe0, [0x97])),
    ],
    expected: [
      'connect success 3',
      'publish success 4',
      'publish server_error 5',
      'subscribe success 6',
      'subscribe server_error 7',
      'publish server_error 8',
    ],
  },
  {
    name: 'a refused login',
    steps: [client(0, connect(4)), server(3, packet(0x20, [0, 5]))],
    expected: ['connect server_error 3'],
  },
  {
    name: 'a publisher, joined midway',
    midway: true,
    steps: [client(0, publish(1, 70)), server(3, acknowledge(0x40, 70))],
    expected: ['publish success 3'],
  },
  {
    name: 'a subscriber, joined midway',
    midway: true,
    steps: [
      server(0, publish(0)),
      client(5, PING),
      server(3, PONG),
      server(5, publish(1, 9)),
      client(900, acknowledge(0x40, 9)),
      client(5, PING),
      server(4, PONG),
    ],
    expected: ['ping success 3', 'ping success 4'],
  },
]);
