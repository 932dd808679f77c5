import { type Micros, Time } from '../../common/time';
import { ChunkPool } from '../../flows/chunk-pool';

/** A message that is cut for this long is more likely a short one that is whole. */
const PATIENCE: Micros = 5 * Time.Second;

export interface Undecided {
  /** Makes do with the bytes that there are. */
  decideNow(): void;
}

/** The starts of turns that are kept until their protocol is known. */
export class Samples extends ChunkPool {
  /** When each last grew, oldest first. */
  private readonly waiting = new Map<Undecided, Micros>();

  wait(stream: Undecided, time: Micros): void {
    this.waiting.delete(stream);
    this.waiting.set(stream, time);
  }

  stopWaiting(stream: Undecided): void {
    this.waiting.delete(stream);
  }

  /** Without this, a short request that is never answered would not time out. */
  expire(now: Micros): void {
    for (const [stream, time] of this.waiting) {
      if (now - time < PATIENCE) return;
      stream.decideNow();
    }
  }
}
