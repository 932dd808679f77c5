import { type Micros, Time } from '../../util/time';
import type { Frame, FrameSink } from '../frame';
import { FrameQueue, timeOf } from '../live/frame-queue';

const DELAY_SECONDS = 1;
/** Past this, the oldest frames go ahead early. */
const MOST_BYTES = 32 * 2 ** 20;

/**
 * Holds live frames for a moment, since a program may log a TLS secret after it has used it.
 * All frames wait alike, so that the exchanges of different connections stay in their order.
 */
export class DelayLine implements FrameSink {
  private readonly queue = new FrameQueue(MOST_BYTES);
  private reached: Micros = -Infinity;

  constructor(private readonly sink: FrameSink) {}

  frame(frame: Frame): void {
    const { queue } = this;
    this.advance(timeOf(frame.seconds, frame.nanoseconds));
    queue.push(frame);
    while (queue.isOverfull) this.sink.frame(queue.shift());
  }

  idle(seconds: number, nanoseconds: number): void {
    this.advance(timeOf(seconds, nanoseconds));
    this.sink.idle(seconds - DELAY_SECONDS, nanoseconds);
  }

  endBatch(): void {
    this.sink.endBatch?.();
  }

  flush(): void {
    this.releaseUntil(Number.MAX_VALUE);
  }

  private advance(time: Micros): void {
    // After the calendar is set back, the waiting frames would never fall due.
    if (time < this.reached - Time.Second) this.flush();
    this.reached = time;
    this.releaseUntil(time - DELAY_SECONDS * Time.Second);
  }

  private releaseUntil(time: Micros): void {
    while (this.queue.oldest <= time) this.sink.frame(this.queue.shift());
  }
}
