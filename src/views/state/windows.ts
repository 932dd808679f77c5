import type { Window } from '../model';
import { addTally, Tally } from './tally';

export const enum Recent {
  SliceSeconds = 10,
  /** The open slice, and three whole ones. */
  Slices = 4,
}

/** The doubles of a row that keeps both windows. */
const enum Row {
  LastSlice = Tally.Length,
  FirstSlice = Tally.Length + 1,
  Length = FirstSlice + Recent.Slices * Tally.Length,
}

/** Lays out a row as a total tally and, if wanted, a ring of slices. Slices are cleared only on use. */
export class Windows {
  /** The number of the open slice. */
  slice = 0;
  readonly rowLength: number;

  constructor(readonly keepsRecent: boolean) {
    this.rowLength = keepsRecent ? Row.Length : Tally.Length;
  }

  add(row: Float64Array, at: number, tally: Float64Array, tallyAt: number): void {
    addTally(row, at, tally, tallyAt);
    if (!this.keepsRecent) return;
    const last = row[at + Row.LastSlice];
    for (let stale = Math.max(last + 1, this.oldestSlice); stale <= this.slice; stale++) {
      const start = sliceAt(at, stale);
      for (let field = 0; field < Tally.Length; field++) row[start + field] = 0;
    }
    row[at + Row.LastSlice] = this.slice;
    addTally(row, sliceAt(at, this.slice), tally, tallyAt);
  }

  read(row: Float64Array, at: number, window: Window, tally: Float64Array): Float64Array {
    tally.fill(0);
    if (window === 'total') addTally(tally, 0, row, at);
    else {
      const last = row[at + Row.LastSlice];
      for (let slice = this.oldestSlice; slice <= last; slice++) addTally(tally, 0, row, sliceAt(at, slice));
    }
    return tally;
  }

  get oldestSlice(): number {
    return Math.max(0, this.slice - Recent.Slices + 1);
  }
}

function sliceAt(rowAt: number, slice: number): number {
  return rowAt + Row.FirstSlice + (slice % Recent.Slices) * Tally.Length;
}
