import { RowTable } from '../../store/row-table';
import { Address, AddressLayout } from '../../util/address';
import type { Micros } from '../../util/time';
import type { Window } from '../model';
import { TransactionStats } from './tally';
import { type Windows, WindowedTallies } from './windows';

/** Tallies by a group, such as an application's id, and one or two addresses. */
export class Breakdown {
  readonly rows: RowTable;
  private readonly tallies: WindowedTallies;
  private readonly scratch: Float64Array;

  constructor(
    windows: Windows,
    readonly addresses: 1 | 2,
    capacity: number,
    tallyLength: number = TransactionStats.Length,
  ) {
    const keyWords = 1 + addresses * AddressLayout.Words;
    this.tallies = new WindowedTallies(windows, capacity, tallyLength);
    this.rows = new RowTable({ name: 'overview', keyWords, counters: this.tallies.stride }, capacity);
    this.scratch = new Float64Array(tallyLength);
  }

  /** For a table with one address. Returns the row's slot. */
  add(tally: Float64Array, time: Micros, group: number, address: Address): number {
    const { rows } = this;
    rows.key[0] = group;
    address.store(rows.key, 1);
    return this.addToKey(tally, 0, time, 1);
  }

  /** Adds to the row of `rows.key`. */
  addToKey(tally: Float64Array, tallyAt: number, time: Micros, transactions: number): number {
    const { rows } = this;
    const slot = rows.touch(time, transactions);
    this.tallies.add(slot, rows.floats, rows.countersAt(slot), tally, tallyAt);
    return slot;
  }

  /** Of a table with one address. It is Slot.None if there is no such row. */
  find(group: number, address: Address): number {
    this.rows.key[0] = group;
    address.store(this.rows.key, 1);
    return this.rows.find();
  }

  group(slot: number): number {
    return this.rows.ints[this.rows.keyAt(slot)];
  }

  address(slot: number, position: 0 | 1 = 0): Address {
    return Address.at(this.rows.ints, this.rows.keyAt(slot) + 1 + position * AddressLayout.Words);
  }

  /** It is valid until the next call. */
  tally(slot: number, window: Window): Float64Array {
    return this.tallies.read(slot, this.rows.floats, this.rows.countersAt(slot), window, this.scratch);
  }
}
