import { Time } from '../../src/util/time';
import { alarmBench } from './bench';

const alarm = (more: object) => ({
  name: 'A',
  variable: 'level.0',
  interval: '10s',
  rising: 20,
  falling: 10,
  ...more,
});

/** Sets a dial before each interval ends, and gives the samples. */
function play(
  more: object,
  dial: 'level' | 'count32' | 'count64' | 'wrapping',
  readings: (number | bigint | undefined)[],
) {
  const bench = alarmBench({ alarms: [alarm({ variable: `${dial}.0`, ...more })] });
  const samples = readings.map((reading) => {
    bench.dials[dial] = reading;
    bench.wait(10);
    return bench.status().value;
  });
  return { ...bench, samples };
}

describe('samples', () => {
  test('a Counter32 that wraps gives the true delta, also inside a formula', () => {
    const readings = [2 ** 32 - 5, 2 ** 32 + 10];
    expect(play({ sample: 'delta' }, 'wrapping', readings).samples[1]).toBe(15n);
    expect(play({ sample: 'delta', variable: 'wrapping.0 * 8' }, 'wrapping', readings).samples[1]).toBe(120n);
  });

  test('the count behind a Counter32 survives several wraps in one interval', () => {
    expect(play({ sample: 'rate' }, 'count32', [5e10]).samples).toEqual([5_000_000_000n]);
    expect(play({}, 'count32', [2 ** 32 + 1]).samples).toEqual([2n ** 32n + 1n]);
  });

  test('values above 2^53 are compared exactly', () => {
    const top = 2n ** 63n;
    const { events } = play({ rising: `${top + 1n}`, falling: `${top - 1n}` }, 'count64', [
      top,
      top + 1n,
      top,
      top - 1n,
    ]);
    expect(events()).toEqual([`A rising ${top + 1n}`, `A falling ${top - 1n}`]);
  });

  test('negative values cross negative thresholds, and a rate rounds toward zero', () => {
    const { events, samples } = play({ sample: 'rate', rising: -1, falling: -3 }, 'level', [-19, -48, -78]);
    expect(samples).toEqual([-1n, -2n, -3n]);
    expect(events()).toEqual(['A rising -1', 'A falling -3']);
  });

  test('a missing variable costs two deltas, a counter that restarts one, and neither clears the alarm', () => {
    const { samples, status } = play({ sample: 'delta' }, 'count64', [50, undefined, 200, 230, 4, 29]);
    expect(samples).toEqual([50n, undefined, undefined, 30n, undefined, 25n]);
    expect(status()).toMatchObject({ active: true, failedSamples: 3, events: { rising: 1, falling: 0 } });
  });

  test('a division by zero is a failed sample', () => {
    const { samples, status } = play({ variable: '100 / level.0' }, 'level', [4, 0]);
    expect(samples).toEqual([25n, undefined]);
    expect(status()).toMatchObject({ active: true, failure: 'division by zero' });
  });

  test.each([
    ['rising', [5, 20], ['A rising 20']],
    ['falling', [5, 5, 15, 5], ['A falling 5']],
    ['falling', [25, 10], ['A falling 10']],
    ['rising_or_falling', [10, 15, 10, 20, 15, 20], ['A falling 10', 'A rising 20']],
    ['rising', [5, 15, 5], ['A falling 5']],
  ])('startup %s turns %j into %j', (startup, readings, expected) => {
    expect(play({ startup }, 'level', readings).events()).toEqual(expected);
  });
});

describe('time', () => {
  test('a day of silence takes a few readings, and clears the alarm at the right moment', () => {
    const bench = alarmBench({
      alarms: [alarm({ variable: 'etherStatsPkts.1', sample: 'delta', interval: '1s' })],
    });
    const start = bench.engine.clock.wallTime();
    const read = jest.spyOn(bench.system.mib, 'read');
    bench.broadcast(30);
    bench.wait(86_400);
    // The first half minute passes second by second, for the sake of timeouts.
    expect(read.mock.calls.length).toBeLessThan(40);
    expect(
      bench.system.alarms.log.map(({ time, crossing }) => [(time - start) / Time.Second, crossing]),
    ).toEqual([
      [1, 'rising'],
      [2, 'falling'],
    ]);
  });

  test.each([
    ['absolute', [25]],
    ['delta', [25]],
    ['delta', [25, 0, 1]],
  ])('a file that ends within an interval can raise a %s alarm, but not clear it: %j', (sample, counts) => {
    const bench = alarmBench({ alarms: [alarm({ variable: 'etherStatsPkts.1', sample })] });
    for (const count of counts) {
      bench.broadcast(count);
      bench.wait(6);
    }
    bench.source.finish();
    expect(bench.events()).toEqual(['A rising 25']);
  });

  test('the log keeps the latest thousand events', () => {
    const { system, manager } = play(
      {},
      'level',
      Array.from({ length: 1010 }, (_, at) => (at % 2 ? 0 : 30)),
    );
    expect([system.alarms.log.length, system.alarms.log[0].serial]).toEqual([1000, 11]);
    expect([manager.get('logIndex.60001.10'), manager.get('logIndex.60001.11')]).toEqual([undefined, 11]);
  });
});

