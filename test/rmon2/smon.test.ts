import { CaptureStatus } from '../../src/capture/capture-source';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import { rmon2Definitions } from '../../src/mib/modules/rmon2';
import { smonDefinitions } from '../../src/mib/modules/smon';
import { Scenario, seconds } from '../../src/synthetic';
import { RMON2_TABLES } from '../../src/tables/rmon2';
import { feedSource } from '../support/feed';
import { manage } from '../support/mib';
import { datagram, HOST_FILTER_TABLE, LOCAL, octets, startProbe } from './probe';

const [A, B, C] = ['10.1.2.3', '10.2.0.1', '10.3.0.1'];
const OFFICE = '4.10.1.0.0.4.255.255.0.0';
const SERVERS = '4.10.2.0.0.4.255.255.255.0';

test('subnets are counted at each layer, and agree with the metrics', () => {
  const probe = startProbe({ subnets: { office: '10.1.0.0/16' } });
  const s = new Scenario();
  s.udp({ client: A, server: B }).query().answer();
  s.icmp({ client: '10.1.9.9', server: B }).echo();
  s.icmp({ ipv6: true }).echo();
  probe.play(s);
  const { manager } = probe;
  expect(manager.walk(`xsSubnetOutPkts.1.0.4.${OFFICE}`)).toEqual({
    [`1.0.4.${OFFICE}.${LOCAL.ip}`]: 2,
    [`1.0.4.${OFFICE}.${LOCAL.icmp}`]: 1,
    [`1.0.4.${OFFICE}.${LOCAL.udp}`]: 1,
    [`1.0.4.${OFFICE}.${LOCAL.dns}`]: 1,
  });
  expect(probe.series('rmon_subnet_sent_frames_total').office).toBe(2);
  expect(manager.entries('xsSubnetInPkts.1.0.6')).toHaveLength(4);
  expect(manager.walk('xsSubnetMatrixSDPkts')[`1.0.4.${OFFICE}.${SERVERS}.${LOCAL.ip}`]).toBe(2);
  expect(manager.walk('xsSubnetMatrixDSPkts')[`1.0.4.${OFFICE}.${SERVERS}.${LOCAL.ip}`]).toBe(1);
  expect(manager.get('xsSubnetMatrixControlInserts.1')).toBe(
    2 * manager.entries('xsSubnetMatrixSDPkts').length,
  );
});

test('the filter is a data source that spans the sources', async () => {
  const sources = ['a', 'b'].map((name) => ({ name, kind: 'file', status: new CaptureStatus() }) as const);
  const config = { rmon2: { hosts: [{ index: 9, filtered: true }] }, smon: { filter: ['10.2.0.1'] } };
  const engine = new Engine(configSchema.parse(config), sources, { tables: RMON2_TABLES });
  const manager = manage({ engine }, [...rmon2Definitions, ...smonDefinitions]);
  await manager.mustSet({
    'xsHostFilterType.4.10.1.0.0': 'ipSubnet',
    'xsHostFilterIpMask.4.10.1.0.0': octets('255.255.0.0'),
    'xsHostFilterStatus.4.10.1.0.0': 'valid',
    'xsSubnetControlDataSource.9': HOST_FILTER_TABLE,
    'xsSubnetControlStatus.9': 'createAndGo',
    'hlMatrixControlDataSource.9': HOST_FILTER_TABLE,
    'hlMatrixControlStatus.9': 'createAndGo',
  });
  const s = new Scenario();
  datagram(s, A, C);
  datagram(s, C, B);
  datagram(s, C, '10.2.0.2');
  for (const source of engine.sources) feedSource(s, source);
  expect(manager.walk('nlHostInPkts.9')).toEqual({ [`9.0.4.4.${A}`]: 0, [`9.0.4.4.${B}`]: 2 });
  expect(manager.walk('nlMatrixSDPkts.9')).toEqual({
    [`9.0.4.4.${A}.4.${C}`]: 2,
    [`9.0.4.4.${C}.4.${B}`]: 2,
  });
  expect(manager.entries('xsSubnetOutPkts.9').filter(([index]) => index.endsWith('.4'))).toEqual([
    [`9.0.4.${OFFICE}.4`, 2],
    [`9.0.4.4.${B}.4.255.255.255.255.4`, 0],
  ]);
  expect(manager.get(`nlHostInPkts.2.0.4.4.${B}`)).toBe(1);

  await manager.mustSet({ 'xsHostFilterTableClear.0': 'clear' });
  expect(manager.walk('xsHostFilterType')).toEqual({ [`4.${B}`]: 'ipHost' });
});

test.each([
  { 'xsHostFilterType.4.10.0.0.0': 'ipxNet' },
  { 'xsHostFilterType.4.10.0.0.0': 'ipSubnet', 'xsHostFilterIpMask.4.10.0.0.0': octets('255.0.255.0') },
  { 'xsHostFilterIpAddress.4.10.0.0.0': octets('10.0.0.1') },
])('the filter refuses entry %#', async (values) => {
  const set = { ...values, 'xsHostFilterStatus.4.10.0.0.0': 'valid' } as Record<string, string | Buffer>;
  expect(await startProbe().manager.set(set)).toBe('inconsistentValue');
});

