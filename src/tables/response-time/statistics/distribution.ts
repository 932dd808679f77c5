import { Exponential, ExponentialBuckets } from '../../../store/histogram-exponential';
import type { Slices, Window } from './windows';

/** Up to this many values are kept as they are, which makes their percentiles exact. */
const EXACT_VALUES = 10_000;

/** Response times in seconds. */
export class Distribution {
  private count = 0;
  private min = Infinity;
  private max = 0;
  private values: number[] = [];
  private readonly fine = new ExponentialBuckets();

  observe(seconds: number): void {
    if (++this.count <= EXACT_VALUES) this.values.push(seconds);
    if (seconds < this.min) this.min = seconds;
    if (seconds > this.max) this.max = seconds;
    this.fine.observe(seconds);
  }

  add(other: Distribution): this {
    this.count += other.count;
    if (this.count <= EXACT_VALUES) this.values.push(...other.values);
    else this.values = [];
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    this.fine.add(other.fine);
    return this;
  }

  /** By nearest rank, so 0 gives the least value. */
  percentiles(percents: readonly number[]): (number | null)[] {
    const { count, min, max } = this;
    const sorted = count <= EXACT_VALUES ? Float64Array.from(this.values).sort() : undefined;
    return percents.map((percent) => {
      if (count === 0) return null;
      const rank = Math.ceil((percent * count) / 100);
      if (rank <= 1) return min;
      return sorted ? sorted[rank - 1] : Math.min(max, Math.max(min, this.fine.valueAtRank(rank)));
    });
  }

  /** One for each doubling that holds any value. */
  buckets(): { upperEdge: number; count: number }[] {
    const { counts, firstIndex, zeroCount } = this.fine;
    const byPower = new Map([[Exponential.ZeroIndex / Exponential.PerDoubling, zeroCount]]);
    counts.forEach((count, offset) => {
      const power = Math.ceil((firstIndex + offset) / Exponential.PerDoubling);
      byPower.set(power, (byPower.get(power) ?? 0) + count);
    });
    return [...byPower]
      .filter(([, count]) => count > 0)
      .map(([power, count]) => ({ upperEdge: 2 ** power, count }));
  }
}

/** A distribution over both windows. */
export class WindowedDistribution {
  /** Oldest first. */
  private readonly latest: { readonly slice: number; readonly values: Distribution }[] = [];
  /** All that has left `latest`. */
  private readonly earlier = new Distribution();

  constructor(private readonly slices: Slices) {}

  observe(seconds: number): void {
    const { latest, slices } = this;
    if (latest.at(-1)?.slice !== slices.open) {
      latest.push({ slice: slices.open, values: new Distribution() });
      while (latest[0].slice < slices.oldest) this.earlier.add(latest.shift()!.values);
    }
    latest[latest.length - 1].values.observe(seconds);
  }

  over(window: Window): Distribution {
    const sum = new Distribution();
    if (window === 'total') sum.add(this.earlier);
    for (const { slice, values } of this.latest)
      if (window === 'total' || slice >= this.slices.oldest) sum.add(values);
    return sum;
  }
}
