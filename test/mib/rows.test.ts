import fc from 'fast-check';
import {
  bare,
  Integer32,
  listed,
  numbered,
  ObjectIdentifier,
  OctetString,
  SlotOrder,
  Text,
  TimeFilter,
  Unsigned32,
} from '../../src/mib/declare';
import { compareOids, type Oid } from '../../src/mib/model/oid';
import { Address } from '../../src/util/address';
import { Time } from '../../src/util/time';
import { manage } from '../support/mib';
import { bareContext, EXAMPLE_MIB, meterMib } from './example';

/** A table of slots that hold a number each, or nothing. */
class Numbers {
  version = 0;
  keysRead = 0;
  constructor(readonly slots: (number | undefined)[]) {}

  put(slot: number, value: number | undefined) {
    if (value !== undefined && this.slots.includes(value)) return;
    this.slots[slot] = value;
    this.version++;
  }
}

const order = new SlotOrder<Numbers>({
  version: (table) => table.version,
  slotCount: (table) => table.slots.length,
  key: (table, slot) => (table.keysRead++, table.slots[slot] === undefined ? undefined : [table.slots[slot]]),
  find: (table, index) => table.slots.indexOf(index.integer()),
});

function numbersMib(...tables: Numbers[]) {
  const table = EXAMPLE_MIB.table('numberTable', '1', {
    description: 'Numbers, each last changed at the tick of its value.',
    index: ['numberControl', 'numberTimeMark', 'numberKey'],
    rows: () =>
      numbered(tables).each((each) =>
        order.rows(each).timeFiltered(({ slot }) => each.slots[slot]! * Time.Tick),
      ),
  })
    .index(1, 'numberControl', Integer32, 'Which table.')
    .index(2, 'numberTimeMark', TimeFilter, 'The time filter.')
    .index(3, 'numberKey', Unsigned32, 'The number.')
    .column(4, 'numberSlot', Integer32, 'Where it is.', ({ slot }) => slot)
    .column(5, 'numberRank', Integer32, 'Its place in the order.', (row) => order.rankOf(row));
  const ranked = EXAMPLE_MIB.table('rankTable', '2', {
    description: 'By rank.',
    index: ['rank'],
    rows: () => order.ranked(tables[0]),
  })
    .index(1, 'rank', Integer32, 'The place.')
    .column(2, 'rankNumber', Integer32, 'The number.', ({ table, slot }) => table.slots[slot]);
  return manage(bareContext(), [table, ranked]);
}

test('every kind of index is encoded, ordered and decoded as RFC 2578 says', () => {
  const rows = [
    { address: '::1', pointer: [1, 3], name: 'a' },
    { address: '10.0.0.1', pointer: [1, 3, 6], name: 'b' },
    { address: '10.0.0.1', pointer: [1, 3, 6], name: 'ab' },
  ];
  const table = EXAMPLE_MIB.table('kindTable', '1', {
    description: 'Index kinds.',
    index: ['kindAddress', 'kindPointer', 'IMPLIED kindName'],
    rows: () => listed(rows, (row) => [Address.parse(row.address)!, row.pointer, bare(row.name)]),
  })
    .index(1, 'kindAddress', OctetString, 'An address.')
    .index(2, 'kindPointer', ObjectIdentifier, 'An OID.')
    .index(3, 'kindName', Text, 'A name.', 'read-only');
  expect(manage(bareContext(), [table]).entries('kindName')).toEqual([
    ['4.10.0.0.1.3.1.3.6.97.98', 'ab'],
    ['4.10.0.0.1.3.1.3.6.98', 'b'],
    [`16.${'0.'.repeat(15)}1.2.1.3.97`, 'a'],
  ]);
});

test.each([
  [2 ** 32 - 1, 2 ** 32 - 1, 0],
  [5 * 2 ** 32 + 7, 7, 5],
  [2n ** 60n + 1n, 1, 2 ** 28],
])('a count of %s agrees across its three columns', (frames, low, overflow) => {
  const { manager, meters } = meterMib();
  [...meters][0].frames = frames;
  expect(['meterPkts.1', 'meterOverflowPkts.1', 'meterHCPkts.1'].map((name) => manager.get(name))).toEqual([
    low,
    overflow,
    BigInt(frames),
  ]);
});

test('a time filter hides older rows, and a walk passes each control row once', () => {
  const manager = numbersMib(new Numbers([300, undefined, 5, 70]), new Numbers([]), new Numbers([9]));
  expect(Object.keys(manager.walk('numberSlot'))).toEqual(['1.0.5', '1.0.70', '1.0.300', '3.0.9']);
  expect(manager.walk('numberSlot.1.70')).toEqual({ '1.70.70': 3, '1.70.300': 0 });
  expect([manager.get('numberSlot.1.5.5'), manager.get('numberSlot.1.6.5')]).toEqual([2, undefined]);
  const { mib } = manager;
  expect(mib.nameOf(mib.next(mib.resolve('numberSlot.1.70.300')!).oid)).toBe('numberSlot.3.0.9');
});

test('ranks close up when a row goes', () => {
  const table = new Numbers([30, 10, 20]);
  const manager = numbersMib(table);
  expect(manager.walk('rankNumber')).toEqual({ 1: 10, 2: 20, 3: 30 });
  table.put(1, undefined);
  expect([manager.get('numberRank.1.0.30'), manager.walk('rankNumber')]).toEqual([2, { 1: 20, 2: 30 }]);
});

test('under churn a walk ascends, shows only rows that exist, and misses none that stay', () => {
  const value = fc.oneof(fc.nat(300), fc.nat(2 ** 31 - 1));
  const change = fc.tuple(fc.nat(40), fc.option(value, { nil: undefined }));
  fc.assert(
    fc.property(
      fc.uniqueArray(value, { maxLength: 40 }),
      fc.array(change, { maxLength: 60 }),
      (values, changes) => {
        const table = new Numbers([...values]);
        const { mib } = numbersMib(table);
        const column = mib.object('numberSlot')!;
        const staying = values.filter((_, slot) => !changes.some(([changed]) => changed === slot));
        const seen = [];
        for (let at: Oid = [], found; (found = mib.read(() => column.next(at)));) {
          const index = found.oid.slice(column.oid.length);
          expect(compareOids(index, at)).toBeGreaterThan(0);
          expect(table.slots[found.value as number]).toBe(index[2]);
          seen.push(index[2]);
          at = index;
          for (const [slot, next] of changes.splice(0, 2)) table.put(slot, next);
        }
        expect(seen).toEqual(expect.arrayContaining(staying));
        const now = table.slots.filter((each) => each !== undefined).sort((a, b) => a - b);
        expect(
          numbersMib(table)
            .entries('rankNumber')
            .map(([, each]) => each),
        ).toEqual(now);
      },
    ),
    { seed: 1, numRuns: 100 },
  );
});

test('a Get does not scan a big table, nor does a GetNext in the middle of a walk', () => {
  const table = new Numbers(Array.from({ length: 20_000 }, (_, slot) => (slot * 7919) % 20_000));
  const { mib } = numbersMib(table);
  const name = (text: string) => mib.resolve(`numberSlot.${text}`)!;
  expect(mib.read(() => mib.get(name('1.0.7919'))).value).toBe(1);
  expect(table.keysRead).toBeLessThan(5);
  expect(mib.read(() => mib.next(name('1'))).oid).toEqual(name('1.0.0'));
  table.keysRead = 0;
  table.version++;
  expect(mib.read(() => mib.next(name('1.0.15000'))).oid).toEqual(name('1.0.15001'));
  expect(table.keysRead).toBeLessThan(5);
});
