import { copyWords } from './copy-words';

const BUCKETS = 1024;

export interface Challenger {
  readonly key: Int32Array;
  readonly hash: number;
  readonly weight: number;
}

/**
 * A majority-vote sketch of the keys that have no series, to find the heavy ones in fixed memory. A bucket
 * holds one key: that key's weight adds to it, any other's subtracts, and below zero the other takes over.
 * So a weight is never overestimated, and the one-off keys of a scan cancel each other out.
 */
export class Challengers {
  private readonly hashes = new Int32Array(BUCKETS);
  private readonly weights = new Float64Array(BUCKETS);
  private readonly keys: Int32Array;
  private used = false;

  constructor(private readonly keyWords: number) {
    this.keys = new Int32Array(BUCKETS * keyWords);
  }

  /** Returns how much the key is now known to weigh. */
  add(key: Int32Array, hash: number, weight: number): number {
    const { hashes, weights, keys, keyWords } = this;
    const bucket = hash & (BUCKETS - 1);
    this.used = true;
    if (hashes[bucket] === hash) return (weights[bucket] += weight);
    weights[bucket] -= weight;
    if (weights[bucket] >= 0) return weight;
    weights[bucket] = -weights[bucket];
    hashes[bucket] = hash;
    copyWords(keys, bucket * keyWords, key, 0, keyWords);
    return weight;
  }

  remove(hash: number): void {
    const bucket = hash & (BUCKETS - 1);
    if (this.hashes[bucket] === hash) this.weights[bucket] = 0;
  }

  fade(factor: number): void {
    if (this.used) for (let bucket = 0; bucket < BUCKETS; bucket++) this.weights[bucket] *= factor;
  }

  /** The heaviest first. */
  heavierThan(bar: number): Challenger[] {
    const { hashes, weights, keys, keyWords } = this;
    const found: Challenger[] = [];
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      if (weights[bucket] <= bar) continue;
      const key = keys.slice(bucket * keyWords, (bucket + 1) * keyWords);
      found.push({ key, hash: hashes[bucket], weight: weights[bucket] });
    }
    return found.sort((a, b) => b.weight - a.weight);
  }
}
