// Seeded traffic for the benchmarks. A workload starts one conversation in a scenario, and returns
// how many responses it holds per application.
const traffic = require('../../dist/synthetic');
const { transfer } = require('./transfer');

const { ms, seconds } = traffic;
const SERVERS = { web: 200, dns: 4 };
const SEGMENT_GAP = 60;
const MSS = 1400;
const ETHERNET_MSS = 1460;
/** The share of a bulk transfer's segments that is lost. */
const BULK_LOSS = 1 / 2000;
const REQUEST_HEADERS = {
  'User-Agent': 'Mozilla/5.0 (X11; Linux x86_64) Benchmark/1.0',
  Accept: 'text/html,application/json;q=0.9,*/*;q=0.8',
  'Accept-Encoding': 'gzip, deflate',
};
const RESPONSE_HEADERS = {
  Server: 'benchmark',
  Date: 'Wed, 01 Jan 2025 00:00:00 GMT',
  'Content-Type': 'text/html; charset=utf-8',
  'Cache-Control': 'max-age=60',
};

function address(network, index, ipv6) {
  const [subnet, host] = [Math.floor(index / 250), (index % 250) + 1];
  return ipv6 ? `2001:db8:${network}:${subnet}::${host}` : `10.${network}.${subnet}.${host}`;
}

function ends({ random, clients, ipv6 }, role) {
  return {
    client: address(1, random.skewed(clients), ipv6),
    server: address(role === 'dns' ? 3 : 2, random.skewed(SERVERS[role]), ipv6),
    clientPort: random.between(32_768, 60_999),
  };
}

function connect(world, port, mss) {
  const { scenario, random } = world;
  return scenario.tcp({
    ...traffic.LINUX_TCP,
    ...ends(world, 'web'),
    port,
    mss,
    clientRtt: random.around(ms(12), 0.8),
    serverRtt: random.around(ms(0.4)),
    initialSequence: { client: random.uint32(), server: random.uint32() },
  });
}

/** A connection with one to `mostTurns` turns, seconds apart, so that thousands are open at once. */
function converse(world, port, mostTurns, turn, open = () => {}) {
  const { random } = world;
  const connection = connect(world, port, MSS);
  open(connection.after(SEGMENT_GAP));
  const turns = random.between(1, mostTurns);
  for (let index = 0; index < turns; index++) {
    const [request, response] = turn();
    connection.send(request).thinks(random.around(ms(20), 1));
    connection.reply(response, { gap: SEGMENT_GAP }).acknowledged();
    connection.after(random.around(seconds(1.5), 0.6));
  }
  connection.close();
  return turns;
}

function http(world) {
  const { random } = world;
  const turn = () => {
    const status = random.chance(0.92) ? 200 : random.pick([301, 404, 404, 500]);
    const body = status === 200 ? random.around(1150, 1) : 150;
    return [
      traffic.httpRequest(`GET /items/${random.between(1, 99_999)}`, { headers: REQUEST_HEADERS }),
      traffic.httpResponse(status, { headers: RESPONSE_HEADERS, body }),
    ];
  };
  return { http: converse(world, 80, 6, turn) };
}

function tlsHandshake(connection, random) {
  connection
    .send(traffic.tlsClientHello(`site${random.skewed(SERVERS.web)}.example.com`))
    .after(connection.rtt.server + random.around(ms(1.6)))
    .reply(traffic.tlsServerFlight())
    .after(connection.rtt.client)
    .send(traffic.tlsClientFinished())
    .after(SEGMENT_GAP);
}

function tls(world) {
  const { random } = world;
  const handshake = (connection) => tlsHandshake(connection, random);
  const turn = () => [traffic.tlsData(random.around(300)), traffic.tlsData(random.around(1300, 1))];
  return { tls: converse(world, 443, 5, turn, handshake) };
}

function dns(world) {
  const { scenario, random } = world;
  const question = { id: random.between(0, 0xffff), type: random.pick(['A', 'A', 'AAAA']) };
  scenario
    .udp(ends(world, 'dns'))
    .query(`host${random.skewed(20_000)}.example.com`, question)
    .after(random.around(ms(2), 1.2))
    .answer({ rcode: random.chance(0.05) ? 'NXDOMAIN' : 'NOERROR' });
  return { dns: 1 };
}

/** Turns of a few bytes. The two differ in length, as equal ones far apart would be taken for heartbeats. */
function tiny(world) {
  return { tcp: converse(world, 45_000, 4, () => ['\x01ask\x00\x01', '\x02said\x00\x01']) };
}

/**
 * One connection, half of the time with a DNS lookup. Nine in ten are TLS, and one in 25 is a bulk download or
 * upload. The sizes are chosen to give about 100 frames a connection and 800 bytes a frame.
 */
function realLink(world) {
  const { random } = world;
  const lookups = random.chance(0.5) ? dns(world) : {};
  const [encrypted, bulk] = [random.chance(0.9), random.chance(0.04)];
  const connection = connect(world, encrypted ? 443 : 80, ETHERNET_MSS).after(SEGMENT_GAP);
  if (encrypted) tlsHandshake(connection, random);
  const turns = bulk ? 1 : random.between(1, 10);
  for (let index = 0; index < turns; index++) {
    const small = random.around(400);
    const large = bulk ? random.around(860_000, 0.7) : random.around(2600, 1.2);
    const [up, down] = bulk && random.chance(0.2) ? [large, small] : [small, large];
    const request = encrypted
      ? traffic.tlsData(up)
      : traffic.httpRequest('POST /items', { headers: REQUEST_HEADERS, body: up });
    const response = encrypted
      ? traffic.tlsData(down)
      : traffic.httpResponse(200, { headers: RESPONSE_HEADERS, body: down });
    const isLost = () => bulk && random.chance(BULK_LOSS);
    transfer(connection, 'client', request, isLost).thinks(random.around(ms(20), 1));
    transfer(connection, 'server', response, isLost).acknowledged();
    connection.after(random.around(seconds(0.5), 0.6));
  }
  connection.close();
  return { ...lookups, [encrypted ? 'tls' : 'http']: turns };
}

const httpAndDns = (world) => world.random.pick([http, http, dns])(world);
const mostlyTls = (world) => (world.random.chance(0.6) ? tls : world.random.chance(0.15) ? http : dns)(world);
const wrapInVxlan = traffic.encapsulator('vxlan');

const WORKLOADS = {
  'http-dns': { start: httpAndDns },
  'small-frames': { start: tiny },
  'mostly-tls': { start: mostlyTls },
  'real-link': { start: realLink, size: { conversations: 20_000 } },
  'ipv6-vxlan': { start: httpAndDns, ipv6: true, transform: (packets) => packets.map(wrapInVxlan) },
};

module.exports = { WORKLOADS };
