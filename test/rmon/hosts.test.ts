import { hex, relink, Scenario, seconds } from '../../src/synthetic';
import { Time } from '../../src/util/time';
import { arcs, mac, startProbe } from './probe';

/** Frames of 100 octets to host 255, so many from each host. */
function talk(at: number, framesByHost: Record<number, number>) {
  const scenario = new Scenario().at(at);
  for (const [host, frames] of Object.entries(framesByHost))
    for (let sent = 0; sent < frames; sent++)
      scenario.frame({ from: mac(Number(host)), to: mac(255), length: 96 });
  return scenario;
}

describe('hosts and matrix', () => {
  test('hostTime numbers hosts by age, and closes the gap that an eviction leaves', () => {
    const { manager, values, feed } = startProbe({ rmon: { max_hosts: 4 } });
    feed([...talk(0, { 9: 9 }), ...talk(seconds(1), { 5: 1 }), ...talk(seconds(2), { 7: 9 })]);
    expect(values('hostTimeAddress')).toEqual([9, 255, 5, 7].map((host) => hex(mac(host))));
    expect(manager.get('hostControlLastDeleteTime.1')).toBe(0);
    feed(talk(seconds(3), { 1: 2 }));
    expect(manager.walk('hostTimeOutPkts')).toEqual({ '1.1': 9, '1.2': 0, '1.3': 9, '1.4': 2 });
    expect(values('hostCreationOrder')).toEqual([4, 3, 1, 2]);
    expect(manager.get('hostControlLastDeleteTime.1')).toBe(300);
  });

  test('a new table has none of the frames before it', async () => {
    const { manager, create, feed } = startProbe();
    feed(talk(0, { 1: 3 }));
    await create('matrixControlStatus', 8, { matrixControlDataSource: 'ifIndex.1' });
    feed(talk(1, { 1: 2 }));
    const pair = `${arcs(mac(1))}.${arcs(mac(255))}`;
    expect(manager.walk('matrixSDPkts')).toEqual({ [`1.${pair}`]: 5, [`8.${pair}`]: 2 });
    expect(manager.get('matrixSDPkts.1.1.2.1.2')).toBeUndefined();
  });

  test('each direction of a pair is a row once it has a frame, and both are evicted together', () => {
    const { manager, values, feed } = startProbe({ rmon: { max_matrix_pairs: 1 } });
    const rows = () => [
      manager.get('matrixControlTableSize.1'),
      values('matrixSDPkts'),
      values('matrixDSPkts'),
    ];
    feed(talk(0, { 1: 2 }));
    expect(rows()).toEqual([1, [2], [2]]);
    feed(new Scenario().frame({ from: mac(255), to: mac(1) }));
    expect(rows()).toEqual([2, [2, 1], [1, 2]]);
    feed(talk(1, { 2: 3 }));
    expect(rows()).toEqual([1, [3], [3]]);
  });

  test('frames without MAC addresses, or without room, are counted as dropped', () => {
    const { manager, feed, reload } = startProbe();
    const scenario = new Scenario();
    scenario.udp().query('example.com').answer();
    feed(relink(scenario, 'raw'));
    reload({ rmon: { max_hosts: 0 } });
    feed(talk(1, { 1: 3 }));
    expect([manager.get('hostControlDroppedFrames.1'), manager.get('matrixControlDroppedFrames.1')]).toEqual([
      5, 2,
    ]);
  });

  test('a reload resizes the tables and keeps their busy rows', async () => {
    const { manager, feed, reload, scrape } = startProbe();
    feed(talk(0, { 1: 1, 2: 1, 3: 50, 4: 1 }));
    reload({ rmon: { max_hosts: 2, max_matrix_pairs: 100_000 } });
    expect(manager.walk('hostOutPkts')).toEqual({ [`1.${arcs(mac(3))}`]: 50, [`1.${arcs(mac(255))}`]: 0 });
    expect(manager.get('matrixControlTableSize.1')).toBe(4);
    expect((await scrape()).sum('rmon_table_evictions_total', { table: 'mac_hosts' })).toBe(3);
  });
});

describe('top hosts', () => {
  test('a report shows the gain of its interval, once that has ended', async () => {
    const { manager, values, feed, until } = startProbe();
    feed(talk(0, { 1: 50, 2: 1 }));
    await manager.mustSet({ 'hostTopNTimeRemaining.1': 10, 'hostTopNRequestedSize.1': 2 });
    feed(talk(seconds(4), { 1: 1, 2: 3, 3: 2 }));
    expect([manager.get('hostTopNTimeRemaining.1'), values('hostTopNRate')]).toEqual([6, []]);
    feed(talk(seconds(10), { 1: 9 }));
    until(Time.Hour);
    expect(manager.walk('hostTopNRate')).toEqual({ '1.1': 300, '1.2': 200 });
    expect(values('hostTopNAddress')).toEqual([hex(mac(2)), hex(mac(3))]);
    expect([manager.get('hostTopNTimeRemaining.1'), manager.get('hostTopNDuration.1')]).toEqual([0, 10]);
    await manager.mustSet({ 'hostTopNTimeRemaining.1': 5 });
    expect([manager.get('hostTopNStartTime.1'), values('hostTopNRate')]).toEqual([360_000, []]);
  });

  test('a high-capacity report has its own table, and goes with its host table', async () => {
    const { manager, create, values, feed, until } = startProbe();
    const report = {
      hostTopNHostIndex: 8,
      hostTopNRateBase: 'hostTopNHCInOctets',
      hostTopNTimeRemaining: 1,
      hostTopNRequestedSize: 5000,
    };
    expect(await create('hostTopNStatus', 4, report)).toBe('inconsistentValue');
    await create('hostControlStatus', 8, { hostControlDataSource: 'ifIndex.1' });
    await manager.mustSet({ 'hostTopNStatus.4': 'valid' });
    feed(
      new Scenario()
        .add({ ...talk(0, { 1: 1 }).packets()[0], wireLength: 2 ** 31 })
        .add({ ...talk(0, { 2: 1 }).packets()[0], wireLength: 2 ** 31 }),
    );
    until(seconds(1));
    expect(manager.get('hostTopNGrantedSize.4')).toBe(1000);
    expect(
      ['Rate', 'BaseRate', 'OverflowRate'].flatMap((name) => values(`hostTopNHighCapacity${name}`)),
    ).toEqual([2n ** 32n + 8n, 8, 1]);
    expect(values('hostTopNRate')).toEqual([]);
    expect(await manager.set({ 'hostTopNRateBase.4': 'hostTopNInPkts' })).toBe('inconsistentValue');
    await manager.mustSet({ 'hostControlStatus.8': 'invalid' });
    expect(values('hostTopNHighCapacityRate')).toEqual([]);
  });

  test('a configured report repeats, and a host in a reused slot counts from 0', () => {
    const { source, values, feed, until } = startProbe({
      rmon: { max_hosts: 2, host_top_n: [{ index: 9, rank_by: 'out_frames', interval: '10s' }] },
    });
    feed([...talk(0, { 1: 3 }), ...talk(seconds(11), { 2: 2 })]);
    expect(values('hostTopNRate')).toEqual([3]);
    until(seconds(20));
    expect(values('hostTopNRate')).toEqual([2]);
    feed(talk(Time.Day, { 2: 4 }));
    expect(values('hostTopNRate')).toEqual([]);
    source.finish();
    expect(values('hostTopNRate')).toEqual([4]);
  });
});
