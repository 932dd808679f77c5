import { redis } from '../../../src/synthetic/messages/redis';
import { client, scriptsOf, server } from './script';
import { encryptedTurn, HANDSHAKE } from './tls';

const { command, bulk, nil, ok } = redis;
const confirmation = (type: string, channel: string) =>
  `${type}3\r\n${bulk('subscribe')}${bulk(channel)}:1\r\n`;
const published = (type: string) => `${type}3\r\n${bulk('message')}${bulk('news')}${bulk('+OK\r\n')}`;

export const REDIS = scriptsOf('redis', 6379, [
  {
    name: 'single commands, a pipeline and nested replies',
    steps: [
      client(0, command('set', 'key', 'x'.repeat(300))),
      server(3, ok),
      client(5, command('LRANGE', 'list', '0', '-1')),
      server(4, published('*')),
      client(5, command('HGETALL', 'key')),
      server(5, `|1\r\n+ttl\r\n:1\r\n%2\r\n+a\r\n*2\r\n_\r\n-nested\r\n`),
      server(2, '+b\r\n~0\r\n'),
      client(5, command('GET', 'a'), command('INCR', 'b'), command('GET', 'c')),
      server(10, nil),
      server(10, '-ERR not an integer\r\n'),
      server(10, bulk('*1\r\n'.repeat(20))),
    ],
    expected: [
      'SET success 3',
      'LRANGE success 4',
      'HGETALL success 5/7',
      'GET success 10',
      'INCR server_error 20',
      'GET success 30',
    ],
  },
  {
    name: 'inline commands',
    needsPort: true,
    steps: [client(0, 'PING\r\n\r\nget key\n'), server(6, '+PONG\r\n'), server(1, nil)],
    expected: ['PING success 6', 'GET success 7'],
  },
  ...['*', '>'].map((type) => ({
    name: `published messages of type ${type}`,
    steps: [
      client(0, command('SUBSCRIBE', 'news', 'sport')),
      server(8, confirmation(type, 'news'), confirmation(type, 'sport')),
      server(50, published(type)),
      client(5, command('PING')),
      server(1, published(type)),
      server(8, command('pong', '')),
    ],
    expected: ['subscription success 8', 'PING success 9'],
  })),
  {
    name: 'MONITOR',
    steps: [
      client(0, command('MONITOR')),
      server(11, ok),
      client(5, command('QUIT')),
      server(1, '+1700000000.1 [0 lua] "get"\r\n'),
      server(11, ok),
    ],
    expected: ['MONITOR success 11', 'QUIT success 12'],
  },
  {
    name: 'replies turned off',
    steps: [
      client(0, command('CLIENT', 'REPLY', 'OFF'), command('DEL', 'a')),
      client(5, command('CLIENT', 'REPLY', 'ON')),
      server(13, ok),
      client(5, command('client', 'reply', 'skip'), command('DEL', 'a'), command('GET', 'a')),
      server(14, nil),
    ],
    expected: ['CLIENT success 13', 'GET success 14'],
  },
  {
    name: 'a cluster, the longest name and a module',
    steps: [
      client(0, command('KEYS', '*'), command('georadiusbymember_ro', 'a'), command('JSON.GET', 'a')),
      server(3, '-MOVED 3999 10.0.0.3:6379\r\n'),
      server(1, '-ASK 3999 10.0.0.3:6379\r\n'),
      server(1, '-CLUSTERDOWN Hash slot not served\r\n'),
    ],
    expected: ['KEYS success 3', 'GEORADIUSBYMEMBER_RO success 4', 'other server_error 5'],
  },
  {
    name: 'TLS',
    needsPort: true,
    steps: [...HANDSHAKE, ...encryptedTurn(15)],
    expected: ['success 15'],
    handshakes: [7],
  },
]);
