import { type Micros, Time } from '../../util/time';

export const DEMO_SUBNETS = {
  office: '10.10.0.0/24',
  'office-v6': '2001:db8:10::/64',
  branch: '10.20.0.0/24',
  warehouse: '10.40.0.0/24',
  datacenter: '10.30.0.0/24',
  'datacenter-v6': '2001:db8:30::/64',
  internet: '203.0.113.0/24',
} as const;

export type DemoSubnet = keyof typeof DEMO_SUBNETS;

export function addressIn(subnet: DemoSubnet, host: number): string {
  return DEMO_SUBNETS[subnet].replace(/0?\/\d+$/, String(host));
}

export const DEMO_SERVERS = {
  web: [11, 12].map((host) => addressIn('datacenter', host)),
  webV6: addressIn('datacenter-v6', 11),
  api: [21, 22].map((host) => addressIn('datacenter', host)),
  database: addressIn('datacenter', 31),
  reportingDatabase: addressIn('datacenter', 32),
  cache: addressIn('datacenter', 41),
  dns: addressIn('datacenter', 53),
  dnsV6: addressIn('datacenter-v6', 53),
  voice: addressIn('datacenter', 60),
  time: addressIn('datacenter', 123),
  monitor: addressIn('datacenter', 200),
} as const;

/** The office machine that fetches reports, and at times stops reading them. */
export const DEMO_REPORT_READER = addressIn('office', 77);

export const DEMO_CYCLE: Micros = 3 * Time.Minute;

/** When each trouble starts and ends within a cycle. In between, all is well. */
export const DEMO_TROUBLES = {
  /** `database` takes half a second over each query, and the API servers wait for it. */
  slowDatabase: { from: 20 * Time.Second, to: 70 * Time.Second },
  /** ARP broadcasts go from under 5 a second to 150. */
  broadcastStorm: { from: 70 * Time.Second, to: 95 * Time.Second },
  /** The link to `warehouse` loses 15% of the segments sent there. Its round trip stays at 8 ms. */
  lossySite: { from: 70 * Time.Second, to: 105 * Time.Second },
  /** The report reader closes its window for most of a second in each download. */
  stalledClient: { from: 80 * Time.Second, to: 115 * Time.Second },
  /** The round trip to `branch` goes from 14 ms to 280 ms, and packets are lost. */
  slowLink: { from: 105 * Time.Second, to: 155 * Time.Second },
  /** A forgotten job calls a service that is gone. */
  closedPort: { from: 135 * Time.Second, to: 155 * Time.Second },
} as const;

export type Trouble = keyof typeof DEMO_TROUBLES;

export function isDuring(trouble: Trouble, time: Micros): boolean {
  const { from, to } = DEMO_TROUBLES[trouble];
  return time % DEMO_CYCLE >= from && time % DEMO_CYCLE < to;
}
