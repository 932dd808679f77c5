export const enum Exponential {
  /** 16 buckets to each doubling: a bucket's ends differ by 4.4%. */
  Scale = 4,
  PerDoubling = 16,
  /** The bucket that ends at 2^-20, about a microsecond. It and all below it count as zero. */
  ZeroIndex = -320,
  /** The bucket that ends at 2^32. It also takes all above it. */
  LastIndex = 512,
}

/** Bucket `index` holds the values above `upperEdge(index - 1)` up to and including this. */
export function upperEdge(index: number): number {
  return 2 ** (index / Exponential.PerDoubling);
}

/** Buckets that widen by a fixed factor, numbered as Prometheus does. Only the span in use is stored. */
export class ExponentialBuckets {
  zeroCount = 0;
  /** The number of the bucket that `counts` starts with. */
  firstIndex = 0;
  counts: number[] = [];

  observe(value: number): void {
    const index = Math.ceil(Math.log2(value) * Exponential.PerDoubling);
    if (index > Exponential.ZeroIndex) this.increase(Math.min(index, Exponential.LastIndex), 1);
    else this.zeroCount++;
  }

  add(other: ExponentialBuckets, factor = 1): void {
    this.zeroCount += other.zeroCount * factor;
    other.counts.forEach((count, offset) => this.increase(other.firstIndex + offset, count * factor));
  }

  copy(): ExponentialBuckets {
    const copy = new ExponentialBuckets();
    copy.zeroCount = this.zeroCount;
    copy.firstIndex = this.firstIndex;
    copy.counts = this.counts.slice();
    return copy;
  }

  /** The value that `rank` observations do not exceed. */
  valueAtRank(rank: number): number {
    let remaining = rank - this.zeroCount;
    if (remaining <= 0) return 0;
    for (const [offset, count] of this.counts.entries()) {
      if (remaining <= count) return upperEdge(this.firstIndex + offset - 1 + remaining / count);
      remaining -= count;
    }
    return Infinity;
  }

  private increase(index: number, amount: number): void {
    const { counts } = this;
    if (counts.length === 0) this.firstIndex = index;
    for (; index < this.firstIndex; this.firstIndex--) counts.unshift(0);
    const offset = index - this.firstIndex;
    while (offset >= counts.length) counts.push(0);
    counts[offset] += amount;
  }
}
