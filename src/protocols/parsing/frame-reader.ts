import type { Arrival, Chunk } from '../../flows/listener';
import { NO_BYTES } from '../../util/no-bytes';
import { HeldArrival } from './held-arrival';

const NEVER: Arrival = new HeldArrival();
/** A carry of this size is kept for the next frame. A larger one is let go. */
const SMALL_CARRY = 64;

/**
 * Splits a stream into frames that declare their length, wherever its chunks are cut. For each frame,
 * `peek` at as much as is needed, `open` it, and `skip` to its end. Only a head that is cut is copied.
 */
export class FrameReader {
  /** The frame's first bytes, and their packets. They hold until it is opened, and no longer than the chunk. */
  bytes: Buffer = NO_BYTES;
  start = 0;
  arrival: Arrival = NEVER;
  /** Bytes of the open frame that are still to come. */
  remaining = 0;
  /** Bytes of a head that is not whole yet. */
  carried = 0;
  private carry: Buffer = NO_BYTES;
  private carriedArrival: HeldArrival | undefined = undefined;

  /** The memory that a cut head takes, which may be twice its bytes. */
  get keptBytes(): number {
    return this.carried > 0 ? this.carry.length : 0;
  }

  /** Makes the frame's first `length` bytes readable. False if that takes another chunk. */
  peek(chunk: Chunk, length: number): boolean {
    if (this.carried > 0 || chunk.end - chunk.start < length) return this.gather(chunk, length);
    if (this.bytes !== chunk.bytes) this.bytes = chunk.bytes;
    this.start = chunk.start;
    this.arrival = chunk;
    return true;
  }

  /** `length` is that of the whole frame, head included. */
  open(length: number): void {
    this.remaining = length - this.carried;
    this.dropCarry();
  }

  /** Consumes the chunk up to the end of the open frame. False if the frame goes on. */
  skip(chunk: Chunk): boolean {
    const length = Math.min(this.remaining, chunk.end - chunk.start);
    chunk.start += length;
    return (this.remaining -= length) === 0;
  }

  /** Passes over lost bytes, if they lie inside the open frame and spare its end. */
  absorbs(length: number): boolean {
    if (length >= this.remaining) return false;
    this.remaining -= length;
    return true;
  }

  forget(): void {
    this.remaining = 0;
    this.dropCarry();
  }

  private dropCarry(): void {
    if (this.carried > SMALL_CARRY) this.bytes = this.carry = NO_BYTES;
    this.carried = 0;
  }

  private gather(chunk: Chunk, length: number): boolean {
    const taken = Math.min(length - this.carried, chunk.end - chunk.start);
    if (taken <= 0) return this.carried >= length;
    if (this.carry.length < this.carried + taken) {
      // It grows with what has come, since a declared length costs its sender nothing.
      const size = Math.max(SMALL_CARRY, Math.min(length, 2 * (this.carried + taken)));
      const larger = Buffer.allocUnsafeSlow(size);
      this.carry.copy(larger, 0, 0, this.carried);
      this.carry = larger;
    }
    const arrival = (this.carriedArrival ??= new HeldArrival());
    if (this.carried === 0) arrival.held = false;
    arrival.add(chunk);
    this.carried += chunk.bytes.copy(this.carry, this.carried, chunk.start, (chunk.start += taken));
    this.bytes = this.carry;
    this.start = 0;
    this.arrival = arrival;
    return this.carried >= length;
  }
}
