import { EntryStatus, enumeration } from '../../src/mib/declare';
import { MemoryStore } from '../support/mib';
import { meterMib } from './example';

const create = (index: number) => ({
  [`meterSource.${index}`]: 'ifIndex.2',
  [`meterStatus.${index}`]: 'createAndGo',
});

describe('RowStatus', () => {
  test('a row is built step by step, started, stopped and destroyed', async () => {
    const { manager, meters } = meterMib();
    await manager.mustSet({ 'meterStatus.7': 'createAndWait' });
    expect(manager.walk('meterStatus')).toEqual({ 1: 'active', 7: 'notReady' });
    expect([manager.get('meterIndex.7'), manager.get('meterLow.7'), manager.get('meterSource.7')]).toEqual([
      7,
      10,
      undefined,
    ]);
    expect(await manager.set({ 'meterStatus.7': 'active' })).toBe('inconsistentValue');
    await manager.mustSet({ 'meterSource.7': 'ifIndex.2', 'meterLabel.7': 'lab', 'meterOwner.7': 'noc' });
    expect([manager.get('meterStatus.7'), manager.get('meterPkts.7')]).toEqual(['notInService', undefined]);
    await manager.mustSet({ 'meterStatus.7': 'active' });
    expect([...meters][1].settings).toEqual({ source: 2, low: 10, high: 20, label: 'lab' });
    expect(manager.walk('meterOwner')).toEqual({ 1: 'monitor', 7: 'noc' });
    await manager.mustSet({ 'meterStatus.7': 'notInService', 'meterLow.7': 3 });
    expect([meters.size, manager.get('meterLow.7')]).toEqual([1, 3]);
    await manager.mustSet({ 'meterStatus.7': 'destroy' });
    expect(manager.walk('meterStatus')).toEqual({ 1: 'active' });
  });

  test.each([
    [{ 'meterPkts.2': 1 }, 'notWritable'],
    [{ 'meterHigh.2': 'text' }, 'wrongType'],
    [{ 'meterLabel.2': 'far too long' }, 'wrongLength'],
    [{ 'meterHigh.2': 101 }, 'wrongValue'],
    [{ 'meterStatus.2': 9 }, 'wrongValue'],
    [{ 'meterStatus.2': 'notReady' }, 'wrongValue'],
    [{ 'meterSource.2': '1.3.6' }, 'wrongValue'],
    [{ 'meterStorage.2': 'permanent' }, 'wrongValue'],
    [{ 'meterStorage.1': 'volatile' }, 'wrongValue'],
    [{ 'meterStatus.0': 'createAndWait' }, 'noCreation'],
    [{ 'meterStatus.3.1': 'createAndWait' }, 'noCreation'],
    [{ 'limit.1': 2 }, 'noCreation'],
    [{ 'meterLow.3': 1 }, 'inconsistentName'],
    [{ 'meterStatus.3': 'active' }, 'inconsistentValue'],
    [{ 'meterStatus.3': 'createAndGo' }, 'inconsistentValue'],
    [{ ...create(3), 'meterSource.3': 'ifIndex.3' }, 'inconsistentValue'],
    [{ 'meterStatus.2': 'createAndWait' }, 'inconsistentValue'],
    [{ 'meterLow.2': 11 }, 'inconsistentValue'],
    [{ 'meterHigh.2': 5 }, 'inconsistentValue'],
    [{ 'meterStatus.1': 'destroy' }, 'inconsistentValue'],
    [{ ...create(3), ...create(4), ...create(5) }, 'resourceUnavailable'],
    [{ 'meterHigh.2': 30, 'meterLow.2': 10 }, 'noError'],
    [{ 'meterStatus.9': 'destroy' }, 'noError'],
  ])('%j gives %s', async (values, status) => {
    const { manager } = meterMib();
    await manager.mustSet(create(2));
    expect(await manager.set(values)).toBe(status);
  });

  test('a set that fails while it is applied leaves nothing behind', async () => {
    const { manager, meters, state } = meterMib();
    await manager.mustSet(create(2));
    const kept = [...meters];
    const values = {
      'meterStatus.2': 'destroy',
      'limit.0': 9,
      'meterHigh.1': 50,
      ...create(3),
      ...create(4),
      'meterLabel.4': 'faulty',
    };
    await expect(manager.mustSet(values)).rejects.toMatchObject({ status: 'commitFailed', position: 5 });
    expect([...meters].map((meter, at) => meter === kept[at])).toEqual([true, true]);
    expect([state.limit, manager.walk('meterHigh')]).toEqual([5, { 1: 9, 2: 20 }]);
  });

  test('a row that is left unfinished for an hour is reclaimed, unless it is saved', async () => {
    const { manager } = meterMib();
    await manager.mustSet({ ...create(2), 'meterStatus.3': 'createAndWait' });
    await manager.mustSet({ 'meterStatus.4': 'createAndWait', 'meterStorage.4': 'nonVolatile' });
    const later = jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 3_601_000);
    const left = Object.keys(manager.walk('meterStatus'));
    later.mockRestore();
    expect(left).toEqual(['1', '2', '4']);
  });

  test('rows follow the tables layer when it adds and removes them', async () => {
    const { manager, meters } = meterMib();
    await manager.mustSet({ ...create(2), 'meterStatus.3': 'createAndWait' });
    const [first, second] = meters;
    meters.delete(second);
    meters.add({ ...first, index: 3 });
    expect(manager.walk('meterStorage')).toEqual({ 1: 'permanent', 3: 'permanent' });
  });
});

