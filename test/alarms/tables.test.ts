import { alarmDefinitions } from '../../src/alarms/mib';
import { MemoryStore, type Shown } from '../support/mib';
import { alarmBench } from './bench';

type Bench = ReturnType<typeof alarmBench>;
type Columns = Record<string, Shown>;

const PREFIXES = ['alarm', 'hcAlarm', 'prialarm', 'hh3cRmonExtAlarm'];

function row(prefix: string, columns: Columns, index = '1') {
  return Object.fromEntries(
    Object.entries(columns).map(([name, value]) => [`${prefix}${name}.${index}`, value]),
  );
}

/** Makes row 1 as a manager does, and gives the first refusal. */
async function create({ manager }: Bench, prefix: string, columns: Columns) {
  const [begin, end] = ['hcAlarm', 'usrHistoryControl'].includes(prefix)
    ? ['createAndWait', 'active']
    : ['createRequest', 'valid'];
  for (const step of [{ Status: begin }, columns, { Status: end }] as Columns[]) {
    const status = await manager.set(row(prefix, step));
    if (status !== 'noError') return status;
  }
  return 'noError';
}

function createAlarm(bench: Bench, prefix: string, columns: Columns = {}) {
  const rising = prefix === 'hcAlarm' ? 'RisingThreshAbsValueLo' : 'RisingThreshold';
  const event = prefix === 'hh3cRmonExtAlarm' ? 'RisingEvtIndex' : 'RisingEventIndex';
  return create(bench, prefix, { Interval: 10, Variable: 'level.0', [rising]: 20, [event]: 1, ...columns });
}

test.each([
  ['alarm', undefined],
  ['prialarm', undefined],
  ['hcAlarm', 'active'],
  ['hh3cRmonExtAlarm', 'valid'],
])('when its variable disappears, the status of a row in the %s table is %s', async (prefix, status) => {
  const bench = alarmBench();
  expect(await createAlarm(bench, prefix)).toBe('noError');
  bench.dials.level = undefined;
  bench.wait(10);
  expect(bench.manager.get(`${prefix}Status.1`)).toBe(status);
  expect(bench.system.alarms.all.size).toBe(status ? 1 : 0);
});

test.each<[string, Columns, string]>([
  ['alarm', { Variable: 'etherStatsPkts.9' }, 'inconsistentValue'],
  ['alarm', { Variable: 'sysDescr.0' }, 'inconsistentValue'],
  ['alarm', { Interval: 0 }, 'inconsistentValue'],
  ['alarm', { FallingThreshold: 21 }, 'inconsistentValue'],
  ['alarm', { SampleType: 3 }, 'wrongValue'],
  ['hcAlarm', { Variable: 'etherStatsPkts.9' }, 'noError'],
  ['hcAlarm', { Variable: '1.3.6.1.4.1.99999.0' }, 'inconsistentValue'],
  ['hcAlarm', { RisingThresholdValStatus: 'valueNotAvailable' }, 'inconsistentValue'],
  ['hcAlarm', { FallingThreshAbsValueHi: 1 }, 'inconsistentValue'],
  ['prialarm', { Variable: '(level.0' }, 'inconsistentValue'],
  ['prialarm', { StatType: 'during' }, 'inconsistentValue'],
  ['hh3cRmonExtAlarm', { Interval: 9 }, 'wrongValue'],
  ['hh3cRmonExtAlarm', { StatCycle: 60 }, 'inconsistentValue'],
  ['hh3cRmonExtAlarm', { StatType: 'during', StatCycle: 10 }, 'inconsistentValue'],
])('%s with %j gives %s', async (prefix, columns, status) => {
  expect(await createAlarm(alarmBench(), prefix, columns)).toBe(status);
});

test.each(PREFIXES)('an active row of the %s table cannot change', async (prefix) => {
  const bench = alarmBench();
  await createAlarm(bench, prefix);
  const event = prefix === 'hh3cRmonExtAlarm' ? 'FallingEvtIndex' : 'FallingEventIndex';
  expect(await bench.manager.set(row(prefix, { Interval: 20 }))).toBe('inconsistentValue');
  expect(await bench.manager.set(row(prefix, { [event]: 2 }))).toBe('inconsistentValue');
});