describe('configuration', () => {
  test('a reload keeps the state and row of an alarm that samples the same, and restarts the others', () => {
    const bench = alarmBench({ alarms: ['Gone', 'Same', 'Changed'].map((name) => alarm({ name })) });
    bench.dials.level = 30;
    bench.wait(15);
    bench.reload({
      alarms: [
        alarm({ name: 'New' }),
        alarm({ name: 'Changed', rising: 25 }),
        alarm({ name: 'Same', description: 'Reworded.' }),
      ],
    });
    expect(bench.status('Gone')).toBeUndefined();
    expect(bench.status('Same')).toMatchObject({ active: true, value: 30n, description: 'Reworded.' });
    expect(bench.status('Changed')).toMatchObject({ active: false, value: undefined });
    expect(bench.manager.walk('alarmValue')).toEqual({ 60001: 0, 60002: 30, 60003: 0 });
    bench.wait(10);
    expect(bench.events().slice(3)).toEqual(['New rising 30', 'Changed rising 30']);
  });

  test('each alarm is a permanent row of the table that fits it', async () => {
    const { manager } = alarmBench({
      alarms: [
        alarm({ name: 'Plain', variable: '.1.3.6.1.2.1.16.1.1.1.5.1', index: 7 }),
        alarm({ name: 'Wide', variable: 'etherStatsOctets.1', rising: 2 ** 33 + 5, falling: -1 }),
        alarm({ name: 'Rate', sample: 'rate', description: 'Too fast.' }),
        alarm({ name: 'Chosen', table: 'h3c' }),
        alarm({ name: 'Fleet', variable: undefined, promql: 'up' }),
      ],
    });
    expect(manager.walk('alarmVariable')).toEqual({ 7: 'etherStatsPkts.1' });
    expect(manager.walk('hcAlarmVariable')).toEqual({ 60001: 'etherStatsHighCapacityOctets.1' });
    const columns = [
      'RisingThreshAbsValueHi',
      'RisingThreshAbsValueLo',
      'FallingThresholdValStatus',
      'StorageType',
    ];
    expect(columns.map((column) => manager.get(`hcAlarm${column}.60001`))).toEqual([
      2,
      5,
      'valueNegative',
      'permanent',
    ]);
    expect(manager.walk('prialarmSympol')).toEqual({ 60001: 'Rate: Too fast.' });
    expect(manager.walk('hh3cRmonExtAlarmOwner')).toEqual({ 60001: 'monitor' });
    expect(await manager.set({ 'alarmStatus.7': 'invalid' })).toBe('inconsistentValue');
    expect(await manager.set({ 'hcAlarmRisingEventIndex.60001': 3 })).toBe('noError');
    expect(manager.get('hcAlarmRisingEventIndex.60001')).toBe(3);
  });

  test.each([
    [
      { variable: '1 + etherStatPkts.1' },
      'column 5: unknown variable etherStatPkts.1; did you mean etherStatsPkts?',
    ],
    [{ variable: '1.3.6.1.4.1.99999.1' }, 'unknown variable 1.3.6.1.4.1.99999.1'],
    [{ variable: 'etherStatsPkts' }, 'needs a valid index after it: etherStatsIndex'],
    [{ variable: 'sysUpTime' }, 'write sysUpTime.0'],
    [{ variable: 'etherStatsOwner.1' }, 'etherStatsOwner is not a number'],
    [{ falling: 21 }, 'the falling threshold 21 is above the rising threshold 20'],
    [{ rising: 20.5 }, 'samples are whole numbers'],
    [{ rising: 2 ** 60 }, 'in quotes'],
    [{ rising: `${2n ** 64n}` }, 'at most 64 bits'],
    [{ promql: 'up' }, 'give one of variable and promql'],
    [{ interval: '1500ms' }, 'whole seconds'],
    [{ sample: 'rate', table: 'rmon' }, 'the rmon table takes no formula and no rate'],
    [{ name: 'First' }, 'two alarms are named First'],
    [{ index: 1 }, 'two alarms ask for row 1'],
  ])('%j is refused', (more, message) => {
    expect(() => alarmBench({ alarms: [alarm({ name: 'First', index: 1 }), alarm(more)] })).toThrow(message);
  });
});
