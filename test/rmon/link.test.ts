import { Direction } from '../../src/capture/frame';
import { Packet } from '../../src/decode/packet';
import { countFrame, noLinkCounts } from '../../src/records/link-counts';
import { ms, Scenario, seconds } from '../../src/synthetic';
import { Time } from '../../src/util/time';
import { mac, startProbe } from './probe';

const framesAt = (...times: number[]) => times.reduce((s, at) => s.frame({ at }), new Scenario());
const outgoing = (scenario: Scenario) =>
  scenario.packets().map((packet) => ({ ...packet, direction: Direction.Out }));
const history = (interval: string, buckets = 50) => ({
  rmon: { history: [{ index: 5, interval, buckets }] },
});

describe('link statistics', () => {
  test('each source has rows of its own number', () => {
    const { engine, manager, feed } = startProbe({}, { sources: 2 });
    feed(framesAt(0, 1, 2), engine.sources[1]);
    expect(manager.walk('etherStatsPkts')).toEqual({ 1: 0, 2: 3 });
    expect(manager.walk('etherStatsDataSource')).toEqual({ 1: 'ifIndex.1', 2: 'ifIndex.2' });
    expect(manager.walk('historyControlInterval')).toEqual({ 1: 30, 2: 30, 1001: 1800, 1002: 1800 });
    expect(manager.walk('hostControlTableSize')).toEqual({ 1: 0, 2: 2 });
  });

  test("a manager's row counts from its activation, and anew after a stop", async () => {
    const { manager, source, feed, create } = startProbe();
    feed(framesAt(0, seconds(2)));
    source.status.droppedFrames = 4;
    await create('etherStatsStatus', 9, { etherStatsDataSource: 'ifIndex.1' });
    feed(framesAt(seconds(3)));
    source.status.droppedFrames = 5;
    expect(manager.walk('etherStatsPkts')).toEqual({ 1: 3, 9: 1 });
    expect(manager.walk('etherStatsDropEvents')).toEqual({ 1: 5, 9: 1 });
    expect(manager.walk('etherStatsCreateTime')).toEqual({ 1: 0, 9: 200 });
    await manager.mustSet({ 'etherStatsStatus.9': 'underCreation' });
    await manager.mustSet({ 'etherStatsStatus.9': 'valid' });
    expect(manager.get('etherStatsPkts.9')).toBe(0);
    expect(await manager.set({ 'etherStatsStatus.1': 'invalid' })).toBe('inconsistentValue');
    expect(await create('etherStatsStatus', 10, {})).toBe('inconsistentValue');
  });

  test('directions are counted apart', () => {
    const { manager, feed } = startProbe();
    feed(new Scenario().frame({ to: mac(1), length: 100 }).frame());
    feed(outgoing(new Scenario().frame({ to: '01:00:5e:00:00:01', length: 200 })));
    const columns = ['InPkts', 'InOctets', 'InNUCastPkts', 'OutPkts', 'OutOctets', 'OutNUCastPkts'];
    expect(columns.map((column) => manager.get(`mediaIndependent${column}.1`))).toEqual([
      2, 168, 1, 1, 204, 1,
    ]);
  });

  test('counters stay exact past 2^53', () => {
    const { manager, source, feed, until } = startProbe(history('1m'));
    const flood = noLinkCounts();
    countFrame(flood, Object.assign(new Packet(), { frameOctets: 2 ** 51 + 1 }));
    for (let second = 0; second < 9; second++) {
      feed(new Scenario().frame({ at: seconds(second), length: 62 }));
      source.link.add(flood);
    }
    until(Time.Minute);
    const total = 9n * (2n ** 51n + 67n);
    expect(BigInt(Number(total))).not.toBe(total);
    expect(manager.get('etherStatsHighCapacityOctets.1')).toBe(total);
    expect(manager.get('mediaIndependentInHighCapacityOctets.1')).toBe(total);
    expect(manager.get('etherHistoryHighCapacityOctets.5.1')).toBe(total);
    expect(manager.get('etherStatsOctets.1')).toBe(Number(total % 2n ** 32n));
    expect(manager.get('etherStatsHighCapacityOverflowOctets.1')).toBe(Number(total >> 32n));
  });

  test("speed and duplex are the system's unless configured", async () => {
    const { manager, source, scrape, reload, until } = startProbe();
    const mode = () =>
      ['InputSpeed', 'OutputSpeed', 'DuplexMode', 'DuplexChanges'].map((name) =>
        manager.get(`mediaIndependent${name}.1`),
      );
    expect((await scrape()).sum('rmon_link_speed_bytes_per_second')).toBeUndefined();
    Object.assign(source.status, { speedBitsPerSecond: 1e9, duplex: 'full' });
    until(0);
    until(seconds(5));
    expect(mode()).toEqual([1e6, 1e6, 'fullduplex', 0]);
    reload({
      links: [
        { speed: '1Mbit/s', duplex: 'half' },
        { source: 'a', speed: '2.5 Gbit/s' },
        { source: 'absent', speed: '1bps' },
      ],
    });
    expect(mode()).toEqual([2.5e6, 0, 'halfduplex', 1]);
    expect(manager.get('mediaIndependentDuplexLastChange.1')).toBe(500);
    expect((await scrape()).sum('rmon_link_speed_bytes_per_second')).toBe(2.5e9 / 8);
    expect((await scrape()).sum('rmon_link_full_duplex')).toBe(0);
  });
});

