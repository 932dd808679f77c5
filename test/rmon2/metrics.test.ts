import { configSchema } from '../../src/config/schema';
import { LinkCounter } from '../../src/records/link-counts';
import { fragment, Random, Scenario, seconds } from '../../src/synthetic';
import { topSubnets } from '../../src/tables/rmon2/top';
import { datagram, startProbe, sum } from './probe';

const subnets = { office: ['10.1.0.0/16', '2001:db8:1::/48'], lab: '10.1.7.0/24' };

test('an address counts for its longest named prefix, or else for its /24 or /64', () => {
  const s = new Scenario();
  datagram(s, '10.1.2.3', '10.1.7.1', 100);
  datagram(s, '10.1.7.1', '10.1.9.9', 200);
  datagram(s, '10.1.2.3', '10.1.9.9', 400);
  datagram(s, '2001:db8:1:5::1', '2001:db8:2:3::1', 800);
  datagram(s, '192.0.2.77', '10.1.7.2', 1000);
  const probe = startProbe({ subnets });
  probe.play(s);
  expect(probe.series('rmon_subnet_sent_bytes_total')).toEqual({
    office: 1300,
    lab: 200,
    '2001:db8:2:3::/64': 0,
    '192.0.2.0/24': 1000,
    other: 0,
  });
  expect(probe.series('rmon_subnet_pair_bytes_total')).toMatchObject({
    'office lab': 100,
    'lab office': 200,
    'office office': 400,
    'office 2001:db8:2:3::/64': 800,
    '192.0.2.0/24 lab': 1000,
  });
  expect(topSubnets(probe.source, 1)).toEqual([
    {
      subnet: 'office',
      prefixes: ['10.1.0.0/16', '2001:db8:1::/48'],
      sent: { frames: 3, bytes: 1300 },
      received: { frames: 2, bytes: 600 },
    },
  ]);
});

test('pinned keys have series however light they are', () => {
  const s = new Scenario();
  for (let host = 1; host < 9; host++) datagram(s, `10.0.${host}.1`, '10.9.9.9', 1400);
  datagram(s, '10.1.7.1', '10.1.2.3', 64);
  const probe = startProbe({
    subnets,
    traffic: {
      budgets: { hosts: 2, conversations: 1, subnets: 1, subnet_pairs: 1 },
      pins: {
        hosts: ['10.1.7.1'],
        conversations: [['10.1.2.3', '10.1.7.1']],
        subnets: ['10.1.7.0/24'],
        subnet_pairs: [['office', 'lab']],
      },
    },
  });
  probe.play(s);
  expect(probe.series('rmon_host_sent_bytes_total')['10.1.7.1']).toBe(64);
  expect(probe.series('rmon_conversation_bytes_total')).toEqual({
    '10.1.7.1 10.1.2.3': 64,
    '10.1.2.3 10.1.7.1': 0,
    'other other': 11_200,
  });
  expect(probe.series('rmon_subnet_sent_bytes_total')).toEqual({ lab: 64, other: 11_200 });
  expect(probe.series('rmon_subnet_pair_bytes_total')['lab office']).toBe(64);
});

test('a reload keeps the counts, renames subnets and folds what no longer fits into other', () => {
  const s = new Scenario();
  datagram(s, '10.1.2.3', '10.2.0.1', 1000);
  datagram(s, '10.1.2.4', '10.2.0.1', 100);
  const probe = startProbe();
  probe.play(s.takeBefore(1));
  probe.reload({ subnets, traffic: { budgets: { hosts: 2 } } });
  datagram(s.at(seconds(1)), '10.1.2.3', '10.2.0.1', 500);
  probe.play(s);
  expect(probe.series('rmon_host_sent_bytes_total')).toEqual({ '10.1.2.3': 1500, '10.2.0.1': 0, other: 100 });
  expect(probe.series('rmon_subnet_sent_bytes_total')).toMatchObject({ '10.1.2.0/24': 1100, office: 500 });
  expect(probe.manager.get('nlHostOutOctets.1.0.4.4.10.1.2.3')).toBe(1500);
});

