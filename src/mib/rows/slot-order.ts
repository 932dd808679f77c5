import { encodeKey, IndexReader, type Key } from '../model/instance-index';
import { compareOids, type Oid } from '../model/oid';
import { readingStartedAt } from './reading';
import { numbered, Rows } from './rows';
import { SortedKeys } from './sorted-keys';

/** A row of a table that lives in typed arrays. */
export interface Slot<Table> {
  readonly table: Table;
  readonly slot: number;
}

export interface SlotLayout<Table> {
  /** Changes whenever a row comes or goes. */
  version(table: Table): number;
  /** Every slot in use is below this. */
  slotCount(table: Table): number;
  /** Undefined for a free slot, or for a row to leave out. */
  key(table: Table, slot: number): Key | undefined;
  /** The slot with this index, or -1; the answer is checked against `key`. Without it, a Get needs the order. */
  find?(table: Table, index: IndexReader): number;
}

/** In the middle of a walk, new rows may go unseen for this long, so that churn cannot make walks quadratic. */
const MAX_AGE_MS = 5_000;
const MAX_STALE_ROWS = 2_000;

interface Cache {
  keys: SortedKeys;
  version?: number;
  finishedAt: number;
}

/** Keeps big tables in index order. Declare one at the top of a file: it remembers each table's order. */
export class SlotOrder<Table extends object> {
  private readonly caches = new WeakMap<Table, Cache>();

  constructor(private readonly layout: SlotLayout<Table>) {}

  rows(table: Table): Rows<Slot<Table>> {
    return new Rows<Slot<Table>>(
      (index) => {
        const slot = this.find(table, index);
        const actual = slot >= 0 ? this.indexOf(table, slot) : undefined;
        return actual && compareOids(actual, index) === 0 ? { table, slot } : undefined;
      },
      (after, accept) => {
        let keys = this.keysOf(table, after.length === 0);
        let staleRows = 0;
        for (let position = keys.firstAfter(after); position < keys.slots.length; position++) {
          const row = { table, slot: keys.slots[position] };
          // No getter may see a slot that has been freed. One that has been reused is safe, but out of place.
          const key = this.keyOf(table, row.slot);
          if (key) {
            if (!accept(row)) continue;
            const index = encodeKey(key);
            if (keys.had(row.slot, index)) return { index, row };
          }
          if (++staleRows === MAX_STALE_ROWS) {
            keys = this.keysOf(table, true);
            position = keys.firstAfter(after) - 1;
          }
        }
        return undefined;
      },
    );
  }

  /** The same rows, indexed by their place in the order, from 1. */
  ranked(table: Table): Rows<Slot<Table>> {
    const view = (isStart: boolean): Rows<Slot<Table>> => {
      const keys = this.keysOf(table, isStart);
      return numbered(keys.slots).map((slot) =>
        this.isUnchanged(keys, { table, slot }) ? { table, slot } : undefined,
      );
    };
    return new Rows(
      (index) => view(true).get(index),
      (after, accept) => view(after.length === 0).next(after, accept),
    );
  }

  /** A row's index in `ranked`. */
  rankOf(row: Slot<Table>): number {
    const index = this.indexOf(row.table, row.slot) ?? [];
    const keys = this.keysOf(row.table, false);
    // A small table is cheap to bring up to date; a big one may lag, as in a walk.
    const mayLag = keys.slots.length >= MAX_STALE_ROWS && keys.had(row.slot, index);
    return Math.max(1, (mayLag ? keys : this.keysOf(row.table, true)).firstAfter(index));
  }

  private isUnchanged(keys: SortedKeys, { table, slot }: Slot<Table>): boolean {
    const index = this.indexOf(table, slot);
    return index !== undefined && keys.had(slot, index);
  }

  private keyOf(table: Table, slot: number): Key | undefined {
    return slot < this.layout.slotCount(table) ? this.layout.key(table, slot) : undefined;
  }

  private indexOf(table: Table, slot: number): Oid | undefined {
    const key = this.keyOf(table, slot);
    return key && encodeKey(key);
  }

  private find(table: Table, index: Oid): number {
    if (this.layout.find) return this.layout.find(table, new IndexReader(index));
    const keys = this.keysOf(table, true);
    return keys.slots[keys.firstAfter(index) - 1] ?? -1;
  }

  private keysOf(table: Table, wantsLatest: boolean): SortedKeys {
    let cache = this.caches.get(table);
    if (!cache) this.caches.set(table, (cache = { keys: new SortedKeys(), finishedAt: -Infinity }));
    const version = this.layout.version(table);
    if (cache.version === version) return cache.keys;
    if (cache.finishedAt > readingStartedAt() - (wantsLatest ? 0 : MAX_AGE_MS)) return cache.keys;
    const keys = cache.keys.refreshed(this.layout.slotCount(table), (slot) => this.keyOf(table, slot));
    this.caches.set(table, { keys, version, finishedAt: performance.now() });
    return keys;
  }
}
