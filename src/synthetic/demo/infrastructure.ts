import { bytes } from '../bytes';
import { ntpRequest, ntpResponse } from '../messages/ntp';
import { ssh } from '../messages/ssh';
import { ms, seconds } from '../packet';
import { addressIn, DEMO_SERVERS } from './plot';
import type { Activity, World } from './world';

/** What the DNS server knows, and so what the page can call these hosts. */
const ZONE: Readonly<Record<string, readonly string[]>> = {
  'intranet.example.com': [...DEMO_SERVERS.web, DEMO_SERVERS.webV6],
  'shop.example.com': DEMO_SERVERS.api,
  'orders-db.example.com': [DEMO_SERVERS.database],
  'reports-db.example.com': [DEMO_SERVERS.reportingDatabase],
  'cache.example.com': [DEMO_SERVERS.cache],
  'dns.example.com': [DEMO_SERVERS.dns, DEMO_SERVERS.dnsV6],
  'mail.example.net': [addressIn('internet', 25)],
  'files.example.org': [addressIn('internet', 80)],
};
/** 2025, counted from 1900. */
const NTP_ERA_SECONDS = 3_944_678_400;

function resolveName(world: World): void {
  const { random, scenario } = world;
  const ends = random.chance(0.15)
    ? { ...world.user('office-v6'), server: DEMO_SERVERS.dnsV6 }
    : { ...world.user(), server: DEMO_SERVERS.dns };
  const rcode = random.chance(0.95) ? 'NOERROR' : random.chance(0.85) ? 'NXDOMAIN' : 'SERVFAIL';
  const name = rcode === 'NXDOMAIN' ? 'old-printer.example.com' : random.pick(Object.keys(ZONE));
  const exchange = scenario.udp(ends);
  const id = random.between(0, 0xffff);
  const type = random.pick(['A', 'A', 'AAAA', 'HTTPS'] as const);
  const known = rcode === 'NOERROR' ? ZONE[name] : [];
  const addresses = known.filter((address) => type === (address.includes(':') ? 'AAAA' : 'A'));
  exchange.query(name, { id, type });
  if (random.chance(0.002)) return;
  if (random.chance(0.005)) exchange.after(seconds(1)).repeat();
  const cached = random.chance(0.8);
  exchange.after(random.around(ms(cached ? 0.5 : 25))).answer({ rcode, addresses });
}

function setClock(world: World): void {
  const { random, scenario } = world;
  const stamp = NTP_ERA_SECONDS + Math.floor(scenario.now / seconds(1));
  const exchange = scenario.udp({ ...world.user(), server: DEMO_SERVERS.time, port: 123 });
  exchange
    .send(ntpRequest(stamp))
    .after(random.around(ms(0.3)))
    .reply(ntpResponse(stamp));
}

function ping(world: World): void {
  const { client: server, clientRtt, vlan } = world.user();
  world.scenario.icmp({ client: DEMO_SERVERS.monitor, server, vlan }).echo().after(clientRtt).echoReply();
}

function administer(world: World): void {
  const { random } = world;
  const connection = world.connect(world.user(), { server: random.pick(DEMO_SERVERS.web), port: 22 });
  world.turn(connection, ssh.banner, random.around(ms(5)), ssh.banner);
  world.turn(connection, ssh.algorithms, random.around(ms(1)), ssh.algorithms);
  world.turn(connection, ssh.keyOffer, random.around(ms(6)), bytes(ssh.keyReply, ssh.newKeys));
  connection.send(ssh.newKeys);
  for (let keys = random.between(10, 30); keys > 0; keys--) {
    connection.after(random.around(ms(250)));
    world.turn(connection, random.bytes(36), random.around(ms(0.8)), random.bytes(36));
  }
  connection.close();
}

function callClosedPort(world: World): void {
  const caller = world.service(DEMO_SERVERS.monitor);
  const target = { server: DEMO_SERVERS.web[1], port: 9000, serverRtt: world.nearbyRtt() };
  world.scenario.tcp({ ...caller, ...target, handshake: false }).refused();
}

function findGateway(world: World): void {
  world.scenario.arp({ ...world.user('office'), server: addressIn('office', 1) });
}

function sweepSubnet(world: World): void {
  const server = addressIn('office', world.random.between(1, 254));
  world.scenario.arp({ ...world.user('office'), client: addressIn('office', 66), server });
}

export const INFRASTRUCTURE_ACTIVITIES: readonly Activity[] = [
  { perSecond: 12, start: resolveName },
  { perSecond: 0.5, start: setClock },
  { perSecond: 2, start: ping },
  { perSecond: 0.2, start: administer },
  { perSecond: 0.5, onlyDuring: 'closedPort', start: callClosedPort },
  { perSecond: 2, start: findGateway },
  { perSecond: 148, onlyDuring: 'broadcastStorm', start: sweepSubnet },
];
