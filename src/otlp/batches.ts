import type { Account } from './delivery-state';

/** Far below a collector's 4 MB, because the SDK encodes a request without yielding. */
const MAX_BATCH_BYTES = 262_144;

/** Upper bounds for the JSON encoding, which is the largest. */
const enum Bytes {
  Point = 300,
  Attribute = 80,
  Character = 6,
  Bucket = 45,
}

function sizeOf({ series: { labels, value } }: Account): number {
  const buckets =
    typeof value === 'number' ? 0 : Math.max(value.counts.length, value.exponential?.counts.length ?? 0);
  const attributes = labels.reduce(
    (total, label) => total + Bytes.Attribute + label.length * Bytes.Character,
    0,
  );
  return Bytes.Point + attributes + buckets * Bytes.Bucket;
}

/** Splits an export into requests. */
export function* batchesOf(accounts: readonly Account[]): Generator<Account[]> {
  let batch: Account[] = [];
  let bytes = 0;
  for (const account of accounts) {
    const size = sizeOf(account);
    if (bytes + size > MAX_BATCH_BYTES && batch.length > 0) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(account);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}
