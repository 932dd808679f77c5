// A little of everything that the probe measures. The hosts are few, since each adds rows to every table.
import {
  bytes,
  type Data,
  encapsulate,
  fragment,
  hex,
  inTimeOrder,
  ms,
  Scenario,
  seconds,
  type TcpConnection,
  tlsClientFinished,
  tlsClientHello,
  tlsData,
  tlsServerFlight,
  u16,
  u32,
  zeros,
} from '../../src/synthetic';
import { ntpRequest, ntpResponse } from '../../src/synthetic/messages/ntp';
import { rtpPacket, sdp, sipRequest, sipResponse } from '../../src/synthetic/messages/voice';
import { HTTP2 } from '../protocols/scripts/http2';
import { MYSQL } from '../protocols/scripts/mysql';
import { POSTGRESQL } from '../protocols/scripts/postgresql';
import { REDIS } from '../protocols/scripts/redis';
import type { Script } from '../protocols/scripts/script';
import { FTP, SMTP } from '../protocols/scripts/text';

export const HOSTS = { desk: '10.0.0.1', branch: '10.2.0.1', web: '10.0.1.1', backend: '10.0.1.2' };

/** The probe is beside the servers. */
const LAN = { client: HOSTS.desk, server: HOSTS.web, clientRtt: ms(2), serverRtt: ms(0.2) };
const WAN = { ...LAN, client: HOSTS.branch, clientRtt: ms(40), vlan: 20, dscp: 18 };
const BACKEND = { ...LAN, client: HOSTS.web, server: HOSTS.backend, clientRtt: ms(0.2) };
const DELAYED_ACK = ms(40);
const RETRANSMISSION_TIMEOUT = ms(240);

/** Waits for the server, whose stack acknowledges the request by itself if the answer takes long. */
function think(connection: TcpConnection, time: number) {
  if (time <= DELAYED_ACK) return connection.after(time);
  return connection
    .after(DELAYED_ACK)
    .ack('server')
    .after(time - DELAYED_ACK);
}

function page(connection: TcpConnection, line: string, time: number, status = 200, body = 3000) {
  return think(connection.request(line, { host: 'shop.example.com' }), time)
    .respond(status, { body })
    .acknowledged();
}

function web(scenario: Scenario) {
  const browser = scenario.tcp(LAN);
  for (const time of [3, 30, 70]) page(browser.after(ms(100)), 'GET /', ms(time));
  page(browser, 'GET /missing', ms(2), 404, 100);
  for (let count = 0; count < 5; count++) page(browser.after(ms(100)), 'POST /pay', ms(12), 503, 100);
  browser.close();

  const slow = scenario.tcp(LAN).after(seconds(1));
  for (const time of [600, 700, 800, 900, 1500]) page(slow.after(ms(100)), 'GET /cart', ms(time));
  slow.close();

  page(scenario.tcp({ ipv6: true }), 'GET /', ms(120)).close();

  const secure = scenario.tcp({ ...WAN, port: 443 }).send(tlsClientHello('crm.example.com'));
  secure.after(ms(2)).reply(tlsServerFlight()).acknowledged().send(tlsClientFinished());
  secure.after(LAN.serverRtt).ack('server');
  for (const time of [20, 60])
    think(secure.after(ms(100)).send(tlsData(120)), ms(time))
      .reply(tlsData(2000))
      .acknowledged();
  secure.close();
}

function tcpTrouble(scenario: Scenario) {
  const lossy = scenario.tcp(WAN);
  for (let count = 0; count < 5; count++) {
    lossy.after(ms(100)).request('GET /stock').after(ms(5)).respond(200, { body: 800 });
    lossy.after(RETRANSMISSION_TIMEOUT).retransmit('server').acknowledged();
  }
  lossy.after(seconds(5)).keepAlive().after(LAN.serverRtt).ack('server').close();

  const reader = scenario.tcp(LAN).request('GET /export').after(ms(4));
  reader.respond(200, { headers: { 'Content-Length': 4000 }, body: 2000 });
  reader.after(LAN.clientRtt).zeroWindow('client').after(ms(500)).ack('client');
  reader.after(LAN.serverRtt).reply(zeros(2000)).acknowledged().close();

  think(scenario.tcp(LAN).request('GET /crash'), ms(90)).reset('server');
  scenario.tcp(LAN).request('GET /hang').after(DELAYED_ACK).ack('server');
  scenario.tcp({ ...LAN, port: 7000, handshake: false }).refused();
  scenario.tcp({ ...WAN, port: 7000, handshake: false }).unanswered();
}

/** Plays a parser test's conversation, adding the acknowledgements that real stacks would send. */
function converse(scenario: Scenario, { port, steps }: Script) {
  const connection = scenario.tcp({ ...BACKEND, port });
  steps.forEach(({ from, wait, data }, index) => {
    connection.after(ms(wait)).write(from, data);
    const next = steps[index + 1];
    if (next && next.from !== from && ms(next.wait) <= DELAYED_ACK) return;
    const sent = connection.now;
    connection.acknowledged().at(sent);
  });
  connection.after(ms(1)).close();
}

