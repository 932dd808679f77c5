import { NO_BYTES } from '../../util/no-bytes';

/** Where a batch of records lies in the reserve's `bytes`. */
export interface StoredBatch {
  readonly start: number;
  readonly end: number;
  readonly frames: number;
}

/**
 * A queue of frames that were taken from the kernel before their turn. Copying is several times
 * quicker than measuring, so it rides out a burst, and unlike a larger kernel buffer it takes memory only then.
 */
export class Reserve {
  bytes: Buffer = NO_BYTES;
  frames = 0;
  private batches: StoredBatch[] = [];
  private oldest = 0;
  private refusesAbove = Infinity;

  constructor(private readonly capacity: number) {}

  /**
   * Copies the first `length` bytes. False if there is no room, and from then until a quarter has gone:
   * one long gap in the capture breaks fewer transactions than many short ones.
   */
  add(from: Buffer, length: number, frames: number): boolean {
    if (this.frames > this.refusesAbove) return false;
    const start = this.roomFor(length);
    this.refusesAbove = start === undefined ? 0.75 * this.frames : Infinity;
    if (start === undefined) return false;
    if (this.bytes === NO_BYTES) this.bytes = Buffer.allocUnsafeSlow(this.capacity);
    from.copy(this.bytes, start, 0, length);
    this.batches.push({ start, end: start + length, frames });
    this.frames += frames;
    return true;
  }

  /** The oldest batch. Its bytes hold until the next `add`. */
  take(): StoredBatch | undefined {
    if (this.oldest === this.batches.length) return undefined;
    const batch = this.batches[this.oldest++];
    this.frames -= batch.frames;
    if (this.oldest * 2 >= this.batches.length) {
      this.batches = this.batches.slice(this.oldest);
      this.oldest = 0;
    }
    return batch;
  }

  /** Gives back the memory of an empty reserve. */
  release(): void {
    if (this.batches.length === 0) this.bytes = NO_BYTES;
  }

  private roomFor(length: number): number | undefined {
    if (this.batches.length === 0) return length <= this.capacity ? 0 : undefined;
    const head = this.batches[this.oldest].start;
    const tail = this.batches[this.batches.length - 1].end;
    if (tail <= head) return tail + length <= head ? tail : undefined;
    if (tail + length <= this.capacity) return tail;
    return length <= head ? 0 : undefined;
  }
}
