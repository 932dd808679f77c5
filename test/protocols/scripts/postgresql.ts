import { bytes, type Data, sized, u32 } from '../../../src/synthetic';
import { postgresql } from '../../../src/synthetic/messages/postgresql';
import { client, scriptsOf, server } from './script';
import { encryptedTurn, HANDSHAKE } from './tls';

const { query, rows, error, startup, welcome, terminate } = postgresql;
const message = (type: string, ...parts: Data[]) =>
  bytes(
    type,
    sized((length) => u32(length + 4), ...parts),
  );
const messages = (types: string) =>
  bytes(...[...types].map((type) => message(type, 'SH12cn'.includes(type) ? '' : '\0\0')));
const TLS_REQUEST = bytes(u32(8), u32(80877103));
const LOGIN = [client(0, startup('app', 'shop')), server(2, welcome())];

export const POSTGRESQL = scriptsOf('postgresql', 5432, [
  {
    name: 'a login with a password, and simple queries',
    steps: [
      client(0, TLS_REQUEST),
      server(1, 'N'),
      client(2, startup('app', 'shop')),
      server(1, message('R', u32(3))),
      client(2, message('p', 'secret\0')),
      server(5, welcome()),
      client(5, query('SELECT 1')),
      server(1, message('N', 'SNOTICE\0\0')),
      server(10, rows(['1'])),
      server(100, message('A', u32(1), 'channel\0\0')),
      client(5, query('SELECT nonsense')),
      server(12, error('42703', 'no such column')),
      client(5, query('SELECT 1/n FROM t')),
      server(13, messages('TDD')),
      server(2, error('22012', 'division by zero')),
      client(5, terminate()),
    ],
    expected: ['login success 5/8', 'query success 11', 'query server_error 12', 'query server_error 13/15'],
  },
  {
    name: 'extended queries, pipelined and flushed',
    steps: [
      ...LOGIN,
      client(5, messages('PBDESBESBES')),
      server(10, messages('12TDCZ')),
      server(10, error('23505', 'duplicate')),
      server(10, messages('2CZ')),
      client(5, messages('PDH')),
      server(3, messages('1tT')),
      client(5, messages('BES')),
      server(40, messages('2DCZ')),
    ],
    expected: [
      'login success 2',
      'extended success 10',
      'extended server_error 20',
      'extended success 30',
      'extended success 3',
      'extended success 40',
    ],
  },
  {
    name: 'COPY in both directions',
    steps: [
      ...LOGIN,
      client(5, query('COPY t FROM STDIN')),
      server(1, messages('G')),
      client(2, messages('ddd')),
      client(2, messages('dc')),
      server(14, messages('CZ')),
      client(5, messages('PBES')),
      server(1, messages('12G')),
      client(2, messages('dcS')),
      server(15, messages('CZ')),
      client(5, query('COPY t TO STDOUT')),
      server(16, messages('Hdd')),
      server(2, messages('dcCZ')),
    ],
    expected: ['login success 2', 'query success 14/19', 'extended success 1/18', 'query success 16/18'],
  },
  {
    name: 'a refused login',
    steps: [client(0, startup('nobody', 'shop')), server(3, message('E', 'SFATAL\0\0'))],
    expected: ['login server_error 3'],
  },
  {
    name: 'the SQLSTATE of an error, first or after rows',
    steps: [
      ...LOGIN,
      client(5, query('SELECT * FROM nowhere')),
      server(3, error('42P01', 'no such table')),
      client(5, query('SELECT 1/n FROM t')),
      server(4, messages('TD')),
      server(1, message('E', 'SFEHLER\0VERROR\0C22012\0MDivision durch Null\0\0'), message('Z', 'I')),
    ],
    expected: ['login success 2', 'query server_error 3', 'query server_error 4/5'],
  },
  {
    name: 'TLS',
    steps: [client(0, TLS_REQUEST), server(1, 'S'), ...HANDSHAKE, ...encryptedTurn(17)],
    expected: ['success 17'],
    handshakes: [7],
  },
  {
    name: 'joined midway',
    midway: true,
    steps: [client(0, query('select 1')), server(18, rows(['1']))],
    expected: ['query success 18'],
  },
  {
    name: 'TLS, joined midway',
    midway: true,
    needsPort: true,
    steps: encryptedTurn(19),
    expected: ['success 19'],
  },
]);