test.each(['prialarm', 'hh3cRmonExtAlarm'])(
  'a %s row samples a rate, and leaves memory and disk when its time is up',
  async (prefix) => {
    const bench = alarmBench();
    const store = new MemoryStore();
    bench.system.mib.restore(store);
    await createAlarm(bench, prefix, {
      Variable: '(.1.3.6.1.2.1.16.1.1.1.4.1*8)',
      SampleType: 3,
      StatType: 'during',
      StatCycle: 25,
    });
    bench.broadcast(10);
    bench.wait(19);
    expect([bench.manager.get(`${prefix}Value.1`), store.rows.size]).toEqual([(10 * 64 * 8) / 10, 1]);
    bench.wait(6);
    await bench.system.mib.forgetLostRows();
    expect([bench.manager.get(`${prefix}Status.1`), store.rows.size]).toEqual([undefined, 0]);
  },
);

test('hcAlarmValueFailedAttempts counts only the polls at which the variable was missing', async () => {
  const bench = alarmBench();
  await createAlarm(bench, 'hcAlarm', { SampleType: 'deltaValue' });
  const shown = [5, undefined, undefined, 6, 7].map((level) => {
    bench.dials.level = level;
    bench.wait(10);
    return ['ValueStatus', 'ValueFailedAttempts']
      .map((column) => bench.manager.get(`hcAlarm${column}.1`))
      .join(' ');
  });
  expect(shown).toEqual([
    'valuePositive 0',
    'valueNotAvailable 1',
    'valueNotAvailable 2',
    'valueNotAvailable 2',
    'valuePositive 2',
  ]);
});

test('hcAlarmTable shows the sign of a sample, and counts those that fail', async () => {
  const bench = alarmBench();
  await createAlarm(bench, 'hcAlarm', {
    RisingThresholdValStatus: 'valueNegative',
    FallingThresholdValStatus: 'valueNegative',
    FallingThreshAbsValueHi: 1,
  });
  const shown = [-7, undefined].map((level) => {
    bench.dials.level = level;
    bench.wait(10);
    return ['AbsValue', 'ValueStatus', 'ValueFailedAttempts'].map((column) =>
      bench.manager.get(`hcAlarm${column}.1`),
    );
  });
  expect(shown).toEqual([
    [7n, 'valueNegative', 0],
    [0n, 'valueNotAvailable', 1],
  ]);
  expect(bench.status()).toMatchObject({ active: true, rising: -20n, falling: -(2n ** 32n) });
});

test.each([
  ['none', 0, 0],
  ['log', 1, 0],
  ['snmptrap', 0, 1],
  ['logandtrap', 1, 1],
])('an event of the type %s logs %d and sends %d', async (type, logged, sent) => {
  const bench = alarmBench();
  await create(bench, 'event', { Type: type, Community: Buffer.from('night') });
  await createAlarm(bench, 'alarm');
  bench.dials.level = 20;
  bench.wait(10);
  expect(bench.manager.get('eventLastTimeSent.1')).toBe(1000);
  expect(bench.manager.entries('logDescription')).toEqual(
    Array(logged).fill(['1.1', 'alarmEntry.1 rose to 20 (threshold 20): level.0']),
  );
  expect(bench.traps.map(({ community }) => community)).toEqual(Array(sent).fill('night'));
  await bench.manager.mustSet({ 'eventStatus.1': 'underCreation' });
  expect(bench.manager.walk('logDescription')).toEqual({});
});

test("an alarm's event turns a channel on, and the channel's match fires an event", async () => {
  const bench = alarmBench();
  const { manager } = bench;
  await create(bench, 'event', { Type: 'log' });
  await create(bench, 'channel', {
    IfIndex: 1,
    AcceptType: 'acceptFailed',
    TurnOnEventIndex: 1,
    EventIndex: 1,
  });
  await createAlarm(bench, 'alarm');
  bench.broadcast(1);
  bench.dials.level = 20;
  bench.wait(10);
  expect([manager.get('channelDataControl.1'), manager.entries('logTime').length]).toEqual(['on', 1]);
  bench.broadcast(3);
  expect(manager.entries('logTime')).toHaveLength(2);
});

