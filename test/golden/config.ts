import { HOSTS } from './capture';

const report = { index: 10, interval: '1m', size: 3 };
const level = { interval: '10s', rising: 10, falling: 5 };

/** Turns on what is off by default, and shortens the intervals so that each report completes once. */
export const CONFIG = {
  links: [{ speed: '100Mbit/s', duplex: 'full' }],
  subnets: { office: '10.0.0.0/24', servers: '10.0.1.0/24', branch: '10.2.0.0/24' },
  applications: [
    { name: 'ledger', ports: [7000] },
    { name: 'crm', tls_names: ['crm.example.com'] },
  ],
  art: { interval: '1m' },
  apm: {
    http_filters: [{ name: 'cart', path: '/cart' }],
    exceptions: [{ application: 'http', above: '1s', unsuccessful: true }],
    reports: ['flows', 'clients', 'servers', 'applications'].map((aggregation, position) => ({
      index: position + 1,
      aggregation,
      interval: '1m',
    })),
    transaction_history: 10,
  },
  rtm: {
    classes: [{ name: 'branch', clients: ['10.2.0.0/24'], delay_threshold: '200ms', service_level: 95 }],
  },
  delay_series: { clients: { max: 2 }, pairs: { max: 2 } },
  rmon: {
    host_top_n: [report],
    capture_buffers: { enabled: true },
    channels: [{ index: 1, description: 'LLDP', filters: [{ offset: 12, data: '88cc' }], buffer: {} }],
  },
  rmon2: { matrix_top_n: [report], application_matrix_top_n: [report] },
  smon: { filter: [HOSTS.branch], host_top_n: [report] },
  alarms: [
    { name: 'Broadcasts', table: 'rmon', variable: 'etherStatsBroadcastPkts.1', ...level },
    { name: 'Octets', table: 'hc', variable: 'etherStatsHighCapacityOctets.1', ...level },
    { name: 'Doubled', table: 'huawei', variable: 'etherStatsBroadcastPkts.1 * 2', ...level },
    { name: 'Halved', table: 'h3c', variable: 'etherStatsBroadcastPkts.1 / 2', ...level },
  ],
};
