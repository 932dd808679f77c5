import { appendKey, type ArcSink, type Key } from '../model/instance-index';
import { firstWhere, type Oid } from '../model/oid';

const enum Packing {
  /** Arcs below this take one byte. The rest take this byte and four more, which keeps their order. */
  Escape = 0xff,
  WidestArc = 5,
}

/** Indexes one after another, as bytes that sort as the indexes do. */
class PackedArcs implements ArcSink {
  bytes: Buffer;
  length = 0;

  constructor(room: number) {
    this.bytes = Buffer.alloc(room);
  }

  push(arc: number): void {
    const needed = this.length + Packing.WidestArc;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], needed * 2);
    this.bytes[this.length++] = Math.min(arc, Packing.Escape);
    if (arc >= Packing.Escape) this.length = this.bytes.writeUInt32BE(arc, this.length);
  }

  replaceWith(index: Oid): this {
    this.length = 0;
    for (let at = 0; at < index.length; at++) this.push(index[at]);
    return this;
  }
}

const wanted = new PackedArcs(0);

// Buffer.compare costs more than this loop for keys so short.
function compareBytes(
  a: Buffer,
  aStart: number,
  aEnd: number,
  b: Buffer,
  bStart: number,
  bEnd: number,
): number {
  for (; aStart < aEnd && bStart < bEnd; aStart++, bStart++) {
    if (a[aStart] !== b[bStart]) return a[aStart] - b[bStart];
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** A snapshot of the indexes of a table's slots, packed into bytes and sorted. */
export class SortedKeys {
  /** In index order. */
  slots: Int32Array = new Int32Array(0);
  private bytes: Buffer = Buffer.alloc(0);
  /** Slot n's key runs from `starts[n]` to `starts[n + 1]`. */
  private starts = new Uint32Array(1);
  /** What `firstAfter` gave last. A walk asks for the next position. */
  private lastPosition = 0;

  /** A newer snapshot. Only the keys that changed are sorted; they are then merged with the rest. */
  refreshed(slotCount: number, keyOf: (slot: number) => Key | undefined): SortedKeys {
    const next = new SortedKeys();
    next.starts = new Uint32Array(slotCount + 1);
    const packed = new PackedArcs(this.bytes.length);
    const isKept = new Uint8Array(slotCount);
    const added = new Int32Array(slotCount);
    let addedCount = 0;
    for (let slot = 0; slot < slotCount; slot++) {
      const key = keyOf(slot);
      // An array of arcs for each row would be most of a busy probe's garbage.
      if (key) appendKey(packed, key);
      next.starts[slot + 1] = packed.length;
      if (key && this.holds(slot, packed, next.starts[slot])) isKept[slot] = 1;
      else if (key) added[addedCount++] = slot;
    }
    next.bytes = packed.bytes;
    const kept = this.slots.filter((slot) => isKept[slot] === 1);
    const sorted = next.sort(added.subarray(0, addedCount));
    const runs = new Int32Array(kept.length + addedCount);
    runs.set(kept);
    runs.set(sorted, kept.length);
    next.slots = new Int32Array(runs.length);
    next.mergeRuns(runs, next.slots, kept.length, addedCount);
    return next;
  }

  /** The position in `slots` of the first key that is greater than `index`. */
  firstAfter(index: Oid): number {
    const { slots } = this;
    wanted.replaceWith(index);
    const isPast = (position: number): boolean => this.compare(slots[position], wanted, 0) > 0;
    const next = this.lastPosition + 1;
    const isNext = next < slots.length && isPast(next) && !isPast(next - 1);
    return (this.lastPosition = isNext ? next : firstWhere(slots.length, isPast));
  }

  /** Whether the slot had this index when the snapshot was taken. */
  had(slot: number, index: Oid): boolean {
    return this.holds(slot, wanted.replaceWith(index), 0);
  }

  private holds(slot: number, key: PackedArcs, start: number): boolean {
    return slot + 1 < this.starts.length && this.compare(slot, key, start) === 0;
  }

  /** A slot's key against what `key` holds from `start` on. */
  private compare(slot: number, key: PackedArcs, start: number): number {
    const { bytes, starts } = this;
    return compareBytes(bytes, starts[slot], starts[slot + 1], key.bytes, start, key.length);
  }

  private sort(slots: Int32Array): Int32Array {
    let from = slots;
    let to: Int32Array = new Int32Array(slots.length);
    for (let width = 1; width < slots.length; width *= 2) {
      this.mergeRuns(from, to, width, width);
      [from, to] = [to, from];
    }
    return from;
  }

  /** Merges each pair of neighbouring sorted runs, which have these lengths. */
  private mergeRuns(from: Int32Array, to: Int32Array, leftLength: number, rightLength: number): void {
    for (let out = 0; out < from.length;) {
      const middle = Math.min(out + leftLength, from.length);
      const end = Math.min(middle + rightLength, from.length);
      for (let left = out, right = middle; out < end; out++) {
        const takesLeft = right === end || (left < middle && this.isInOrder(from[left], from[right]));
        to[out] = takesLeft ? from[left++] : from[right++];
      }
    }
  }

  private isInOrder(a: number, b: number): boolean {
    const { bytes, starts } = this;
    return compareBytes(bytes, starts[a], starts[a + 1], bytes, starts[b], starts[b + 1]) <= 0;
  }
}