describe('usrHistory', () => {
  async function startHistory(bench: Bench, buckets: number) {
    const { manager } = bench;
    expect(
      await create(bench, 'usrHistoryControl', { Objects: 2, Interval: 10, BucketsRequested: buckets }),
    ).toBe('inconsistentValue');
    await manager.mustSet({
      'usrHistoryObjectVariable.1.1': 'level.0',
      ...row('usrHistoryObject', { Variable: 'count32.0', SampleType: 'deltaValue' }, '1.2'),
    });
    await manager.mustSet({ 'usrHistoryControlStatus.1': 'active' });
  }

  test('buckets start on the clock, hold signs and 64 bits, and give way to newer ones', async () => {
    const bench = alarmBench();
    const { manager, dials } = bench;
    bench.wait(3);
    await startHistory(bench, 2);
    bench.wait(7);
    for (const [level, count32] of [
      [1, 1],
      [-5, 2 ** 33 + 4],
      [undefined, 2 ** 33 + 10],
    ]) {
      Object.assign(dials, { level, count32 });
      bench.wait(10);
    }
    expect(manager.walk('usrHistoryAbsValue')).toEqual({ '1.2.1': 5, '1.2.2': 3, '1.3.1': 0, '1.3.2': 6 });
    expect(Object.values(manager.walk('usrHistoryValStatus'))).toEqual([
      'valueNegative',
      'valuePositive',
      'valueNotAvailable',
      'valuePositive',
    ]);
    const columns = ['IntervalStart', 'IntervalEnd', 'HighCapacityOverflowAbsValue', 'HighCapacityAbsValue'];
    expect(columns.map((column) => manager.get(`usrHistory${column}.1.2.2`))).toEqual([
      2000,
      3000,
      2,
      2n ** 33n + 3n,
    ]);
    expect(await manager.set({ 'usrHistoryObjectVariable.1.1': 'count64.0' })).toBe('inconsistentValue');
    await manager.mustSet({ 'usrHistoryControlBucketsRequested.1': 1 });
    expect(Object.keys(manager.walk('usrHistoryAbsValue'))).toEqual(['1.3.1', '1.3.2']);
    await manager.mustSet({ 'usrHistoryControlStatus.1': 'destroy' });
    expect([manager.walk('usrHistoryObjectVariable'), manager.walk('usrHistoryAbsValue')]).toEqual([{}, {}]);
  });

  test('a long silence fills the granted buckets, numbered as if each had been sampled', async () => {
    const bench = alarmBench();
    await startHistory(bench, 65_535);
    bench.wait(86_400);
    expect(bench.manager.get('usrHistoryControlBucketsGranted.1')).toBe(3600);
    const ends = [5040, 5041, 8640].map((sample) => bench.manager.get(`usrHistoryIntervalEnd.1.${sample}.1`));
    expect(ends).toEqual([undefined, 5_041_000, 8_640_000]);
    expect(
      await bench.manager.set(row('usrHistoryControl', { Status: 'createAndWait', Objects: 257 }, '2')),
    ).toBe('resourceUnavailable');
  });

  test('every object of the alarm, event and history groups has an instance', async () => {
    const bench = alarmBench();
    await startHistory(bench, 2);
    await create(bench, 'event', { Type: 'log' });
    for (const prefix of PREFIXES) await createAlarm(bench, prefix);
    bench.dials.level = 20;
    bench.wait(10);
    const ours = bench.system.mib.objects.filter(
      ({ table, isReadable }) => isReadable && alarmDefinitions.includes(table),
    );
    expect(
      ours.filter(({ name }) => bench.manager.entries(name).length === 0).map(({ name }) => name),
    ).toEqual([]);
    expect(ours.length).toBeGreaterThan(80);
  });
});
