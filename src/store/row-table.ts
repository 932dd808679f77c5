import { type Micros, Time } from '../util/time';
import { HashRows, Slot } from './hash-rows';
import type { TableUsage } from './table-usage';

export interface RowLayout {
  /** The `table` label of its usage. */
  readonly name: string;
  readonly keyWords: number;
  /** Doubles, from `floats[countersAt(slot)]`. */
  readonly counters: number;
  /** Further words, which follow the key at `ints[keyAt(slot)]`. */
  readonly extraWords?: number;
}

/** Doubles that every row has, just before its counters. */
const enum Header {
  Serial = -2,
  ChangedAt = -1,
  Length = 2,
}

/** A row's use count rises with each frame or transaction, and protects it from eviction. */
const enum Use {
  /** From this count on, a row is busy. A scan's rows stay below it. */
  Busy = 4,
  Most = 255,
  /** A key that comes back after such a pause is no scan's, so its row is busy at once. */
  Pause = 500 * Time.Millisecond,
  IdleAfter = 10 * Time.Minute,
}

/** Leaves newcomers room to prove themselves, and bounds the search for a row to evict. */
const MOST_BUSY_SHARE = 7 / 8;

/**
 * A bounded table of counters: fill in `key`, call `touch`, add to `floats`.
 * Eviction is a variant of CLOCK: a hand goes round and evicts the first row that is idle or has had few
 * uses. It halves the use counts of busy rows only while nearly all rows are busy, so no number of one-off
 * keys can push those out.
 */
export class RowTable implements TableUsage {
  readonly name: string;
  readonly key: Int32Array;
  readonly counters: number;
  /** Both are replaced when the table is enlarged. */
  ints: Int32Array;
  floats: Float64Array;
  inserts = 0;
  /** Every row that went, evicted or not. */
  deletes = 0;
  evictions = 0;
  refusals = 0;
  lastDeleteAt: Micros = 0.5;
  /** Sees each row just before it goes. */
  onRemove: ((slot: number) => void) | undefined = undefined;
  private rows: HashRows;
  private uses: Uint8Array;
  private busyRows = 0;
  private hand = 0;
  private lastTouched: number = Slot.None;
  private readonly firstCounter: number;
  private readonly floatStride: number;

  constructor(
    { name, keyWords, counters, extraWords = 0 }: RowLayout,
    public capacity: number,
  ) {
    this.name = name;
    this.counters = counters;
    this.firstCounter = Math.ceil((keyWords + extraWords) / 2) + Header.Length;
    this.floatStride = this.firstCounter + counters;
    this.rows = new HashRows(capacity, keyWords, this.floatStride * 2);
    this.uses = new Uint8Array(capacity);
    this.key = this.rows.key;
    this.ints = this.rows.ints;
    this.floats = this.rows.floats;
  }

  get size(): number {
    return this.rows.size;
  }

  /** Every slot in use is below this. */
  get slotLimit(): number {
    return this.rows.slotLimit;
  }

  /** Changes whenever a row comes or goes. */
  get version(): number {
    return this.inserts + this.deletes;
  }

  isLive(slot: number): boolean {
    return slot >= 0 && slot < this.rows.slotLimit && this.rows.isLive(slot);
  }

  keyAt(slot: number): number {
    return slot * this.floatStride * 2;
  }

  countersAt(slot: number): number {
    return slot * this.floatStride + this.firstCounter;
  }

  counter(slot: number, counter: number): number {
    return this.floats[this.countersAt(slot) + counter];
  }

  /** The value of `inserts` once the row was added. It gives the order of creation, and shows a reused slot. */
  serial(slot: number): number {
    return this.counter(slot, Header.Serial);
  }

  changedAt(slot: number): Micros {
    return this.counter(slot, Header.ChangedAt);
  }

  /** The slot of `key`, or Slot.None. */
  find(): number {
    return this.rows.find();
  }

  /**
   * The slot of `key`, added if need be, and noted as changed by so many frames. It is Slot.None only
   * at a capacity of 0. The row of the call before is not evicted, unless there is no other.
   */
  touch(time: Micros, frames: number): number {
    let slot = this.rows.find();
    if (slot === Slot.None) {
      slot = this.insert(time);
      if (slot === Slot.None) return slot;
    }
    const changedAt = this.countersAt(slot) + Header.ChangedAt;
    const pause = time - this.floats[changedAt];
    if (pause > 0) this.floats[changedAt] = time;
    const uses = this.uses[slot];
    if (uses < Use.Most)
      this.setUses(slot, Math.min(Use.Most, uses + frames + (pause >= Use.Pause ? Use.Busy : 0)));
    this.lastTouched = slot;
    return slot;
  }

  remove(slot: number, time: Micros): void {
    this.onRemove?.(slot);
    this.setUses(slot, 0);
    this.rows.remove(slot);
    this.deletes++;
    this.lastDeleteAt = time;
  }

  removeWhere(shouldGo: (slot: number) => boolean, time: Micros): void {
    this.rows.forEach((slot) => shouldGo(slot) && this.remove(slot, time));
  }

  forEach(visit: (slot: number) => void): void {
    this.rows.forEach(visit);
  }

  /** The rows that stay keep their slots. */
  resize(capacity: number, time: Micros): void {
    this.capacity = capacity;
    while (this.rows.size > capacity) this.evict(time);
    if (capacity > this.rows.capacity) this.enlarge();
  }

  private insert(time: Micros): number {
    if (this.capacity === 0) {
      this.refusals++;
      return Slot.None;
    }
    if (this.rows.size >= this.capacity) this.evict(time);
    const slot = this.rows.insert();
    const at = this.countersAt(slot);
    this.floats[at + Header.Serial] = ++this.inserts;
    this.floats[at + Header.ChangedAt] = time;
    return slot;
  }

  private evict(time: Micros): void {
    const { rows, uses } = this;
    for (;;) {
      const slot = this.hand < rows.slotLimit ? this.hand : 0;
      this.hand = slot + 1;
      if (!rows.isLive(slot) || (slot === this.lastTouched && rows.size > 1)) continue;
      if (uses[slot] < Use.Busy || time - this.changedAt(slot) > Use.IdleAfter) {
        this.evictions++;
        return this.remove(slot, time);
      }
      // The row just touched is passed over, so one more has to be free to go.
      if (this.busyRows >= Math.min(rows.size * MOST_BUSY_SHARE, rows.size - 1))
        this.setUses(slot, uses[slot] >> 1);
    }
  }

  private setUses(slot: number, uses: number): void {
    if (uses >= Use.Busy !== this.uses[slot] >= Use.Busy) this.busyRows += uses >= Use.Busy ? 1 : -1;
    this.uses[slot] = uses;
  }

  private enlarge(): void {
    const { rows: old, key } = this;
    const rows = new HashRows(this.capacity, old.keyWords, old.stride, key);
    // Free slots are filled too, and freed afterwards, so that every row lands where it was.
    for (let slot = 0; slot < old.slotLimit; slot++) {
      for (let word = 0; word < old.keyWords; word++) key[word] = old.ints[slot * old.stride + word];
      rows.find();
      rows.insert();
    }
    for (let slot = 0; slot < old.slotLimit; slot++) if (!old.isLive(slot)) rows.remove(slot);
    rows.ints.set(old.ints.subarray(0, old.slotLimit * old.stride));
    const uses = new Uint8Array(this.capacity);
    uses.set(this.uses);
    this.uses = uses;
    this.rows = rows;
    this.ints = rows.ints;
    this.floats = rows.floats;
  }
}
