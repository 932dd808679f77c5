/** The doubles that ART and APM keep of a set of values. */
export const enum Spread {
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
  while (bucket < Spread.Buckets - 1 && value >= boundaries[bucket]) bucket++;
  return bucket;
}

export function addValue(floats: Float64Array, at: number, value: number, bucket: number): void {
  if (floats[at + Spread.Count]++ === 0 || value < floats[at + Spread.Min]) floats[at + Spread.Min] = value;
  if (value > floats[at + Spread.Max]) floats[at + Spread.Max] = value;
  floats[at + Spread.Sum] += value;
  floats[at + Spread.FirstBucket + bucket]++;
}

/** Merges `length` doubles: a spread, and the plain counters that follow it. */
export function mergeSpread(
  to: Float64Array,
  toAt: number,
  from: Float64Array,
  fromAt: number,
  length: number,
): void {
  const count = from[fromAt + Spread.Count];
  if (count > 0) {
    const min = from[fromAt + Spread.Min];
    const max = from[fromAt + Spread.Max];
    if (to[toAt + Spread.Count] === 0 || min < to[toAt + Spread.Min]) to[toAt + Spread.Min] = min;
    if (max > to[toAt + Spread.Max]) to[toAt + Spread.Max] = max;
    to[toAt + Spread.Count] += count;
    to[toAt + Spread.Sum] += from[fromAt + Spread.Sum];
  }
  for (let field: number = Spread.FirstBucket; field < length; field++)
    to[toAt + field] += from[fromAt + field];
}

/** 0 where there are no values. */
export function meanOf(floats: Float64Array, at: number): number {
  return floats[at + Spread.Sum] / (floats[at + Spread.Count] || 1);
}