function backend(scenario: Scenario) {
  for (const [script] of [HTTP2, POSTGRESQL, MYSQL, REDIS, SMTP, FTP]) converse(scenario, script);
  const unparsed = scenario.tcp({ ...LAN, port: 7000 });
  for (const time of [8, 9, 55])
    think(unparsed.after(ms(100)).send(hex('f1f2f3f4f5f6f7f8')), ms(time))
      .reply(Buffer.alloc(200, 0xf9))
      .acknowledged();
  unparsed.close();
}

function dhcp(type: number, isReply: boolean, ...options: Data[]) {
  const head = bytes([isReply ? 2 : 1, 1, 6, 0], u32(0xcafe), zeros(4), [10, 0, 0, 1], [10, 0, 0, 1]);
  return bytes(head, zeros(216), hex('63825363'), [53, 1, type], ...options, [255]);
}

function quic(type: 'initial' | 'handshake', length: number) {
  const [first, token] = type === 'initial' ? [0xc0, [0]] : [0xe0, []];
  return bytes([first], u32(1), [8], zeros(8), [0], token, u16(0x4000 | length), zeros(length));
}

function datagrams(scenario: Scenario) {
  const lookup = () => scenario.udp(LAN).query('shop.example.com');
  lookup()
    .after(ms(3))
    .answer({ addresses: [HOSTS.web] });
  lookup().after(ms(4)).answer({ rcode: 'NXDOMAIN' });
  lookup().after(ms(5)).answer({ rcode: 'SERVFAIL' });
  lookup().after(seconds(1)).repeat().after(ms(3)).answer({ addresses: [] });
  lookup();

  scenario.icmp(LAN).echo().after(ms(1)).echoReply();
  const clock = scenario.udp({ ...LAN, port: 123 });
  clock.send(ntpRequest(1)).after(ms(7)).reply(ntpResponse(1));

  const [REQUEST, ACK, HOST_NAME] = [3, 5, 12];
  const lease = scenario.udp({ ...LAN, clientPort: 68, port: 67 });
  lease.send(dhcp(REQUEST, false, [HOST_NAME, 4], 'desk'));
  lease.after(ms(6)).reply(dhcp(ACK, true));

  const handshake = scenario.udp({ ...LAN, port: 443 }).send(quic('initial', 1200));
  handshake.after(ms(3)).reply(bytes(quic('initial', 100), quic('handshake', 1100)));
  handshake.after(ms(2)).send(quic('handshake', 60));
}

/** Half a second of voice, of which one packet is lost. */
function call(scenario: Scenario) {
  const invite = { callId: 'c1', caller: HOSTS.desk, method: 'INVITE', sequence: 1 };
  const bye = { ...invite, method: 'BYE', sequence: 2 };
  const phone = scenario.udp({ ...LAN, port: 5060 }).send(sipRequest(invite, sdp(HOSTS.desk, 4000)));
  phone.after(ms(20)).reply(sipResponse(invite, '200 OK', sdp(HOSTS.web, 5000)));
  const voice = scenario.udp({ ...LAN, clientPort: 4000, port: 5000, dscp: 46, at: phone.now });
  for (let sequence = 0; sequence < 25; sequence++) {
    voice.after(ms(20));
    if (sequence !== 12) voice.send(rtpPacket(7, sequence));
  }
  phone.at(voice.now).send(sipRequest(bye)).after(ms(4)).reply(sipResponse(bye, '200 OK'));
}

function linkLayer(scenario: Scenario) {
  for (let count = 0; count < 12; count++) scenario.after(ms(100)).arp(LAN);
  scenario.frame({ to: '01:80:c2:00:00:0e', type: 0x88cc, length: 200 });
  scenario.frame({ type: 0x0800, payload: hex('4500') }); // Too short to decode.
}

function reframed() {
  const [vxlan, gre, large] = [40, 41, 42].map((time) => new Scenario().at(seconds(time)));
  page(vxlan.tcp({ ...LAN, clientPort: 40_000 }), 'GET /', ms(6)).close();
  gre.icmp(LAN).echo().after(ms(2)).echoReply();
  large.udp({ ...LAN, clientPort: 40_001, port: 5000 }).send(zeros(2500));
  return [...encapsulate(vxlan, 'vxlan'), ...encapsulate(gre, 'gre'), ...fragment(large, 1480)];
}

export function goldenPackets() {
  const scenario = new Scenario();
  [linkLayer, datagrams, web, tcpTrouble, backend, call].forEach((part, index) =>
    part(scenario.at(seconds(5 * index))),
  );
  // The last frame moves the clock past every timeout and the end of the first minute's reports.
  scenario.at(seconds(70)).arp(LAN);
  return inTimeOrder([...scenario, ...reframed()]);
}
