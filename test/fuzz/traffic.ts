import * as traffic from '../../src/synthetic';
import { bytes, hex, ms, type Packet, type Random, Scenario, seconds, zeros } from '../../src/synthetic';
import { ntpRequest, ntpResponse } from '../../src/synthetic/messages/ntp';
import { rtpPacket, sdp, sipRequest, sipResponse } from '../../src/synthetic/messages/voice';
import { DATA_SERVICES } from '../protocols/scripts/data-services';
import { HTTP2 } from '../protocols/scripts/http2';
import { KERBEROS } from '../protocols/scripts/kerberos';
import { LDAP } from '../protocols/scripts/ldap';
import { MYSQL } from '../protocols/scripts/mysql';
import { NFS } from '../protocols/scripts/nfs';
import { POSTGRESQL } from '../protocols/scripts/postgresql';
import { PROXY_HEADERS, SOCKS, WEB } from '../protocols/scripts/proxies';
import { REDIS } from '../protocols/scripts/redis';
import { client, server, type Step } from '../protocols/scripts/script';
import { SMB } from '../protocols/scripts/smb';
import { call, FTP, SIP, SMTP } from '../protocols/scripts/text';
import { TLS } from '../protocols/scripts/tls';
import { disturb, mutate } from './mutate';
import { times } from './runs';

const { dnsOverTcp, dnsQuery, dnsResponse, httpRequest, httpResponse } = traffic;
const talk = (port: number, ...steps: Step[]) => ({ port, steps });
const dhcp = (operation: number, type: number) =>
  bytes(
    [operation, 1, 6],
    zeros(13),
    [10, 0, 0, 9],
    zeros(216),
    hex('63825363 3501'),
    [type],
    hex('5105 040000 0161 0c0161 ff'),
  );
const QUIC = bytes(
  hex('c0 00000001 08'),
  zeros(8),
  hex('01 bb 01 cc 4004'),
  zeros(4),
  hex('e0 00000001 00 00 02'),
  zeros(1200),
);

export const STREAMS = [
  ...DATA_SERVICES,
  ...[TLS, HTTP2, POSTGRESQL, MYSQL, REDIS, SMTP, FTP, SIP],
  ...[SMB, NFS, LDAP, KERBEROS],
  [
    ...PROXY_HEADERS.map(({ header }) => talk(80, client(1, header), ...WEB.steps)),
    ...SOCKS.map(({ steps }) => talk(1080, ...steps, ...WEB.steps)),
    talk(22, server(1, 'SSH-2.0-a\r\n'), client(1, 'SSH-2.0-b\r\n'), server(900, zeros(36))),
    talk(1194, client(1, hex('000e 38'), zeros(13)), server(1, hex('0020 48000001'), zeros(28))),
    talk(8080, client(1, hex('81 8c 00000000'), 'twelve bytes'), server(1, hex('82 7e 0002 0102'))),
  ],
  [
    talk(
      80,
      client(
        1,
        httpRequest('HEAD /a?b'),
        `POST / HTTP/1.1\r\nHost: a:80\r\ntraceparent: 00-${'1'.repeat(32)}-${'2'.repeat(16)}-01\r\nContent-Length: 3\r\n\r\n`,
      ),
      server(5, httpResponse(200), 'HTTP/1.1 100 Continue\r\n\r\n'),
      client(1, 'abc'),
      server(5, 'HTTP/1.1 500 No\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\nA: b\r\n\r\n'),
      client(1, httpRequest('GET /')),
      server(5, 'HTTP/1.0 200 OK\r\n\r\nuntil the end'),
    ),
    talk(80, client(1, httpRequest('CONNECT a:443')), server(1, 'HTTP/1.1 200 OK\r\n\r\n'), ...TLS[0].steps),
    talk(
      80,
      client(1, httpRequest('GET /')),
      server(1, 'HTTP/1.1 101 OK\r\nUpgrade: h2c\r\n\r\n'),
      ...HTTP2[0].steps,
    ),
  ],
  [
    talk(
      53,
      client(1, dnsOverTcp(dnsQuery(), dnsQuery('b.example', { id: 2 }))),
      server(5, dnsOverTcp(dnsResponse('b.example', { id: 2 }), dnsResponse())),
    ),
  ],
];

const DATAGRAMS = [
  talk(53, client(1, dnsQuery()), client(900, dnsQuery()), server(5, dnsResponse())),
  talk(11211, client(1, '\0\x01\0\0\0\x01\0\0get a\r\n'), server(5, '\0\x01\0\0\0\x01\0\0END\r\n')),
  talk(443, client(1, hex('01000000'), zeros(144)), server(1, hex('02000000'), zeros(88))),
  talk(123, client(1, ntpRequest(1)), server(5, ntpResponse(1))),
  talk(67, client(1, dhcp(1, 1)), server(5, dhcp(2, 2)), client(1, dhcp(1, 3)), server(5, dhcp(2, 5))),
  talk(443, client(1, QUIC), server(5, QUIC), client(1, QUIC)),
  talk(
    5060,
    client(1, sipRequest(call('INVITE'), sdp('10.0.1.1', 5000))),
    server(5, sipResponse(call('INVITE'), '200 OK', sdp('10.0.0.1', 5000))),
  ),
  talk(5000, ...times(20, (sequence) => client(20, rtpPacket(1, sequence)))),
];

