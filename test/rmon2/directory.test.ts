import { CaptureStatus } from '../../src/capture/capture-source';
import { configSchema } from '../../src/config/schema';
import { Engine } from '../../src/engine/engine';
import { PROTOCOLS } from '../../src/protocols';
import { ms, Scenario, seconds } from '../../src/synthetic';
import { ProtocolDirectory } from '../../src/tables/rmon2/protocol-directory';
import { datagram, LOCAL, startProbe } from './probe';

const IP = '8.0.0.0.1.0.0.8.0.2.0.0';
const port = (transport: number, number: number) =>
  `16.0.0.0.1.0.0.8.0.0.0.0.${transport}.0.0.${number >> 8}.${number & 255}.4.0.0.0.0`;
const billing = { name: 'billing', ports: [9000] };
const intranet = { name: 'intranet', addresses: ['10.5.0.0/16'] };

test('identifiers follow RFC 2895', () => {
  const { manager } = startProbe({ applications: [billing] });
  expect(manager.walk('protocolDirDescr')).toMatchObject({
    '4.0.0.0.1.1.0': 'ether2',
    [IP]: 'ether2.ip',
    '16.0.0.0.1.0.0.8.0.0.0.0.6.0.0.0.80.4.0.0.0.0': 'ether2.ip.tcp.http',
    '16.0.0.0.1.0.0.134.221.0.0.0.17.0.0.0.53.4.0.0.0.0': 'ether2.ipv6.udp.dns',
    [port(6, 9000)]: 'ether2.ip.tcp.billing',
  });
  expect(manager.get(`protocolDirType.${IP}`)).toEqual(['extensible', 'addressRecognitionCapable']);
  const indexes = Object.values(manager.walk('protocolDirLocalIndex'));
  expect(new Set(indexes).size).toBe(manager.get('xsNumberOfProtocols.0'));
});

test('local indexes survive other protocols and another order of applications', () => {
  const indexes = (protocols: typeof PROTOCOLS, applications: object[]) => {
    const source = { name: 'a', kind: 'file', status: new CaptureStatus() } as const;
    const engine = new Engine(configSchema.parse({ applications }), [source], { protocols, tables: [] });
    return Object.fromEntries(
      engine.shared(ProtocolDirectory).entries.map(({ path, localIndex }) => [path, localIndex]),
    );
  };
  const before = indexes(
    PROTOCOLS.filter(({ name }) => name === 'http'),
    [billing, intranet],
  );
  expect(indexes(PROTOCOLS, [{ name: 'new', ports: [9000] }, intranet, billing])).toMatchObject(before);
  expect(before['ether2.ip.tcp.http']).toBe(LOCAL.http);
});

test('an application on an odd port, or on none, counts under its own entry', () => {
  const s = new Scenario();
  s.tcp({ port: 45_678 }).request('GET /').after(ms(1)).respond(200);
  datagram(s, '10.0.0.1', '10.5.0.1');
  const probe = startProbe({ applications: [intranet] });
  probe.play(s);
  const local = probe.engine
    .shared(ProtocolDirectory)
    .localIndexOf(probe.engine.applications.find('intranet')!, 4, 17);
  expect(probe.manager.walk('protocolDistStatsPkts')).toMatchObject({
    [`1.${LOCAL.http}`]: 5,
    [`1.${local}`]: 1,
  });

  probe.reload({});
  expect(probe.manager.get(`protocolDistStatsPkts.1.${local}`)).toBeUndefined();
  expect(probe.manager.get(`protocolDistStatsPkts.1.${LOCAL.udp}`)).toBe(1);
  expect(
    Object.keys(probe.manager.walk('alHostInPkts')).filter((index) => index.endsWith(`.${local}`)),
  ).toEqual([]);
});

test.each(['protocolDir%.', 'drSmonProtocolDir%.1.'])('a manager adds a port through %s', async (pattern) => {
  const { manager, play } = startProbe();
  const column = (name: string) => pattern.replace('%', name) + port(17, 40_000);
  const s = new Scenario();
  await manager.mustSet({ [column('Descr')]: 'telemetry', [column('Status')]: 'createAndGo' });
  datagram(s, '10.0.0.1', '10.0.1.1');
  play(s);
  expect(manager.get(column('LocalIndex'))).toBe(4_240_000);
  expect(manager.get('alMatrixSDOctets.1.0.4.4.10.0.0.1.4.10.0.1.1.4240000')).toBe(100);
  expect(await manager.set({ [column('Descr')]: 'renamed' })).toBe('inconsistentValue');

  await manager.mustSet({ [column('Status')]: 'destroy' });
  expect(Object.keys(manager.walk('alMatrixSDOctets'))).toEqual([`1.0.4.4.10.0.0.1.4.10.0.1.1.${LOCAL.udp}`]);
  await manager.mustSet({ [column('Status')]: 'createAndGo' });
  expect(manager.get(column('LocalIndex'))).toBeGreaterThan(4_240_000);
});

test.each([
  ['a child of a port', '20.0.0.0.1.0.0.8.0.0.0.0.6.0.0.0.80.0.0.0.1.5.0.0.0.0.0'],
  ['another base layer', '4.0.0.0.2.1.0'],
  ['a broken identifier', '6.0.0.0.1.0.9.2.0.0'],
  ['an IP protocol above 255', '12.0.0.0.1.0.0.8.0.0.0.1.0.3.0.0.0'],
  ['a parameter', '12.0.0.0.1.0.0.8.0.0.0.0.99.3.0.1.0'],
])('%s cannot be added', async (_, index) => {
  expect(await startProbe().manager.set({ [`protocolDirStatus.${index}`]: 'createAndGo' })).toBe(
    'inconsistentName',
  );
});

test('switching a protocol off deletes its entries, and stops counting it', async () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  s.udp().query();
  s.udp({ ipv6: true }).query();
  play(s.takeBefore(1), seconds(2));
  await manager.mustSet({
    [`protocolDirHostConfig.${IP}`]: 'supportedOff',
    [`protocolDirMatrixConfig.${port(17, 53)}`]: 'supportedOff',
    [`protocolDirAddressMapConfig.${IP}`]: 'supportedOff',
  });
  s.at(seconds(3)).udp().query();
  play(s);
  expect(Object.keys(manager.walk('nlHostInPkts')).map((index) => index.split('.')[2])).toEqual(['6', '6']);
  expect(manager.get('hlHostControlAlDeletes.1')).toBe(4);
  expect(manager.get('hlHostControlNlDroppedFrames.1')).toBe(0);
  expect(manager.walk('alMatrixSDPkts.1.0.4')).toEqual({ [`1.0.4.4.10.0.0.1.4.10.0.1.1.${LOCAL.udp}`]: 2 });
  expect(manager.entries('addressMapLastChange')).toHaveLength(1);
  expect(manager.get('protocolDirLastChange.0')).toBe(200);
  expect(await manager.set({ [`protocolDirHostConfig.${IP}`]: 'notSupported' })).toBe('inconsistentValue');
  expect(await manager.set({ [`protocolDirAddressMapConfig.${port(17, 53)}`]: 'supportedOn' })).toBe(
    'inconsistentValue',
  );
});
