import { copyWords } from './copy-words';
import { hashWords, MAX_KEY_WORDS } from './hash';
import { keep } from './prefetch';

const FIRST_BUCKET_COUNT = 256;

export const enum Slot {
  None = -1,
}

/**
 * A hash table of fixed-size rows in one buffer, which the garbage collector never walks.
 * A row is a slot number and keeps it for life. Its words start at `slot * stride` in `ints`, key
 * first; the same memory is in `floats` from `slot * stride / 2`. Memory is touched only when used.
 */
export class HashRows {
  readonly ints: Int32Array;
  readonly floats: Float64Array;
  size = 0;
  /** No slot at or above this has been used. */
  slotLimit = 0;
  /** Changes whenever a row is added or removed. */
  version = 0;
  /** Each row's hash; 0 for a free slot. */
  private readonly hashes: Int32Array;
  private readonly freeSlots: Int32Array;
  /** Pairs of hash and slot, probed linearly. */
  protected buckets = new Int32Array(FIRST_BUCKET_COUNT * 2);
  protected mask = FIRST_BUCKET_COUNT * 2 - 2;
  /** The hash of the key last looked for. */
  keyHash = 0;

  /** `stride` is the row's length in 32-bit words, key included, and must be even. */
  constructor(
    readonly capacity: number,
    readonly keyWords: number,
    readonly stride: number,
    /** Fill this in, then call `find`. */
    readonly key: Int32Array = new Int32Array(keyWords),
  ) {
    if (keyWords > MAX_KEY_WORDS || stride % 2 !== 0) throw new RangeError('unsupported row layout');
    this.ints = new Int32Array(capacity * stride);
    this.floats = new Float64Array(this.ints.buffer);
    this.hashes = new Int32Array(capacity);
    this.freeSlots = new Int32Array(capacity);
  }

  isLive(slot: number): boolean {
    return this.hashes[slot] !== 0;
  }

  hashOf(slot: number): number {
    return this.hashes[slot];
  }

  /** The slot of `key`, or Slot.None. */
  find(): number {
    const { key, keyWords, ints, buckets, mask } = this;
    const hash = hashWords(key, keyWords);
    this.keyHash = hash;
    for (let at = (hash << 1) & mask; buckets[at] !== 0; at = (at + 2) & mask) {
      if (buckets[at] !== hash) continue;
      const slot = buckets[at + 1];
      const row = slot * this.stride;
      let word = 0;
      while (word < keyWords && ints[row + word] === key[word]) word++;
      if (word === keyWords) return slot;
    }
    return Slot.None;
  }

  /** The first slot with this hash, without a look at its key. */
  likelySlot(hash: number): number {
    const { buckets, mask } = this;
    for (let at = (hash << 1) & mask; buckets[at] !== 0; at = (at + 2) & mask)
      if (buckets[at] === hash) return buckets[at + 1];
    return Slot.None;
  }

  /** Fetches the buckets of several hashes into the cache at once. */
  prefetchBuckets(hashes: Int32Array, start: number, end: number): void {
    const { buckets, mask } = this;
    let loaded = 0;
    for (let i = start; i < end; i++) loaded ^= buckets[(hashes[i] << 1) & mask];
    keep(loaded);
  }

  /** Adds a zeroed row for the key that `find` has just missed. There must be room. */
  insert(): number {
    const { key, keyWords, ints, floats, stride, size, slotLimit } = this;
    const slot = size < slotLimit ? this.freeSlots[slotLimit - size - 1] : slotLimit;
    const row = slot * stride;
    if (slot === this.slotLimit) this.slotLimit++;
    else for (let at = (row + keyWords) >> 1; at < (row + stride) >> 1; at++) floats[at] = 0;
    copyWords(ints, row, key, 0, keyWords);
    this.hashes[slot] = this.keyHash;
    this.version++;
    if (++this.size * 4 > this.buckets.length) this.grow();
    this.place(this.keyHash, slot);
    return slot;
  }

  remove(slot: number): void {
    const { buckets, mask } = this;
    let hole = (this.hashes[slot] << 1) & mask;
    while (buckets[hole + 1] !== slot || buckets[hole] === 0) hole = (hole + 2) & mask;
    // Pull back each later entry whose probe passed through the hole.
    for (let at = (hole + 2) & mask; buckets[at] !== 0; at = (at + 2) & mask) {
      if (((at - (buckets[at] << 1)) & mask) < ((at - hole) & mask)) continue;
      buckets[hole] = buckets[at];
      buckets[hole + 1] = buckets[at + 1];
      hole = at;
    }
    buckets[hole] = 0;
    this.hashes[slot] = 0;
    this.freeSlots[this.slotLimit - this.size--] = slot;
    this.version++;
  }

  clear(): void {
    if (this.slotLimit === 0) return;
    this.ints.fill(0, 0, this.slotLimit * this.stride);
    this.hashes.fill(0, 0, this.slotLimit);
    this.buckets.fill(0);
    this.size = this.slotLimit = 0;
    this.version++;
  }

  /** Visits every row. The visitor may remove the row that it is given. */
  forEach(visit: (slot: number) => void): void {
    for (let slot = 0; slot < this.slotLimit; slot++) if (this.hashes[slot] !== 0) visit(slot);
  }

  private place(hash: number, slot: number): void {
    const { buckets, mask } = this;
    let at = (hash << 1) & mask;
    while (buckets[at] !== 0) at = (at + 2) & mask;
    buckets[at] = hash;
    buckets[at + 1] = slot;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(old.length * 2);
    this.mask = this.buckets.length - 2;
    for (let at = 0; at < old.length; at += 2) if (old[at] !== 0) this.place(old[at], old[at + 1]);
  }
}