const EVERY_STEP = [...STREAMS.flat(), ...DATAGRAMS].flatMap(({ steps }) => steps);

function damagedSteps(steps: Step[], random: Random) {
  const change = (step: Step): Step =>
    random.pick([
      { ...step, wait: random.pick([0, 1000, 6000, 31_000]) },
      { ...step, from: step.from === 'client' ? 'server' : 'client' },
      ...times(4, () => ({ ...step, data: mutate(step.data, random) })),
    ]);
  return disturb(steps, random.pick([0.1, 0.3]), random, change, random.chance(0.8) ? steps : EVERY_STEP);
}

function addStream(scenario: Scenario, random: Random) {
  const { port, steps } = random.pick(random.pick<{ port: number; steps: Step[] }[]>(STREAMS));
  const connection = scenario.tcp({
    port: random.chance(0.8) ? port : 7777,
    ipv6: random.chance(0.2),
    handshake: random.chance(0.8),
    initialSequence: random.pick([1000, 2 ** 31 - 50, 2 ** 32 - 50]),
  });
  for (const { from, wait, data } of damagedSteps(steps, random)) {
    const cuts = times(random.skewed(4), () => random.skewed(data.length));
    connection.after(ms(wait)).write(from, data, {
      cuts,
      gap: random.skewed(500),
      lose: random.chance(0.04) ? [random.skewed(3)] : [],
    });
  }
  const side = random.pick(['client', 'server'] as const);
  random.pick([
    () => connection.close(side),
    () => connection.reset(side),
    () => connection.fin(side),
    () => {},
  ])();
}

function addDatagrams(scenario: Scenario, random: Random) {
  const { port, steps } = random.pick(DATAGRAMS);
  const flow = scenario.udp({ port, ipv6: random.chance(0.2) });
  for (const { from, wait, data } of damagedSteps(steps, random)) flow.after(ms(wait)).write(from, data);
  if (random.chance(0.2))
    scenario
      .icmp({ ipv6: random.chance(0.5) })
      .echo()
      .after(ms(1))
      .echoReply();
}

function addRejection(scenario: Scenario, random: Random) {
  const ends = { ipv6: random.chance(0.3), clientPort: 40_000 };
  const attempt = new Scenario();
  random.pick([
    () => attempt.tcp({ ...ends, handshake: false }).syn(),
    () => attempt.udp(ends).query(),
    () => attempt.icmp(ends).echo(),
  ])();
  const [packet] = attempt.packets();
  scenario.tcp({ ...ends, handshake: false }).syn();
  scenario.udp(ends).query();
  const quoted = Buffer.concat([packet.bytes.subarray(0, 14), mutate(packet.bytes.subarray(14), random)]);
  scenario.icmp(ends).unreachable({ ...packet, bytes: quoted });
}

/** Sound packets that carry damaged conversations, of every protocol. */
export function damagedConversations(random: Random, count: number) {
  const scenario = new Scenario();
  for (let left = count; left > 0; left--) {
    scenario.after(random.skewed(seconds(2)));
    (random.chance(0.75) ? addStream : addDatagrams)(scenario, random);
    if (random.chance(0.05)) addRejection(scenario, random);
  }
  return scenario.packets();
}

const FRAMINGS: ((packets: Packet[], random: Random) => Packet[])[] = [
  (packets, random) =>
    traffic.encapsulate(
      packets,
      random.pick(traffic.ENCAPSULATION_NAMES),
      random.pick(['v4', 'v6'] as const),
    ),
  (packets, random) => traffic.fragment(packets, 8 * random.between(8, 100)),
  (packets, random) => traffic.extendIpv6(packets, random.pick(traffic.EXTENSION_NAMES)),
  (packets, random) => traffic.duplicate(packets, random.skewed(ms(20))),
  (packets, random) => traffic.reorder(packets, () => random.chance(0.2)),
];

const TRANSLATIONS = [{}, { server: '172.17.0.2', port: 8080 }, { client: '192.0.2.1', clientPort: 61_000 }];

const LINKS: typeof FRAMINGS = [
  (packets, random) => traffic.relink(packets, random.pick(traffic.LINK_NAMES)),
  (packets, random) =>
    traffic.forwarded(packets, random.pick(TRANSLATIONS), {
      link: random.pick(['sll', 'sll2'] as const),
      lag: random.skewed(ms(20)),
    }),
  (packets, random) => traffic.onLoopback(packets, random.pick(TRANSLATIONS)),
];

/** Wraps packets in a few layers, and then damages their bytes, lengths, order and times. */
export function damagedFrames(packets: Packet[], random: Random) {
  for (let left = random.between(0, 3); left > 0; left--) packets = random.pick(FRAMINGS)(packets, random);
  if (random.chance(0.5)) packets = random.pick(LINKS)(packets, random);
  if (random.chance(0.2)) packets = traffic.snap(packets, random.between(54, 200));
  const change = (packet: Packet): Packet => {
    if (random.chance(0.05))
      return { ...packet, time: packet.time + seconds(random.pick([-1e8, -11, -9, -0.1, 40, 1e5])) };
    const bytes = mutate(packet.bytes, random);
    return {
      ...packet,
      bytes,
      wireLength: Math.max(bytes.length, random.chance(0.1) ? packet.wireLength * 50 : 0),
    };
  };
  return disturb(packets, random.pick([0.02, 0.2]), random, change);
}
