import type { Histogram } from '../../../store/histogram';
import { type Micros, Time } from '../../../util/time';
import { type Layouts, microsOf, RTM_BUCKET_LIMITS } from '../statistics/layouts';

const LIMITS: readonly Micros[] = microsOf(RTM_BUCKET_LIMITS);

/** One kind of delay of one class, in the buckets of both Prometheus and the MIB. */
export class DelayDistribution {
  histogram: Histogram;
  /** Since the class's limits last changed. */
  sum: Micros = 0;
  /** What the MIB's buckets hold beyond the histogram's: values on an edge, and earlier histograms. */
  private corrections: number[] = LIMITS.map(() => 0);

  constructor(layouts: Layouts) {
    this.histogram = layouts.fit(undefined, layouts.delay);
  }

  observe(delay: Micros): void {
    this.histogram.observe(delay);
    this.sum += delay;
    if (Math.floor(delay / Time.Millisecond) * Time.Millisecond !== delay) return;
    // A value on an edge belongs below it in Prometheus, and above it in the MIB.
    const above = LIMITS.indexOf(delay);
    if (above <= 0) return;
    this.corrections[above - 1]--;
    this.corrections[above]++;
  }

  /** By RTM_BUCKET_LIMITS. */
  get bucketCounts(): number[] {
    const { counts, layout } = this.histogram;
    const buckets = [...this.corrections];
    counts.forEach((count, bucket) => {
      const lowest = layout.bounds[bucket - 1] ?? 0;
      buckets[LIMITS.findLastIndex((limit) => limit <= lowest)] += count;
    });
    return buckets;
  }

  /** The middle of the bucket that holds the median, as near as the values seen allow. */
  get median(): Micros {
    const counts = this.bucketCounts;
    let remaining = counts.reduce((total, count) => total + count) / 2;
    if (remaining === 0) return 0;
    let bucket = 0;
    while (remaining > counts[bucket]) remaining -= counts[bucket++];
    const low = LIMITS[bucket];
    const high = LIMITS[bucket + 1] ?? low;
    const { min, max, createdAt } = this.histogram;
    const hasSeenAll = createdAt === 0;
    return hasSeenAll ? (Math.max(low, min) + Math.max(Math.min(high, max), min)) / 2 : (low + high) / 2;
  }

  fit(layouts: Layouts): void {
    const fitted = layouts.fit(this.histogram, layouts.delay);
    if (fitted !== this.histogram) this.corrections = this.bucketCounts;
    this.histogram = fitted;
  }
}