test('an EntryStatus row is requested, filled in, made valid and invalidated', async () => {
  const { manager, meters } = meterMib(EntryStatus);
  expect(await manager.set({ 'meterSource.2': 'ifIndex.1', 'meterStatus.2': 'valid' })).toBe(
    'inconsistentValue',
  );
  await manager.mustSet({ 'meterStatus.2': 'createRequest' });
  expect(manager.get('meterStatus.2')).toBe('underCreation');
  expect(await manager.set({ 'meterStatus.2': 'createRequest' })).toBe('inconsistentValue');
  await manager.mustSet({ 'meterSource.2': 'ifIndex.1', 'meterStatus.2': 'valid' });
  expect(meters.size).toBe(2);
  await manager.mustSet({ 'meterStatus.2': 'invalid' });
  expect([meters.size, manager.get('meterStatus.2')]).toEqual([1, undefined]);
});

test('with a status of only valid and invalid, any column makes the row', async () => {
  const { manager } = meterMib(enumeration({ valid: 1, invalid: 4 }));
  await manager.mustSet({ 'meterSource.2': 'ifIndex.1' });
  expect(manager.get('meterStatus.2')).toBe('invalid');
  await manager.mustSet({ 'meterStatus.2': 'valid' });
  expect(manager.get('meterPkts.2')).toBe(0);
});

test('the columns of one request are validated together', async () => {
  const { manager } = meterMib();
  expect(await manager.set({ 'boundsLow.1': 50 })).toBe('inconsistentValue');
  expect(await manager.set({ 'boundsLow.1': 50, 'boundsHigh.1': 60 })).toBe('noError');
});

describe('saved rows', () => {
  function started(store: MemoryStore) {
    const example = meterMib();
    return { ...example, faults: example.manager.mib.restore(store) };
  }

  test('come back after a restart, whatever order they need', async () => {
    const store = new MemoryStore();
    const { manager } = started(store);
    await manager.mustSet({
      'linkStatus.1': 'createRequest',
      'linkMeter.1': 2,
      'limit.0': 7,
      'boundsHigh.1': 77,
    });
    await manager.mustSet({
      ...create(2),
      'meterStorage.2': 'nonVolatile',
      'meterOwner.2': 'noc',
      ...create(3),
    });
    await manager.mustSet({
      'linkStatus.1': 'valid',
      'meterStatus.4': 'createAndWait',
      'meterStorage.4': 'nonVolatile',
    });
    const next = started(store);
    expect(next.faults).toEqual([]);
    expect(next.manager.walk('meterStatus')).toEqual({ 1: 'active', 2: 'active', 4: 'notReady' });
    expect(
      ['linkStatus.1', 'limit.0', 'boundsHigh.1', 'meterOwner.2'].map((name) => next.manager.get(name)),
    ).toEqual(['valid', 7, 77, 'noc']);
  });

  test('stay in the store when they cannot be restored, and leave it when their owner ends them', async () => {
    const store = new MemoryStore();
    const { manager, meters } = started(store);
    await manager.mustSet({ ...create(2), 'meterStorage.2': 'nonVolatile', 'linkStatus.1': 'createRequest' });
    await manager.mustSet({ 'linkMeter.1': 2, 'linkStatus.1': 'valid' });
    meters.delete([...meters][1]);
    await manager.mib.forgetLostRows();
    const next = started(store);
    await next.manager.mustSet({ 'limit.0': 2 });
    await next.manager.mib.forgetLostRows();
    expect(next.faults).toEqual(['linkTable.1 was not restored: no such meter']);
    expect([...store.rows.keys()]).toEqual(['linkTable.1', 'limit.0']);
  });

  test('a set that cannot be saved has no effect', async () => {
    const store = new MemoryStore();
    const { manager, state } = started(store);
    store.saveRows = () => Promise.reject(new Error('disk full'));
    expect(await manager.set({ 'limit.0': 2, ...create(2) })).toBe('resourceUnavailable');
    expect([state.limit, manager.get('meterStatus.2')]).toEqual([5, undefined]);
  });
});