test("a manager's host report runs once", async () => {
  const { manager, play } = startProbe();
  await manager.mustSet({
    'xsHostTopNControlHostIndex.4': 1,
    'xsHostTopNControlRateBase.4': 'xsHostTopNInOctets',
    'xsHostTopNControlTimeRemaining.4': 5,
    'xsHostTopNControlStatus.4': 'createAndGo',
  });
  const s = new Scenario();
  datagram(s, A, B, 200);
  datagram(s, A, C, 300);
  datagram(s.at(seconds(6)), A, B, 900);
  play(s, seconds(20));
  expect(manager.walk('xsHostTopNRate')).toEqual({ '4.1': 300, '4.2': 200 });
  expect(manager.get('xsHostTopNNlAddress.4.1')).toEqual(octets(C));
  expect(manager.get('xsHostTopNControlTimeRemaining.4')).toBe(0);
});

test('active applications go by server port', () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  s.tcp({ port: 20 });
  s.udp().query().answer();
  s.arp();
  datagram(s, A, B);
  play(s);
  const mask = Buffer.alloc(128);
  [mask[2], mask[6]] = [0b0001_0000, 0b0000_1000];
  expect(manager.get('xsActiveApplicationsBitMask.0')).toEqual(mask);
  expect(manager.walk('xsActiveApplicationsPkts')).toEqual({ 20: 3, 53: 2 });
  expect(manager.walk('drSmonActiveApplicationsPkts')).toEqual({
    '1.1.1': 6,
    '1.1.2': 1,
    '1.2.3': 3,
    '1.2.4': 3,
    '1.3.53': 2,
    '1.4.20': 3,
  });
});

test('a pause stops SMON2 alone', async () => {
  const probe = startProbe();
  const s = new Scenario();
  for (const [second, status] of ['paused', 'operate', 'operate'].entries()) {
    datagram(s.at(seconds(second)), B, A, 100, 53);
    probe.play(s.takeBefore(Infinity));
    await probe.manager.mustSet({ 'xsSmonStatus.0': status });
  }
  expect(probe.manager.get(`xsSubnetOutPkts.1.0.4.${SERVERS}.4`)).toBe(2);
  expect(probe.manager.get('xsActiveApplicationsPkts.53')).toBe(2);
  expect(probe.series('rmon_subnet_sent_frames_total')['10.2.0.0/24']).toBe(3);
  expect(startProbe({ smon: { default_rows: false } }).manager.get('xsSmonStatus.0')).toBe('paused');
});

test('a module places its filter and learns the rest, until told not to', async () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  await manager.mustSet({
    'drSmonFilterAddress.1.2': '10.2.0.0',
    'drSmonFilterMask.1.2': '255.255.0.0',
    'drSmonFilterStatus.1.2': 'createAndGo',
  });
  datagram(s, A, C, 500);
  datagram(s, A, B);
  play(s.takeBefore(1));
  const placed = (column: string) =>
    manager
      .entries(`drSmonEntityPlacement${column}`)
      .slice(0, 5)
      .map(([, value]) => value);
  expect(placed('Address')).toEqual([A, '10.2.0.0', C, B, '0.0.0.0']);
  expect(placed('Type')).toEqual(['autoLearn', 'filter', 'autoLearn', 'autoLearn', 'empty']);

  await manager.mustSet({ 'drSmonControlRowAddressAutoLearnMode.1': 'disable' });
  datagram(s.at(seconds(1)), A, C);
  datagram(s, A, B);
  play(s);
  expect(placed('Type')).toEqual(['empty', 'filter', 'empty', 'empty', 'empty']);
  expect(manager.walk('nlMatrixSDPkts')).toEqual({ [`1.0.4.4.${A}.4.${B}`]: 2, [`1.0.4.4.${A}.4.${C}`]: 1 });
  expect(await manager.set({ 'drSmonFilterAddress.2.1': A, 'drSmonFilterStatus.2.1': 'createAndGo' })).toBe(
    'noCreation',
  );
});

test('a host keeps its place while it is among the heaviest, and a heavy latecomer takes that of the lightest', () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  for (let host = 1; host < 64; host++) datagram(s, A, `10.7.0.${host}`, 1000 - host);
  play(s.takeBefore(1), seconds(61));
  const places = () => manager.entries('drSmonEntityPlacementAddress').map(([, address]) => address);
  const before = places();
  expect([before[0], before[1], before[63]]).toEqual([A, '10.7.0.1', '10.7.0.63']);
  datagram(s.at(seconds(62)), A, '10.7.1.1', 1400);
  play(s, seconds(121));
  expect(places()).toEqual([...before.slice(0, 63), '10.7.1.1']);
});
