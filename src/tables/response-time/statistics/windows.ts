import { mergeStats } from './transaction-stats';

/** `recent` is the last few slices of time; `total` is all since the source began. */
export type Window = 'recent' | 'total';

/** A window, or the number of one slice of the recent window. */
export type Interval = Window | number;

export const enum Recent {
  SliceSeconds = 10,
  /** The open slice, and three whole ones. */
  Slices = 4,
}

/** The doubles of a row's latest slice, which are all that a transaction touches. */
const enum Latest {
  /** The slice's number plus 1. It is 0 in a new row. */
  Slice,
  /** 1 once the row has earlier slices too. */
  HasPast,
  Stats,
}

const RING_SLICES = Recent.Slices - 1;

/** Which slice of time a source is in. Without an overview, the first never ends. */
export class Slices {
  open = 0;

  /** The first slice of the recent window. */
  get oldest(): number {
    return Math.max(0, this.open - Recent.Slices + 1);
  }

  isIn(slice: number, interval: Interval): boolean {
    return interval === 'total' || (interval === 'recent' ? slice >= this.oldest : slice === interval);
  }
}

/**
 * Keeps numbered rows of TransactionStats over both windows. The caller holds each row's latest slice, in
 * `stride` doubles that start as zeros, so that they can lie beside the row's key.
 */
export class WindowedStats {
  readonly stride: number;
  /** For each row, the sum of all its earlier slices and then a ring of the last few, each laid out as Latest. */
  private past = new Float64Array(0);

  /** `length` counts the TransactionStats, and any plain sums that follow them. */
  constructor(
    private readonly slices: Slices,
    private readonly rows: number,
    private readonly length: number,
  ) {
    this.stride = Latest.Stats + length;
  }

  /** Where in `latest` to count what happens now, for the row that starts at `at`. */
  openAt(row: number, latest: Float64Array, at: number): number {
    const slice = this.slices.open + 1;
    if (latest[at + Latest.Slice] !== slice) {
      if (latest[at + Latest.Slice] > 0) this.closeSlice(row, latest, at);
      latest[at + Latest.Slice] = slice;
    }
    return at + Latest.Stats;
  }

  /** Fills `stats` with the row's sums over an interval. */
  read(row: number, latest: Float64Array, at: number, interval: Interval, stats: Float64Array): Float64Array {
    const { past, length } = this;
    stats.fill(0);
    if (this.slices.isIn(latest[at + Latest.Slice] - 1, interval))
      mergeStats(stats, 0, latest, at + Latest.Stats, length);
    if (latest[at + Latest.HasPast] === 0) return stats;
    if (interval === 'total') mergeStats(stats, 0, past, this.sumAt(row) + Latest.Stats, length);
    for (let position = 0; interval !== 'total' && position < RING_SLICES; position++) {
      const sliceAt = this.ringAt(row, position);
      if (this.slices.isIn(past[sliceAt + Latest.Slice] - 1, interval))
        mergeStats(stats, 0, past, sliceAt + Latest.Stats, length);
    }
    return stats;
  }

  private sumAt(row: number): number {
    return row * (1 + RING_SLICES) * this.stride;
  }

  private ringAt(row: number, position: number): number {
    return this.sumAt(row) + (1 + (position % RING_SLICES)) * this.stride;
  }

  private closeSlice(row: number, latest: Float64Array, at: number): void {
    if (this.past.length === 0) this.past = new Float64Array(this.sumAt(this.rows));
    const { past, stride } = this;
    // A row that was evicted may have had this number before.
    if (latest[at + Latest.HasPast] === 0) past.fill(0, this.sumAt(row), this.sumAt(row + 1));
    mergeStats(past, this.sumAt(row) + Latest.Stats, latest, at + Latest.Stats, this.length);
    const sliceAt = this.ringAt(row, latest[at + Latest.Slice]);
    for (let field = 0; field < stride; field++) {
      past[sliceAt + field] = latest[at + field];
      latest[at + field] = 0;
    }
    latest[at + Latest.HasPast] = 1;
  }
}
