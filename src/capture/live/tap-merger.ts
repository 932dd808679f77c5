import { type Micros, Time } from '../../util/time';
import { Direction, type Frame, type FrameSink } from '../frame';
import { FrameQueue, timeOf } from './frame-queue';

/** What one port may hold while it waits for the other. Past either, its oldest frames go ahead. */
const MOST_HELD_BYTES = 8 * 1024 * 1024;
const MOST_HELD_FRAMES = 16_384;

/** The frames of one port that are waiting for their turn. */
class Port extends FrameQueue {
  /** The port has delivered every frame up to this time. */
  reached: Micros = -Infinity;

  constructor(private readonly direction: Direction) {
    super(MOST_HELD_BYTES, MOST_HELD_FRAMES);
  }

  override shift(): Frame {
    const frame = super.shift();
    frame.direction = this.direction;
    return frame;
  }
}

/** Ports are read in batches, so a response can arrive before its request. This restores the order of time. */
export class TapMerger {
  /** By direction. */
  readonly inputs: readonly FrameSink[];
  private readonly inward = new Port(Direction.In);
  private readonly outward = new Port(Direction.Out);

  constructor(private readonly sink: FrameSink) {
    this.inputs = [this.inputOf(this.inward), this.inputOf(this.outward)];
  }

  flush(): void {
    this.releaseUntil(Number.MAX_VALUE);
  }

  private get reached(): Micros {
    return Math.min(this.inward.reached, this.outward.reached);
  }

  private inputOf(port: Port): FrameSink {
    return {
      frame: (frame) => {
        this.advance(port, timeOf(frame.seconds, frame.nanoseconds));
        port.push(frame);
        this.releaseUntil(this.reached);
        while (port.isOverfull) this.releaseOldest();
      },
      idle: (seconds, nanoseconds) => {
        this.advance(port, timeOf(seconds, nanoseconds));
        const { reached } = this;
        this.releaseUntil(reached);
        if (reached > 0)
          this.sink.idle(Math.floor(reached / Time.Second), Math.floor(reached % Time.Second) * 1000);
      },
    };
  }

  private advance(port: Port, time: Micros): void {
    // After the calendar is set back, the waiting frames would never fall due.
    if (time < port.reached - Time.Second) this.flush();
    port.reached = time;
  }

  private releaseUntil(time: Micros): void {
    while (Math.min(this.inward.oldest, this.outward.oldest) <= time) this.releaseOldest();
  }

  private releaseOldest(): void {
    this.sink.frame((this.inward.oldest <= this.outward.oldest ? this.inward : this.outward).shift());
  }
}
