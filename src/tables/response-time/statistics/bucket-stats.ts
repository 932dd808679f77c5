/** The doubles that ART and APM keep of a set of values. */
export const enum BucketStats {
  Count,
  Sum,
  Min,
  Max,
  FirstBucket,
  Buckets = 7,
  Length = FirstBucket + Buckets,
}

/** A bucket excludes its upper boundary, as the MIBs say. */
export function bucketOf(value: number, boundaries: Float64Array): number {
  let bucket = 0;
  while (bucket < BucketStats.Buckets - 1 && value >= boundaries[bucket]) bucket++;
  return bucket;
}

export function addValue(floats: Float64Array, at: number, value: number, bucket: number): void {
  if (floats[at + BucketStats.Count]++ === 0 || value < floats[at + BucketStats.Min])
    floats[at + BucketStats.Min] = value;
  if (value > floats[at + BucketStats.Max]) floats[at + BucketStats.Max] = value;
  floats[at + BucketStats.Sum] += value;
  floats[at + BucketStats.FirstBucket + bucket]++;
}

/** Merges `length` doubles: BucketStats, and the plain counters that follow it. */
export function mergeBucketStats(
  to: Float64Array,
  toAt: number,
  from: Float64Array,
  fromAt: number,
  length: number,
): void {
  const count = from[fromAt + BucketStats.Count];
  if (count > 0) {
    const min = from[fromAt + BucketStats.Min];
    const max = from[fromAt + BucketStats.Max];
    if (to[toAt + BucketStats.Count] === 0 || min < to[toAt + BucketStats.Min])
      to[toAt + BucketStats.Min] = min;
    if (max > to[toAt + BucketStats.Max]) to[toAt + BucketStats.Max] = max;
    to[toAt + BucketStats.Count] += count;
    to[toAt + BucketStats.Sum] += from[fromAt + BucketStats.Sum];
  }
  for (let field: number = BucketStats.FirstBucket; field < length; field++)
    to[toAt + field] += from[fromAt + field];
}

/** 0 where there are no values. */
export function meanOf(floats: Float64Array, at: number): number {
  return floats[at + BucketStats.Sum] / (floats[at + BucketStats.Count] || 1);
}
