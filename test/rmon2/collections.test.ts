import { Scenario, seconds, withBytes } from '../../src/synthetic';
import { datagram, LOCAL, octets, startProbe } from './probe';

const [A, B, C] = ['10.0.0.1', '10.0.1.1', '10.0.2.1'];
const pair = (from: string, to: string) => `4.4.${from}.4.${to}`;

test('every object of RMON2 and SMON2 has an instance', async () => {
  const wide = [{ index: 2, high_capacity: true }];
  const { manager, play } = startProbe({
    rmon2: { matrix_top_n: wide, application_matrix_top_n: wide },
    smon: { filter: [A] },
  });
  await manager.mustSet({ 'drSmonFilterAddress.1.1': B, 'drSmonFilterStatus.1.1': 'createAndGo' });
  const s = new Scenario();
  s.tcp().request('GET /').respond(200);
  play(s, seconds(301));
  const { mib } = manager;
  const readable = mib.objects.filter(({ isReadable }) => isReadable);
  expect(readable.length).toBeGreaterThan(200);
  expect(readable.filter((object) => !mib.read(() => object.next([]))).map(({ name }) => name)).toEqual([]);
});

test("a late reply's row dates from the reply, and the request's from its first frame", () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  const exchange = s.udp({ client: A, server: B, port: 40_000 }).send('one');
  exchange.after(seconds(2)).send('two').after(seconds(3)).reply('three');
  play(s);
  expect(manager.walk('nlMatrixSDCreateTime')).toEqual({
    [`1.0.${pair(A, B)}`]: 0,
    [`1.0.${pair(B, A)}`]: 500,
  });
});

test('each direction has its own times, and a time mark hides what has not changed', () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  datagram(s, A, B);
  datagram(s.at(seconds(5)), B, A);
  datagram(s.at(seconds(9)), B, A);
  datagram(s, C, '224.0.0.9');
  play(s);
  expect(manager.walk('nlMatrixSDCreateTime')).toMatchObject({
    [`1.0.${pair(A, B)}`]: 0,
    [`1.0.${pair(B, A)}`]: 500,
  });
  expect(manager.walk('nlMatrixSDPkts.1.900')).toEqual({
    [`1.900.${pair(B, A)}`]: 2,
    [`1.900.${pair(C, '224.0.0.9')}`]: 1,
  });
  expect(manager.walk('nlHostInPkts.1.901')).toEqual({});
  expect(manager.walk('nlHostOutMacNonUnicastPkts')).toMatchObject({
    [`1.0.4.4.${B}`]: 0,
    [`1.0.4.4.${C}`]: 1,
  });
});

test('a row counts from its activation, keeps to its size, and reports what it drops', async () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  datagram(s, A, B);
  play(s.takeBefore(1));
  await manager.mustSet({
    'hlHostControlDataSource.7': 'ifIndex.1',
    'hlHostControlNlMaxDesiredEntries.7': 2,
    'hlHostControlAlMaxDesiredEntries.7': 0,
    'hlHostControlStatus.7': 'createAndGo',
  });
  datagram(s.at(seconds(1)), A, B);
  datagram(s, A, C);
  play(s);
  expect(manager.entries('nlHostOutPkts.7')).toHaveLength(2);
  expect(
    ['NlInserts', 'NlDeletes', 'NlDroppedFrames', 'AlInserts', 'AlDroppedFrames'].map((name) =>
      manager.get(`hlHostControl${name}.7`),
    ),
  ).toEqual([3, 1, 0, 0, 2]);
  expect(await manager.set({ 'hlHostControlNlMaxDesiredEntries.7': 9 })).toBe('inconsistentValue');
  expect(await manager.set({ 'hlHostControlStatus.1': 'destroy' })).toBe('inconsistentValue');
  expect(
    await manager.set({ 'hlHostControlDataSource.8': 'ifIndex.2', 'hlHostControlStatus.8': 'createAndGo' }),
  ).toBe('inconsistentValue');
  await manager.mustSet({ 'hlHostControlStatus.7': 'notInService' });
  expect(manager.walk('nlHostOutPkts.7')).toEqual({});
});

test('32-bit counters wrap, and their twins agree', () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  datagram(s, A, B);
  const [packet] = s.packets();
  play(Array.from({ length: 20_000 }, (_, time) => ({ ...packet, time, wireLength: 249_996 })));
  const index = `1.0.${pair(A, B)}`;
  expect(manager.get(`nlMatrixSDOctets.${index}`)).toBe(5e9 - 2 ** 32);
  expect(manager.get(`nlMatrixSDHighCapacityOverflowOctets.${index}`)).toBe(1);
  expect(manager.get(`nlMatrixSDHighCapacityOctets.${index}`)).toBe(5_000_000_000n);
});

