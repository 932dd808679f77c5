import type { Micros } from '../util/time';
import { ExponentialBuckets } from './histogram-exponential';

export interface LayoutOptions {
  /** How many of the table's units make one exported unit: `Time.Second` for microseconds. */
  readonly perUnit?: number;
  /** Also keep fine exponential buckets. */
  readonly exponential?: boolean;
  /** Keep each bucket's latest traced observation. */
  readonly exemplars?: boolean;
}

/** What the histograms of one table share. */
export class HistogramLayout {
  /** Inclusive upper bounds in the table's unit, ascending. One more bucket takes the rest. */
  readonly bounds: Float64Array;
  readonly perUnit: number;
  readonly exponential: boolean;
  readonly exemplars: boolean;
  /** By how many bits a value's whole part has: the lowest bucket that it can be in. */
  private readonly firstByBits: Int32Array;

  /** `bounds` may come in any order, and may repeat. */
  constructor(bounds: Iterable<number>, options: LayoutOptions = {}) {
    this.bounds = Float64Array.from(new Set(bounds)).filter(Number.isFinite).sort();
    const boundsBelow = (value: number): number => this.bounds.filter((bound) => bound < value).length;
    this.firstByBits = Int32Array.from({ length: 33 }, (_, bits) => boundsBelow(Math.floor(2 ** (bits - 1))));
    this.perUnit = options.perUnit ?? 1;
    this.exponential = options.exponential ?? false;
    this.exemplars = options.exemplars ?? false;
  }

  /** The bounds in the exported unit. */
  get exportedBounds(): number[] {
    return Array.from(this.bounds, (bound) => bound / this.perUnit);
  }

  bucketOf(value: number): number {
    const { bounds } = this;
    let bucket = value >= 1 ? this.firstByBits[32 - Math.clz32(value)] : 0;
    while (bucket < bounds.length && value > bounds[bucket]) bucket++;
    return bucket;
  }

  equals(other: HistogramLayout): boolean {
    return (
      this === other ||
      (this.perUnit === other.perUnit &&
        this.exponential === other.exponential &&
        this.exemplars === other.exemplars &&
        this.bounds.length === other.bounds.length &&
        this.bounds.every((bound, bucket) => bound === other.bounds[bucket]))
    );
  }
}

export interface Exemplar {
  /** 32 hexadecimal digits. */
  readonly traceId: string;
  readonly value: number;
  /** Calendar time. */
  readonly time: Micros;
}

/** A distribution of values that are not negative, in the table's own unit. */
export class Histogram {
  count = 0;
  sum = 0;
  min = Infinity;
  max = -Infinity;
  /** One for each bucket, not cumulative. */
  counts: number[];
  /** Over values in the exported unit, because that is where the formats fix the edges. */
  exponential: ExponentialBuckets | undefined;
  /** By bucket. */
  exemplars: (Exemplar | undefined)[] | undefined = undefined;

  /** `createdAt` is a calendar time; 0 stands for the start of the process. */
  constructor(
    readonly layout: HistogramLayout,
    readonly createdAt: Micros = 0,
  ) {
    this.counts = new Array<number>(layout.bounds.length + 1).fill(0);
    this.exponential = layout.exponential ? new ExponentialBuckets() : undefined;
  }

  /** For a table that does its own bucketing. `counts` has one more entry than the layout has bounds. */
  static fromCounts(layout: HistogramLayout, counts: ArrayLike<number>, sum: number): Histogram {
    const histogram = new Histogram(layout);
    histogram.counts = histogram.counts.map((_, bucket) => counts[bucket] ?? 0);
    histogram.count = histogram.counts.reduce((total, count) => total + count);
    histogram.sum = sum;
    histogram.min = 0;
    histogram.max = Infinity;
    histogram.exponential = undefined;
    return histogram;
  }

  observe(value: number): void {
    this.counts[this.layout.bucketOf(value)]++;
    this.count++;
    this.sum += value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    if (this.exponential !== undefined) this.exponential.observe(value / this.layout.perUnit);
  }

  /** Links an observed value to its trace, if the layout keeps exemplars. `time` is a calendar time. */
  noteExemplar(value: number, traceId: string, time: Micros): void {
    if (this.layout.exemplars) this.keep(this.layout.bucketOf(value), { traceId, value, time });
  }

  /** Adds a histogram with the same bounds. */
  add(other: Histogram): this {
    for (let bucket = 0; bucket < this.counts.length; bucket++) this.counts[bucket] += other.counts[bucket];
    this.count += other.count;
    this.sum += other.sum;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    if (other.exponential) this.exponential?.add(other.exponential);
    else if (other.count > 0) this.exponential = undefined;
    other.exemplars?.forEach((exemplar, bucket) => exemplar && this.keep(bucket, exemplar));
    return this;
  }

  /** What was observed after `earlier`, a copy of this histogram. The extremes stay those of the whole. */
  since(earlier: Histogram): Histogram {
    const change = this.copy();
    earlier.counts.forEach((count, bucket) => (change.counts[bucket] -= count));
    change.count -= earlier.count;
    change.sum -= earlier.sum;
    if (earlier.exponential) change.exponential?.add(earlier.exponential, -1);
    return change;
  }

  copy(createdAt: Micros = this.createdAt): Histogram {
    const copy = new Histogram(this.layout, createdAt);
    copy.count = this.count;
    copy.sum = this.sum;
    copy.min = this.min;
    copy.max = this.max;
    for (let bucket = 0; bucket < this.counts.length; bucket++) copy.counts[bucket] = this.counts[bucket];
    copy.exponential = this.exponential?.copy();
    copy.exemplars = this.exemplars?.slice();
    return copy;
  }

  private keep(bucket: number, exemplar: Exemplar): void {
    this.exemplars ??= new Array<undefined>(this.counts.length).fill(undefined);
    if (exemplar.time >= (this.exemplars[bucket]?.time ?? -Infinity)) this.exemplars[bucket] = exemplar;
  }
}
