import { ms, pcapHeader, pcapRecords, Scenario, seconds } from '../../src/synthetic';
import { serveWithAgent, type SnmpTools } from '../support/snmp';

export const HOSTS = { client: '10.0.0.1', web: '10.0.1.1', dns: '10.0.2.53' };
export const ROUNDS = 24;

/** Two minutes in which each round has a page, a failed page, a lookup, an IPv6 page and a broadcast. */
function officeTraffic() {
  const scenario = new Scenario();
  for (let round = 0; round < ROUNDS; round++) {
    scenario.at(seconds(1 + 5 * round)).arp();
    const web = scenario.tcp({ server: HOSTS.web, clientRtt: ms(20), serverRtt: ms(2) });
    web.request('GET /cart').after(ms(round % 4 === 0 ? 1500 : 42));
    web.respond(200, { body: 4000 }).acknowledged();
    web.request('GET /broken').after(ms(12)).respond(500).acknowledged().close();
    const lookup = scenario.udp({ server: HOSTS.dns, vlan: 7 }).query('example.com');
    if (round === 3) lookup.after(seconds(1)).repeat();
    if (round !== 5) lookup.after(ms(3)).answer();
    scenario.tcp({ ipv6: true }).request('GET /').after(ms(120)).respond(200).acknowledged().close();
  }
  return scenario.packets();
}

export const PACKETS = officeTraffic();

const minutely = { interval: '1m' };
const reports = [
  { index: 10, ...minutely },
  { index: 11, ...minutely, high_capacity: true },
];
const level = { interval: '10s', rising: 10, falling: 5 };

/** Adds a row to each table that has none by default. */
const CONFIG = {
  links: [{ source: 'stdin', speed: '1Gbit/s', duplex: 'full' }],
  rmon: {
    host_top_n: reports,
    capture_buffers: { enabled: true },
    channels: [{ index: 1, filters: [{ offset: 12, data: '0806' }], buffer: {} }],
  },
  rmon2: { matrix_top_n: reports, application_matrix_top_n: reports },
  smon: { filter: [HOSTS.dns], host_top_n: [reports[0]] },
  applications: [{ name: 'ledger', ports: [7000] }],
  apm: {
    http_filters: [{ name: 'cart', path: '/cart' }],
    exceptions: [{ application: 'http', above: '1s', unsuccessful: true }],
  },
  alarms: [
    { name: 'Broadcasts', table: 'rmon', variable: 'etherStatsBroadcastPkts.1', ...level },
    { name: 'Octets', table: 'hc', variable: 'etherStatsHighCapacityOctets.1', ...level },
    { name: 'Doubled', table: 'huawei', variable: 'etherStatsBroadcastPkts.1 * 2', ...level },
    { name: 'Calm', table: 'h3c', variable: 'etherStatsBroadcastPkts.1 / 8', ...level },
  ],
  snmp: {
    users: [
      { name: 'noc', auth: 'sha256', auth_password: 'auth-secret', privacy_password: 'privacy-secret' },
    ],
  },
};

/** The rows that only a manager can make. */
async function addManagersRows(snmp: SnmpTools) {
  for (const request of [
    'usrHistoryControlStatus.1 i 5 usrHistoryControlObjects.1 i 1 usrHistoryControlInterval.1 i 30',
    'usrHistoryObjectVariable.1.1 o etherStatsPkts.1',
    'usrHistoryControlStatus.1 i 1',
    `drSmonFilterStatus.1.1 i 4 drSmonFilterAddress.1.1 a ${HOSTS.web}`,
  ])
    expect([request, await snmp.set(...request.split(' '))]).toEqual([request, 'noError']);
}

/** The program once it has read the traffic. That comes through a pipe, so that a manager gets in before it. */
export async function serveOffice() {
  const { exporter, snmp } = await serveWithAgent(['-r', '-'], CONFIG, { ready: false });
  const { stdin } = exporter.process.child;
  stdin.write(Buffer.concat([pcapHeader(), pcapRecords(PACKETS.slice(0, 1))]));
  await exporter.process.waitUntil(async () => (await snmp.get('etherStatsPkts.1')) === '1');
  await addManagersRows(snmp);
  stdin.end(pcapRecords(PACKETS.slice(1)));
  await exporter.ready();
  return { exporter, snmp };
}
