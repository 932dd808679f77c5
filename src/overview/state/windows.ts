import type { Window } from '../model';
import { addTally, TransactionStats } from './tally';

export const enum Recent {
  SliceSeconds = 10,
  /** The open slice, and three whole ones. */
  Slices = 4,
}

/** The doubles that each transaction touches: these two, then the tally of the latest slice that had any. */
export const enum Latest {
  /** The slice's number plus 1. It is 0 in a new row. */
  Slice,
  HasPast,
  Tally,
}

/** The slices before the latest are kept as a ring, after the sum of them all. Each is laid out as Latest. */
const RING_SLICES = Recent.Slices - 1;

export class Windows {
  /** The number of the open slice. It stays 0 unless `keepsRecent`. */
  slice = 0;

  constructor(readonly keepsRecent: boolean) {}

  get oldestSlice(): number {
    return Math.max(0, this.slice - Recent.Slices + 1);
  }
}

/** Numbered tallies over both windows. The caller keeps each one's Latest doubles, zeroed at first. */
export class WindowedTallies {
  /** Of the Latest doubles. */
  readonly stride: number;
  private readonly past: Float64Array;

  /** `length` is that of a tally. */
  constructor(
    private readonly windows: Windows,
    slots: number,
    private readonly length: number = TransactionStats.Length,
  ) {
    this.stride = Latest.Tally + length;
    this.past = new Float64Array(windows.keepsRecent ? this.sumAt(slots) : 0);
  }

  add(slot: number, latest: Float64Array, at: number, tally: Float64Array, tallyAt: number): void {
    const slice = this.windows.slice + 1;
    if (latest[at + Latest.Slice] !== slice) {
      if (latest[at + Latest.Slice] > 0) this.retire(slot, latest, at);
      latest[at + Latest.Slice] = slice;
    }
    addTally(latest, at + Latest.Tally, tally, tallyAt, this.length);
  }

  read(slot: number, latest: Float64Array, at: number, window: Window, tally: Float64Array): Float64Array {
    const { past, length } = this;
    const { oldestSlice } = this.windows;
    tally.fill(0);
    if (window === 'total' || latest[at + Latest.Slice] > oldestSlice)
      addTally(tally, 0, latest, at + Latest.Tally, length);
    if (latest[at + Latest.HasPast] === 0) return tally;
    if (window === 'total') addTally(tally, 0, past, this.sumAt(slot) + Latest.Tally, length);
    for (let position = 0; window !== 'total' && position < RING_SLICES; position++) {
      const sliceAt = this.ringAt(slot, position);
      if (past[sliceAt + Latest.Slice] > oldestSlice)
        addTally(tally, 0, past, sliceAt + Latest.Tally, length);
    }
    return tally;
  }

  private sumAt(slot: number): number {
    return slot * (1 + RING_SLICES) * this.stride;
  }

  private ringAt(slot: number, position: number): number {
    return this.sumAt(slot) + (1 + (position % RING_SLICES)) * this.stride;
  }

  private retire(slot: number, latest: Float64Array, at: number): void {
    const { past, stride } = this;
    // The slot may have been another row's.
    if (latest[at + Latest.HasPast] === 0) past.fill(0, this.sumAt(slot), this.sumAt(slot + 1));
    addTally(past, this.sumAt(slot) + Latest.Tally, latest, at + Latest.Tally, this.length);
    const sliceAt = this.ringAt(slot, latest[at + Latest.Slice]);
    for (let field = 0; field < stride; field++) {
      past[sliceAt + field] = latest[at + field];
      latest[at + field] = 0;
    }
    latest[at + Latest.HasPast] = 1;
  }
}