test('the address map follows a change of MAC address, and can be shrunk', async () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  datagram(s, A, B);
  datagram(s, C, B);
  const [first, second] = s.packets();
  const moved = withBytes(first, Buffer.from(first.bytes).fill(0xaa, 6, 12));
  const index = `4.4.${A}.11.1.3.6.1.2.1.2.2.1.1.1`;
  play([first, second, { ...first, time: seconds(1) }]);
  expect(manager.get(`addressMapPhysicalAddress.0.${index}`)).toEqual(s.host(A).mac);
  expect(manager.get(`addressMapLastChange.0.${index}`)).toBe(0);
  play([
    { ...moved, time: seconds(4) },
    { ...moved, time: seconds(7) },
    { ...second, time: seconds(8) },
  ]);
  expect(manager.walk('addressMapPhysicalAddress.400')).toEqual({ [`400.${index}`]: Buffer.alloc(6, 0xaa) });
  expect(manager.get(`addressMapLastChange.0.${index}`)).toBe(400);
  await manager.mustSet({ 'addressMapMaxDesiredEntries.0': 1 });
  expect([manager.get('addressMapInserts.0'), manager.get('addressMapDeletes.0')]).toEqual([2, 1]);
});

test('matrix reports rank each direction by its gain, and repeat', async () => {
  const { manager, play } = startProbe();
  const s = new Scenario();
  datagram(s, C, A, 1400);
  play(s.takeBefore(1));
  const start = (table: string, index: number, base: string) =>
    manager.mustSet({
      [`${table}ControlMatrixIndex.${index}`]: 1,
      [`${table}ControlRateBase.${index}`]: table + base,
      [`${table}ControlTimeRemaining.${index}`]: 10,
      [`${table}ControlRequestedSize.${index}`]: 2,
      [`${table}ControlStatus.${index}`]: 'createAndGo',
    });
  await start('nlMatrixTopN', 5, 'Octets');
  await start('alMatrixTopN', 5, 'TerminalsHighCapacityOctets');
  await start('alMatrixTopN', 6, 'AllOctets');
  datagram(s.at(seconds(1)), A, B, 500, 53);
  datagram(s, B, A, 900);
  datagram(s, C, A, 100);
  play(s.takeBefore(seconds(2)), seconds(4));
  expect([manager.get('nlMatrixTopNControlTimeRemaining.5'), manager.walk('nlMatrixTopNOctetRate')]).toEqual([
    6,
    {},
  ]);

  play([], seconds(11));
  expect(manager.walk('nlMatrixTopNSourceAddress')).toEqual({ '5.1': octets(B), '5.2': octets(A) });
  expect(manager.walk('nlMatrixTopNReverseOctetRate')).toEqual({ '5.1': 500, '5.2': 900 });
  expect(manager.walk('alMatrixTopNHighCapacityAppProtocolDirLocalIndex')).toEqual({ '5.1': LOCAL.dns });
  expect(manager.walk('alMatrixTopNOctetRate')).toEqual({ '6.1': 900, '6.2': 500 });

  datagram(s.at(seconds(12)), C, A, 200);
  play(s, seconds(21));
  expect(manager.walk('nlMatrixTopNOctetRate')).toEqual({ '5.1': 200 });
  expect(manager.get('nlMatrixTopNControlGeneratedReports.5')).toBe(2);
  await manager.mustSet({ 'nlMatrixTopNControlTimeRemaining.5': 60 });
  expect(manager.walk('nlMatrixTopNOctetRate')).toEqual({});
  expect(
    await manager.set({
      'nlMatrixTopNControlMatrixIndex.9': 4,
      'nlMatrixTopNControlRateBase.9': 1,
      'nlMatrixTopNControlStatus.9': 'createAndGo',
    }),
  ).toBe('inconsistentValue');
});

test('the end of a file closes the default reports', () => {
  const { manager, play, source } = startProbe();
  const s = new Scenario();
  datagram(s, A, B, 700);
  play(s);
  source.finish();
  expect([manager.walk('nlMatrixTopNOctetRate'), manager.walk('xsHostTopNRate')]).toEqual([
    { '1.1': 700 },
    { '1.1': 700 },
  ]);
});

test('a reload adds, resizes and removes rows, and keeps the rest', () => {
  const { manager, play, reload } = startProbe({ rmon2: { matrix: [{ index: 9 }] } });
  const s = new Scenario();
  datagram(s, A, B);
  datagram(s, A, C);
  play(s);
  reload({ rmon2: { matrix: [{ index: 9, max_entries: 2 }, { index: 10 }], max_hosts: 100_000 } });
  expect([1, 9, 10].map((index) => manager.entries(`alMatrixSDPkts.${index}`).length)).toEqual([2, 1, 0]);
  expect(manager.get(`alHostOutPkts.1.0.4.4.${A}.${LOCAL.udp}`)).toBe(2);
  reload({ rmon2: { default_rows: false } });
  expect([manager.walk('hlMatrixControlStatus'), manager.walk('addressMapLastChange')]).toEqual([{}, {}]);
});
