const {
  bytes,
  dnsOverTcp,
  dnsQuery,
  dnsResponse,
  hex,
  ms,
  sized,
  u24,
  u32,
  zeros,
  ...traffic
} = require('../../../dist/synthetic');
const { built, copies } = require('./stamp');

const http2Frame = (type, flags, stream, payload) =>
  bytes(u24(payload.length), [type, flags], u32(stream), payload);
const mysqlPacket = (sequence, ...parts) => sized((length) => [...u24(length).reverse(), sequence], ...parts);
const postgresqlMessage = (type, ...parts) =>
  bytes(
    type,
    sized((length) => u32(length + 4), ...parts),
  );
const READY = postgresqlMessage('Z', 'I');
const SIP_HEADERS =
  'Via: SIP/2.0/TCP a;branch=z9hG4bK1\r\nCall-ID: 1\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n';

/** One exchange, and then both of its messages again, each without its last byte. */
const messages = (port, request, response) => [
  port,
  request,
  response,
  request.subarray(0, -1),
  response.subarray(0, -1),
];
const smb = (flags) => bytes(hex('00000068 fe534d42 4000'), zeros(6), hex('0d00 0000'), [flags], zeros(87));
const rpc = (head) => bytes(hex('80000300 00000001'), hex(head), zeros(764 - hex(head).length));
const ldap = (operation) =>
  bytes(hex('30 8207d7 020101'), hex(operation), zeros(2004 - hex(operation).length));
const kerberos = (tag, first, second, type) =>
  bytes(hex(`00000070 ${tag}6e 306c ${first}03020105 ${second}030201${type}`), zeros(98));
const mongodb = (responseTo) =>
  bytes(hex('00040000 01000000'), [responseTo, 0, 0, 0], hex('dd070000'), zeros(1008));
const amqpMethod = (method) => bytes(hex('01 0001 00000100'), hex(method), zeros(252), [0xce]);

/** By protocol: the port, and then what client and server say in turn. Both stop in the middle of a message. */
const TALKS = {
  http: [
    80,
    traffic.httpRequest('GET /'),
    traffic.httpResponse(200),
    `GET /${'a'.repeat(300)} HTTP/1.1\r\nHost: a`,
    'HTTP/1.1 200 OK\r\nServer: a',
  ],
  http2: [
    50_051,
    bytes(
      'PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n',
      http2Frame(4, 0, 0, []),
      http2Frame(1, 5, 1, hex('82 84 41 01 61')),
    ),
    bytes(http2Frame(4, 0, 0, []), http2Frame(1, 5, 1, hex('48 03 323030'))),
    bytes(http2Frame(1, 5, 3, hex('82 84')), http2Frame(1, 5, 5, zeros(99)).subarray(0, 30)),
    http2Frame(1, 5, 3, zeros(99)).subarray(0, 30),
  ],
  tls: [
    443,
    traffic.tlsClientHello('example.com'),
    traffic.tlsServerFlight(),
    bytes(traffic.tlsClientFinished(), traffic.tlsData(99), [23, 3]),
    bytes(traffic.tlsData(500), [23, 3]),
  ],
  dns: [
    53,
    dnsOverTcp(dnsQuery()),
    dnsOverTcp(dnsResponse()),
    bytes(dnsOverTcp(dnsQuery()), [1, 0, 0]),
    [1, 0, 0],
  ],
  postgresql: [
    5432,
    sized((length) => u32(length + 4), hex('00030000'), 'user\0a\0\0'),
    bytes(postgresqlMessage('R', zeros(4)), READY),
    bytes(postgresqlMessage('Q', 'SELECT 1\0'), 'Q\0'),
    'T\0',
  ],
  mysql: [
    3306,
    '',
    mysqlPacket(0, [10], '8.0.0\0', zeros(13), hex('fff7 21 0200 ff81 15'), zeros(23)),
    mysqlPacket(1, hex('85a20000 00000001 21'), zeros(23), 'a\0\0'),
    mysqlPacket(2, zeros(7)),
    bytes(mysqlPacket(0, [3], 'SELECT 1'), [9, 0]),
    [1, 0],
  ],
  redis: [6379, '*1\r\n$4\r\nPING\r\n', '+PONG\r\n', '*1\r\n$4\r\nPING\r\n*2\r\n$3\r\nGE', '*2\r\n$1'],
  smtp: [25, '', '220 a ESMTP\r\n', 'EHLO a\r\n', '250 a\r\n', 'NOOP\r\nMAIL FR', '250-a\r\n25'],
  ftp: [21, '', '220 a FTP\r\n', 'USER a\r\n', '331 a\r\n', 'NOOP\r\nPASS', '230-a\r\n23'],
  sip: [
    5060,
    `OPTIONS sip:a SIP/2.0\r\n${SIP_HEADERS}`,
    `SIP/2.0 200 OK\r\n${SIP_HEADERS}`,
    'OPTIONS sip:a SIP/2.0\r\nVia',
    'SIP/2.0 200 OK\r\nVia',
  ],
  smb: messages(445, smb(0), smb(1)),
  nfs: messages(2049, rpc('00000000 00000002 000186a3 00000003'), rpc('00000001 00000000')),
  ldap: messages(389, ldap('63 8207d0 04'), ldap('65 8207d0 0a0100')),
  kerberos: messages(88, kerberos('6a', 'a1', 'a2', '0a'), kerberos('6b', 'a0', 'a1', '0b')),
  mssql: messages(
    1433,
    bytes(hex('1201 0208 0000 0100 00 0006 0006 ff'), zeros(506)),
    bytes(hex('0401 0208 0000 0100'), zeros(512)),
  ),
  mongodb: messages(27017, mongodb(0), mongodb(1)),
  kafka: messages(
    9092,
    bytes(hex('00000200 0003 0000 00000001 0003'), 'app', zeros(499)),
    bytes(hex('00000200 00000001'), zeros(508)),
  ),
  amqp: messages(5672, amqpMethod('0032 000a'), amqpMethod('0032 000b')),
  mqtt: messages(1883, bytes(hex('32 8004 0003'), 'a/b', hex('0001'), zeros(505)), hex('4002 0001')),
  memcached: messages(11211, Buffer.from(`get ${'k'.repeat(240)}\r\n`), Buffer.from('END\r\n')),
  tcp: [7777, zeros(20), zeros(20), zeros(20)],
};

function openConnections(count, [port, ...messages], options) {
  const template = built((scenario) => {
    const connection = scenario.tcp({ port, mss: 9000 });
    messages.forEach((message, turn) =>
      connection.after(ms(1)).write(turn % 2 ? 'server' : 'client', message, options),
    );
  });
  return copies(template, count);
}

const OPEN_CONNECTIONS = Object.entries(TALKS).map(([protocol, talk]) => ({
  name: `${protocol} connections that never close`,
  slices: (scale) => openConnections(200_000 * scale, talk),
  counters: [
    'rmon_table_evictions_total flows',
    'rmon_table_evictions_total parsed_connections',
    `rmon_art_response_seconds_count ${protocol}`,
  ],
}));

module.exports = { OPEN_CONNECTIONS, openConnections };