test('a scan keeps to the budgets, spares the steady talkers, and lets a late heavy talker in', () => {
  const probe = startProbe({
    rmon2: { max_hosts: 2000, max_matrix_entries: 2000, max_application_hosts: 1500 },
  });
  const random = new Random(2);
  const steady = Array.from({ length: 20 }, (_, host) => `10.0.0.${host + 1}`);
  const anyHost = () => `${random.between(11, 200)}.${random.between(0, 255)}.${random.between(0, 255)}.1`;
  let total = 0;
  for (let second = 0; second < 20; second++) {
    const s = new Scenario().at(seconds(second));
    const send = (client: string, size: number) => {
      datagram(s, client, '10.9.9.9', size);
      total += size;
    };
    for (const host of steady) send(host, 300);
    for (let i = 0; second >= 2 && i < 1200; i++) send(anyHost(), 64);
    for (let i = 0; second >= 15 && i < 20; i++) send('10.7.7.7', 1400);
    for (let vlan = 1; second === 3 && vlan < 200; vlan++) s.frame({ vlan });
    probe.play(s);
    if (second % 5 === 0) probe.series('rmon_host_sent_bytes_total');
  }
  const sent = probe.series('rmon_host_sent_bytes_total');
  for (const host of steady) expect(sent[host]).toBe(20 * 300);
  expect(sent['10.7.7.7']).toBeGreaterThan(0);
  for (const family of [
    'ip',
    'host_sent',
    'host_received',
    'conversation',
    'subnet_sent',
    'subnet_received',
    'subnet_pair',
  ])
    expect([family, sum(probe.series(`rmon_${family}_bytes_total`))]).toEqual([family, total]);
  const series = probe.collector.snapshot(new Set(['traffic'])).flatMap((family) => family.series);
  expect(series.length).toBeLessThan(3000);

  const { manager } = probe;
  for (const host of steady) expect(manager.get(`nlHostOutOctets.1.0.4.4.${host}`)).toBe(20 * 300);
  const size = (prefix: string) =>
    Number(manager.get(`${prefix}Inserts.1`)) - Number(manager.get(`${prefix}Deletes.1`));
  expect(manager.entries('nlHostOutPkts')).toHaveLength(2000);
  expect(size('hlHostControlNl')).toBe(2000);
  expect(size('hlHostControlAl')).toBe(manager.entries('alHostOutPkts').length);
  expect(size('hlMatrixControlNl')).toBe(2 * manager.entries('nlMatrixDSPkts').length);
  expect(size('hlMatrixControlAl')).toBe(2 * manager.entries('alMatrixSDPkts').length);
});

test.each([
  [{ subnets: { other: '10.0.0.0/8' } }, /"other" is taken/],
  [{ subnets: { a: '10.0.0.0/8', b: '10.9.0.0/8' } }, /10.0.0.0\/8 is already called a/],
  [{ subnets: { 'a/b': '10.0.0.0/8' } }, /expected up to 48 letters/],
  [{ subnets: { a: '10.0.0.0/33' } }, /expected a subnet|expected an IP address or a subnet/],
])('the schema refuses %j', (config, message) => {
  expect(configSchema.safeParse(config).error?.issues[0].message).toMatch(message);
});

test.each([
  [{ traffic: { pins: { subnets: ['nowhere'] } } }, /expected a name from subnets/],
  [{ traffic: { budgets: { vlans: 1 }, pins: { vlans: [1, 2] } } }, /2 pins exceed the budget of 1/],
  [{ rmon2: { hosts: [{ index: 5, filtered: true, source: 'eth0' }] } }, /cannot go with filtered/],
])('the engine refuses %j', (config, message) => {
  expect(() => startProbe(config)).toThrow(message);
});

test('protocols and VLANs add up to the link, with frames that cannot be decoded', () => {
  const s = new Scenario();
  datagram(s, '10.0.0.1', '10.0.0.2', 1400);
  s.frame({ type: 0x0800, payload: 'not an IP header', vlan: 5 })
    .frame({ type: 40 })
    .frame()
    .ip(253, 'experiment');
  const [whole, ...odd] = s.packets();
  const probe = startProbe();
  probe.play([fragment([whole], 600)[0], ...odd, { ...whole, bytes: whole.bytes.subarray(0, 9) }]);
  probe.source.finish();
  const link = Number(probe.source.link.total(LinkCounter.Octets));
  expect(sum(probe.series('rmon_protocol_bytes_total'))).toBe(link);
  expect(sum(probe.series('rmon_vlan_bytes_total'))).toBe(link);
  expect(sum(probe.series('rmon_host_sent_bytes_total'))).toBe(sum(probe.series('rmon_ip_bytes_total')));
  expect(probe.series('rmon_protocol_frames_total')['ipv4 unknown unknown']).toBe(1);
});