describe('history', () => {
  test.each([
    ['full', 1000],
    ['half', 1500],
  ])('utilisation in %s duplex counts preamble and gap', (duplex, expected) => {
    const { manager, feed, until } = startProbe({
      ...history('1s'),
      links: [{ speed: '100kbit/s', duplex }],
    });
    // With FCS, preamble and gap, these take 10,000 and 5,000 bits.
    feed(new Scenario().frame({ length: 1226 }));
    feed(outgoing(new Scenario().frame({ length: 601 })));
    until(seconds(1));
    expect(manager.walk('etherHistoryUtilization.5')).toEqual({ '5.1': expected });
  });

  test.each([
    ['30s', [0, 2000, 5000]],
    // From 10 s past the hour, 39 s and then 67 samples reach the next.
    ['53s', [0, 3900, 9200]],
  ])('samples of %s start so that one starts on the hour', (interval, starts) => {
    const { values, feed, until } = startProbe(history(interval));
    feed(framesAt(seconds(10)));
    until(seconds(160));
    expect(values('etherHistoryIntervalStart.5').slice(0, 3)).toEqual(starts);
  });

  test('a live history waits for its first whole interval', () => {
    jest.spyOn(Date, 'now').mockReturnValue(Date.parse('2025-01-01T00:00:10Z'));
    const { manager, feed, until } = startProbe({}, { kind: 'interface' });
    jest.restoreAllMocks();
    feed(framesAt(seconds(11), seconds(31), seconds(59)));
    expect(manager.walk('etherHistoryPkts')).toEqual({});
    until(seconds(60));
    expect(manager.walk('etherHistoryPkts')).toEqual({ '1.1': 2 });
    expect(manager.get('etherHistoryIntervalStart.1.1')).toBe(2000);
  });

  test('a long silence gives empty samples with the right numbers and times', () => {
    const { manager, source, feed } = startProbe(history('1s', 3));
    feed(framesAt(0, Time.Day + ms(500)));
    source.finish();
    expect(manager.walk('etherHistoryPkts.5')).toEqual({ '5.86399': 0, '5.86400': 0, '5.86401': 1 });
    expect(manager.get('etherHistoryIntervalStart.5.86399')).toBe(8_639_800);
  });

  test('steps of years, either way, lose no frame and reorder no sample', () => {
    const { values, source, feed } = startProbe(history('1h'));
    for (const at of [0, 3650 * Time.Day + seconds(7), -365 * Time.Day, seconds(5) - 365 * Time.Day])
      feed(framesAt(at));
    source.finish();
    expect(values('etherHistoryPkts.5').reduce((sum: number, frames) => sum + Number(frames), 0)).toBe(4);
    const starts = values('etherHistoryIntervalStart.5') as number[];
    expect(starts).toEqual(starts.toSorted((a, b) => a - b));
  });

  test('fewer buckets drop the oldest samples, and the interval is fixed while valid', async () => {
    const { manager, create, feed, until } = startProbe();
    await create('historyControlStatus', 7, {
      historyControlDataSource: 'ifIndex.1',
      historyControlInterval: 1,
      historyControlBucketsRequested: 65535,
    });
    expect(manager.get('historyControlBucketsGranted.7')).toBe(3600);
    feed(framesAt(0, seconds(3), seconds(3)));
    until(seconds(5));
    await manager.mustSet({ 'historyControlBucketsRequested.7': 2 });
    expect(manager.walk('etherHistoryPkts.7')).toEqual({ '7.4': 2, '7.5': 0 });
    expect(await manager.set({ 'historyControlInterval.7': 2 })).toBe('inconsistentValue');
    await manager.mustSet({ 'historyControlStatus.7': 'invalid' });
    expect(manager.walk('etherHistoryPkts.7')).toEqual({});
  });
});

