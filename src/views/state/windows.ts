import type { Window } from '../model';
import { addTally, Tally } from './tally';

export const enum Recent {
  SliceSeconds = 10,
  /** The open slice, and three whole ones. */
  Slices = 4,
}

/** The doubles that each transaction touches: the tally of the latest slice that had any. */
export const enum Latest {
  /** The slice's number plus 1. It is 0 in a new row. */
  Slice = Tally.Length,
  HasPast = Tally.Length + 1,
  Length = Tally.Length + 2,
}

/** The doubles of all earlier slices: their sum, then a ring of the last few, each laid out as Latest. */
const enum Past {
  Ring = Tally.Length,
  RingSlices = Recent.Slices - 1,
  Length = Ring + RingSlices * Latest.Length,
}

export class Windows {
  /** The number of the open slice. It stays 0 unless `keepsRecent`. */
  slice = 0;

  constructor(readonly keepsRecent: boolean) {}

  get oldestSlice(): number {
    return Math.max(0, this.slice - Recent.Slices + 1);
  }
}

function ringAt(slot: number, position: number): number {
  return slot * Past.Length + Past.Ring + (position % Past.RingSlices) * Latest.Length;
}

/** Numbered tallies over both windows. The caller keeps each one's Latest doubles, zeroed at first. */
export class WindowedTallies {
  private readonly past: Float64Array;

  constructor(
    private readonly windows: Windows,
    slots: number,
  ) {
    this.past = new Float64Array(windows.keepsRecent ? slots * Past.Length : 0);
  }

  add(slot: number, latest: Float64Array, at: number, tally: Float64Array, tallyAt: number): void {
    const slice = this.windows.slice + 1;
    if (latest[at + Latest.Slice] !== slice) {
      if (latest[at + Latest.Slice] > 0) this.retire(slot, latest, at);
      latest[at + Latest.Slice] = slice;
    }
    addTally(latest, at, tally, tallyAt);
  }

  read(slot: number, latest: Float64Array, at: number, window: Window, tally: Float64Array): Float64Array {
    const { past } = this;
    const { oldestSlice } = this.windows;
    tally.fill(0);
    if (window === 'total' || latest[at + Latest.Slice] > oldestSlice) addTally(tally, 0, latest, at);
    if (latest[at + Latest.HasPast] === 0) return tally;
    if (window === 'total') addTally(tally, 0, past, slot * Past.Length);
    for (let position = 0; window !== 'total' && position < Past.RingSlices; position++) {
      const sliceAt = ringAt(slot, position);
      if (past[sliceAt + Latest.Slice] > oldestSlice) addTally(tally, 0, past, sliceAt);
    }
    return tally;
  }

  private retire(slot: number, latest: Float64Array, at: number): void {
    const { past } = this;
    const pastAt = slot * Past.Length;
    // The slot may have been another row's.
    if (latest[at + Latest.HasPast] === 0) past.fill(0, pastAt, pastAt + Past.Length);
    latest[at + Latest.HasPast] = 1;
    addTally(past, pastAt, latest, at);
    const sliceAt = ringAt(slot, latest[at + Latest.Slice]);
    for (let field = 0; field <= Latest.Slice; field++) {
      past[sliceAt + field] = latest[at + field];
      latest[at + field] = 0;
    }
  }
}
