import type { TransactionRecord } from '../../../records/transaction';
import { type RowLayout, RowTable } from '../../../store/row-table';
import { Address, AddressLayout } from '../../../util/address';
import type { SourceContext } from '../../table';
import { PairKey } from './pair-key';
import { addTransaction, TransactionStats } from './transaction-stats';
import { type Interval, Slices, WindowedStats } from './windows';

export interface StatsLayout extends Pick<RowLayout, 'name' | 'keyWords'> {
  readonly capacity: number;
  /** The TransactionStats, and any plain sums that follow them. */
  readonly statsLength?: number;
  /** Further doubles, which have no windows. They start at `rows.countersAt(slot)`. */
  readonly counters?: number;
}

/** A bounded table of TransactionStats over both windows. A key is a number, then one or two addresses. */
export class StatsTable {
  readonly rows: RowTable;
  private readonly windowed: WindowedStats;
  private readonly counters: number;
  private readonly scratch: Float64Array;

  constructor(
    protected readonly source: SourceContext,
    { name, keyWords, capacity, statsLength = TransactionStats.Length, counters = 0 }: StatsLayout,
  ) {
    this.windowed = new WindowedStats(source.table(Slices), capacity, statsLength);
    this.rows = new RowTable({ name, keyWords, counters: counters + this.windowed.stride }, capacity);
    this.counters = counters;
    this.scratch = new Float64Array(statsLength);
  }

  address(slot: number, position: 0 | 1 = 0): Address {
    return Address.at(
      this.rows.ints,
      this.rows.keyAt(slot) + PairKey.Server + position * AddressLayout.Words,
    );
  }

  /** It is valid until the next call. */
  stats(slot: number, interval: Interval): Float64Array {
    return this.windowed.read(slot, this.rows.floats, this.latestAt(slot), interval, this.scratch);
  }

  /** The number that a row's key starts with. */
  protected head(slot: number): number {
    return this.rows.ints[this.rows.keyAt(slot)];
  }

  /** Counts a transaction under `rows.key`, and returns the row's slot. */
  protected addUnderKey(record: TransactionRecord): number {
    const slot = this.rows.touch(this.source.clock.now, 1);
    addTransaction(this.rows.floats, this.openAt(slot), record);
    return slot;
  }

  /** Where in `rows.floats` a row's stats of the open slice start. */
  protected openAt(slot: number): number {
    return this.windowed.openAt(slot, this.rows.floats, this.latestAt(slot));
  }

  private latestAt(slot: number): number {
    return this.rows.countersAt(slot) + this.counters;
  }
}
