import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pollUntil, tempFolder } from '../support/processes';
import { AGENT, startService } from './service';

const ROW = {
  'meterSource.2': 'ifIndex.2',
  'meterOwner.2': 'Zoë "noc"',
  'meterStorage.2': 'nonVolatile',
  'meterStatus.2': 'createAndGo',
};

test('saved rows take effect with SNMP off, which itself writes nothing', async () => {
  const folder = join(tempFolder(), 'made', 'on-demand');
  const first = await startService({}, folder);
  expect(existsSync(folder)).toBe(false);
  await first.manager.mustSet(ROW);
  expect(statSync(join(folder, 'state.json')).mode & 0o777).toBe(0o600);
  const { manager } = await startService({}, folder);
  expect(['meterStatus.2', 'meterSource.2', 'meterOwner.2'].map((name) => manager.get(name))).toEqual([
    'active',
    'ifIndex.2',
    'Zoë "noc"',
  ]);
});

test('a file of the first format is read', async () => {
  const folder = tempFolder();
  const rows = {
    'meterTable.4': {
      meterSource: { oid: '1.3.6.1.2.1.2.2.1.1.1' },
      meterOwner: { hex: '6e6f63' },
      meterStorage: 3,
      meterStatus: 1,
    },
  };
  writeFileSync(
    join(folder, 'state.json'),
    JSON.stringify({ version: 1, engine: { id: '8000000005aa', boots: 41 }, rows }),
  );
  const { manager } = await startService(AGENT, folder);
  expect(['meterOwner.4', 'snmpEngineID.0', 'snmpEngineBoots.0'].map((name) => manager.get(name))).toEqual([
    'noc',
    Buffer.from('8000000005aa', 'hex'),
    42,
  ]);
});

test.each([
  ['{"version":1,"rows":{"limit.0":{"li', 'damaged (not JSON)'],
  ['', 'damaged (not JSON)'],
  ['null', 'damaged (at the top)'],
  ['{"version":1,"rows":{"limit.0":{"limit":{"oid":"x"}}}}', 'damaged (at rows.limit.0.limit)'],
  ['{"version":2,"things":[]}', 'a newer release wrote it'],
])('the file %j is reported and left untouched', async (text, report) => {
  const folder = tempFolder();
  writeFileSync(join(folder, 'state.json'), text);
  const { manager, log, metric, service } = await startService(AGENT, folder);
  expect(log.join('\n')).toContain(report);
  expect([await manager.set(ROW), await manager.set({ ...ROW, 'meterStorage.2': 'volatile' })]).toEqual([
    'resourceUnavailable',
    'noError',
  ]);
  expect(metric('rmon_state_file_healthy')).toBe(0);
  await service.close();
  expect([readdirSync(folder), readFileSync(join(folder, 'state.json'), 'utf8')]).toEqual([
    ['state.json'],
    text,
  ]);
});

test('a full disk refuses the set, is counted, and keeps what was saved', async () => {
  const folder = tempFolder();
  const { manager, metric, log } = await startService(AGENT, folder);
  await manager.mustSet({ 'limit.0': 2 });
  const saved = readFileSync(join(folder, 'state.json'));
  symlinkSync('/dev/full', join(folder, 'state.json.new'));
  expect([await manager.set({ 'limit.0': 3 }), manager.get('limit.0')]).toEqual(['resourceUnavailable', 2]);
  expect([metric('rmon_state_file_write_failures_total'), metric('rmon_state_file_healthy')]).toEqual([1, 0]);
  expect([log.at(-1), readFileSync(join(folder, 'state.json'))]).toEqual([
    expect.stringContaining('ENOSPC'),
    saved,
  ]);
  expect([await manager.set({ 'limit.0': 3 }), metric('rmon_state_file_healthy')]).toEqual(['noError', 1]);
});

test('a row that its owner ends leaves the file', async () => {
  const folder = tempFolder();
  const { manager, meters } = await startService({}, folder);
  await manager.mustSet(ROW);
  const isSaved = () => readFileSync(join(folder, 'state.json'), 'utf8').includes('meterTable');
  expect(isSaved()).toBe(true);
  meters.delete([...meters][1]);
  await pollUntil(() => !isSaved());
});

test('without a state folder the engine ID is still the same at each start', async () => {
  const [first, second] = [await startService(), await startService()];
  expect(first.manager.get('snmpEngineID.0')).toEqual(second.manager.get('snmpEngineID.0'));
  expect(first.log.join()).toContain('lost at a restart');
});

describe('of two probes with one folder', () => {
  const savedIn = (folder: string) => readFileSync(join(folder, 'state.json'), 'utf8');

  test('the second says so, saves nothing, and has an engine ID of its own', async () => {
    const folder = tempFolder();
    const first = await startService(AGENT, folder);
    const second = await startService(AGENT, folder);
    expect(second.log.join()).toContain('another process is using it; give each process its own state_dir');
    expect(second.manager.get('snmpEngineID.0')).not.toEqual(first.manager.get('snmpEngineID.0'));
    expect(await second.manager.set({ 'limit.0': 3 })).toBe('resourceUnavailable');
    expect(await first.manager.set(ROW)).toBe('noError');
    expect([first, second].map(({ metric }) => metric('rmon_state_file_healthy'))).toEqual([1, 0]);
  });

  test('neither complains while SNMP is off, nor keeps an agent out', async () => {
    const folder = tempFolder();
    const probes = [await startService({}, folder), await startService({}, folder)];
    const agent = await startService(AGENT, folder);
    expect(await agent.manager.set(ROW)).toBe('noError');
    expect(probes.flatMap(({ log }) => log)).toEqual([]);
  });

  test('the second takes over when the first has ended', async () => {
    const folder = tempFolder();
    const [first, second] = [await startService(AGENT, folder), await startService(AGENT, folder)];
    await first.service.close();
    expect([await second.manager.set(ROW), second.metric('rmon_state_file_healthy')]).toEqual(['noError', 1]);
  });

  test('the second does not write over rows that it never read, and a restart reads them', async () => {
    const folder = tempFolder();
    const [first, second] = [await startService(AGENT, folder), await startService({}, folder)];
    await first.manager.mustSet(ROW);
    await first.service.close();
    const saved = savedIn(folder);
    expect([await second.manager.set({ 'limit.0': 3 }), savedIn(folder)]).toEqual([
      'resourceUnavailable',
      saved,
    ]);
    expect(second.log.join()).toContain('another process has changed it; restart');
    const { manager } = await startService(AGENT, folder);
    expect([manager.get('meterStatus.2'), await manager.set({ 'limit.0': 3 })]).toEqual([
      'active',
      'noError',
    ]);
  });
});
