// A bounded queue of batches in shared memory, from one writing thread to one reading thread.

/** The 32-bit words before the ring. */
const enum Header {
  /** Batches that have been written and not yet read. */
  Batches,
  /** Where the oldest of them starts. */
  ReadAt,
  WantsFrames,
  Bytes = 16,
}

/** A batch is its length, then its bytes. Both start at a multiple of this, or V8 would copy them byte by byte. */
const LENGTH_BYTES = 8;
/** In place of a length: the next batch is at the start of the ring. */
const WRAP = -1;

function padded(length: number): number {
  return Math.ceil(length / LENGTH_BYTES) * LENGTH_BYTES;
}

export class RecordQueue {
  /** Where the batches are. */
  readonly ring: Buffer;
  private readonly header: Int32Array;
  /** Only the writing thread uses this. */
  private writeAt = 0;

  /** Each thread makes its own view of the same memory. */
  constructor(readonly memory: SharedArrayBuffer) {
    this.header = new Int32Array(memory, 0, Header.Bytes / 4);
    this.ring = Buffer.from(memory, Header.Bytes);
  }

  /** `bytes` must be over twice the longest batch. */
  static create(bytes: number): RecordQueue {
    return new RecordQueue(new SharedArrayBuffer(Header.Bytes + bytes));
  }

  get isEmpty(): boolean {
    return Atomics.load(this.header, Header.Batches) === 0;
  }

  /** The reader's wish for whole frames. It is here, and not in a message, so that it holds at once. */
  get wantsFrames(): boolean {
    return Atomics.load(this.header, Header.WantsFrames) === 1;
  }
  set wantsFrames(value: boolean) {
    Atomics.store(this.header, Header.WantsFrames, Number(value));
  }

  /** Blocks the thread while there is no room. True if the queue was empty, so that its reader needs waking. */
  push(bytes: Buffer, length: number): boolean {
    const { header, ring } = this;
    const start = this.waitForRoom(LENGTH_BYTES + padded(length));
    ring.writeInt32LE(length, start);
    bytes.copy(ring, start + LENGTH_BYTES, 0, length);
    this.writeAt = start + LENGTH_BYTES + padded(length);
    return Atomics.add(header, Header.Batches, 1) === 0;
  }

  /** Where the oldest batch starts in `ring`. The queue must not be empty. */
  get start(): number {
    const at = Atomics.load(this.header, Header.ReadAt);
    return (this.ring.readInt32LE(at) === WRAP ? 0 : at) + LENGTH_BYTES;
  }

  get end(): number {
    const { start } = this;
    return start + this.ring.readInt32LE(start - LENGTH_BYTES);
  }

  /** Frees the oldest batch. */
  shift(): void {
    const { header } = this;
    Atomics.store(header, Header.ReadAt, padded(this.end));
    Atomics.sub(header, Header.Batches, 1);
    Atomics.notify(header, Header.Batches);
  }

  private waitForRoom(size: number): number {
    const { header, ring, writeAt } = this;
    for (let batches; (batches = Atomics.load(header, Header.Batches)) > 0;) {
      const readAt = Atomics.load(header, Header.ReadAt);
      // The end of the ring keeps room for a WRAP, and the writer never quite catches up with the reader.
      if (writeAt + size < (writeAt < readAt ? readAt : ring.length - LENGTH_BYTES)) return writeAt;
      if (writeAt >= readAt && size < readAt) {
        ring.writeInt32LE(WRAP, writeAt);
        return 0;
      }
      Atomics.wait(header, Header.Batches, batches);
    }
    // An empty queue starts over, so it takes only as much memory as its longest backlog needed.
    Atomics.store(header, Header.ReadAt, 0);
    return 0;
  }
}