describe('rows from the configuration', () => {
  test('a reload keeps what it does not change', async () => {
    const before = {
      statistics: [{ index: 20 }, { index: 30 }],
      history: [
        { index: 5, interval: '1s' },
        { index: 6, interval: '1s' },
      ],
    };
    const { manager, create, feed, reload, until } = startProbe({ rmon: before });
    await create('etherStatsStatus', 40, { etherStatsDataSource: 'ifIndex.1' });
    await create('etherStatsStatus', 50, { etherStatsDataSource: 'ifIndex.1' });
    feed(framesAt(0, seconds(1)));
    until(seconds(2));
    reload({
      rmon: {
        statistics: [{ index: 50 }, { index: 30 }],
        history: [
          { index: 5, interval: '1s', buckets: 1 },
          { index: 6, interval: '2s' },
        ],
      },
    });
    expect(manager.walk('etherStatsPkts')).toEqual({ 1: 2, 30: 2, 40: 2, 50: 0 });
    expect(manager.walk('etherHistoryPkts')).toEqual({ '5.2': 1 });
    expect(manager.get('hostControlTableSize.1')).toBe(2);
  });

  test('an entry applies to its source, or to each in turn', () => {
    const statistics = [{ index: 10 }, { index: 20, source: 'b' }, { index: 30, source: 'absent' }];
    const { manager } = startProbe({ rmon: { statistics } }, { sources: 2 });
    expect(manager.entries('etherStatsDataSource').slice(2)).toEqual([
      ['10', 'ifIndex.1'],
      ['11', 'ifIndex.2'],
      ['20', 'ifIndex.2'],
    ]);
  });

  test.each([
    [
      { rmon: { hosts: [{ index: 10 }, { index: 11 }] } },
      'the row for a needs index 11, which an earlier entry has',
    ],
    [{ rmon: { matrix: [{ index: 65535 }] } }, 'the row for b needs index 65536'],
    [{ rmon: { statistics: [{ index: 2 }] } }, 'row 2 is the default row of b'],
    [history('1500ms'), 'expected whole seconds'],
    [{ links: [{ speed: '10GB' }] }, 'expected a speed with a unit'],
    [{ taps: [{ name: 'tap', in: 'eth1', out: 'eth1' }] }, 'eth1 is used twice'],
    [
      { rmon: { host_top_n: [{ index: 9, rank_by: 'out_broadcast_frames', high_capacity: true }] } },
      'no 64-bit report',
    ],
  ])('%j is refused', (config, reason) => {
    expect(() => startProbe(config, { sources: 2 })).toThrow(reason);
  });
});
