import { firstWhere, type Oid } from '../model/oid';

/** Work that pauses often, so that its caller can stop between steps. */
export type Steps<Result> = Generator<void, Result, void>;

const enum Packing {
  /** Arcs below this take one byte. The rest take this byte and four more, which keeps their order. */
  Escape = 0xff,
  WidestArc = 5,
}

const enum Step {
  KeysMask = 0xff,
  MovesMask = 0xfff,
}

function pack(index: Oid, bytes: Buffer, offset: number): number {
  for (const arc of index) {
    bytes[offset++] = Math.min(arc, Packing.Escape);
    if (arc >= Packing.Escape) offset = bytes.writeUInt32BE(arc, offset);
  }
  return offset;
}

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
  private bytes = Buffer.alloc(0);
  /** Slot n's key runs from `starts[n]` to `starts[n + 1]`. */
  private starts = new Uint32Array(1);

  /** A newer snapshot. Only the keys that changed are sorted; they are then merged with the rest. */
  *refreshed(slotCount: number, indexOf: (slot: number) => Oid | undefined): Steps<SortedKeys> {
    const next = new SortedKeys();
    next.starts = new Uint32Array(slotCount + 1);
    next.bytes = Buffer.alloc(this.bytes.length);
    const isKept = new Uint8Array(slotCount);
    const added = new Int32Array(slotCount);
    let addedCount = 0;
    for (let slot = 0; slot < slotCount; slot++) {
      const index = indexOf(slot);
      next.append(slot, index ?? []);
      if (index && this.holds(slot, next.bytes, next.starts[slot], next.starts[slot + 1])) isKept[slot] = 1;
      else if (index) added[addedCount++] = slot;
      if ((slot & Step.KeysMask) === Step.KeysMask) yield;
    }
    const kept = this.slots.filter((slot) => isKept[slot] === 1);
    yield;
    const sorted = yield* next.sort(added.subarray(0, addedCount));
    const runs = new Int32Array(kept.length + addedCount);
    runs.set(kept);
    runs.set(sorted, kept.length);
    next.slots = new Int32Array(runs.length);
    yield* next.mergeRuns(runs, next.slots, kept.length, addedCount);
    return next;
  }

  /** The position in `slots` of the first key that is greater than `index`. */
  firstAfter(index: Oid): number {
    const { bytes, starts, slots } = this;
    const wanted = Buffer.allocUnsafe(index.length * Packing.WidestArc);
    const length = pack(index, wanted, 0);
    return firstWhere(slots.length, (position) => {
      const slot = slots[position];
      return compareBytes(bytes, starts[slot], starts[slot + 1], wanted, 0, length) > 0;
    });
  }

  /** Whether the slot had this index when the snapshot was taken. */
  had(slot: number, index: Oid): boolean {
    const packed = Buffer.allocUnsafe(index.length * Packing.WidestArc);
    return this.holds(slot, packed, 0, pack(index, packed, 0));
  }

  private holds(slot: number, key: Buffer, start: number, end: number): boolean {
    const { bytes, starts } = this;
    return (
      slot + 1 < starts.length && compareBytes(bytes, starts[slot], starts[slot + 1], key, start, end) === 0
    );
  }

  private append(slot: number, index: Oid): void {
    const start = this.starts[slot];
    const needed = start + index.length * Packing.WidestArc;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], needed * 2);
    this.starts[slot + 1] = pack(index, this.bytes, start);
  }

  private *sort(slots: Int32Array): Steps<Int32Array> {
    let from = slots;
    let to: Int32Array = new Int32Array(slots.length);
    for (let width = 1; width < slots.length; width *= 2) {
      yield* this.mergeRuns(from, to, width, width);
      [from, to] = [to, from];
    }
    return from;
  }

  /** Merges each pair of neighbouring sorted runs, which have these lengths. */
  private *mergeRuns(from: Int32Array, to: Int32Array, leftLength: number, rightLength: number): Steps<void> {
    for (let out = 0; out < from.length;) {
      const middle = Math.min(out + leftLength, from.length);
      const end = Math.min(middle + rightLength, from.length);
      for (let left = out, right = middle; out < end; out++) {
        const takesLeft = right === end || (left < middle && this.isInOrder(from[left], from[right]));
        to[out] = takesLeft ? from[left++] : from[right++];
        if ((out & Step.MovesMask) === Step.MovesMask) yield;
      }
    }
  }

  private isInOrder(a: number, b: number): boolean {
    const { bytes, starts } = this;
    return compareBytes(bytes, starts[a], starts[a + 1], bytes, starts[b], starts[b + 1]) <= 0;
  }
}
