import { type Micros, Time } from '../../util/time';
import { Direction, Frame, type FrameSink } from '../frame';

const enum Limit {
  /** What one port may hold while it waits for the other. Past either, its oldest frames go ahead. */
  Bytes = 8 * 1024 * 1024,
  Frames = 16_384,
}

/** The words in front of each waiting frame. */
const enum Field {
  Seconds = 0,
  Nanoseconds = 4,
  CapturedLength = 8,
  WireLength = 12,
  LinkType = 16,
  FcsLength = 20,
  Length = 24,
}

function timeOf(seconds: number, nanoseconds: number): Micros {
  return seconds * Time.Second + nanoseconds / 1000;
}

/** The frames of one port that are waiting for their turn. */
class Port {
  /** The port has delivered every frame up to this time. */
  reached: Micros = -Infinity;
  private readonly frame = new Frame();
  private head = 0;
  private tail = 0;
  private frames = 0;

  constructor(direction: Direction) {
    // Twice the limit, so that moving the frames to the front is rare.
    this.frame.use(Buffer.alloc(2 * Limit.Bytes));
    this.frame.direction = direction;
  }

  get isOverfull(): boolean {
    return this.frames > Limit.Frames || this.tail - this.head > Limit.Bytes;
  }

  /** Infinity when there is no frame. */
  get oldest(): Micros {
    const { view } = this.frame;
    if (this.frames === 0) return Infinity;
    return timeOf(view.getUint32(this.head + Field.Seconds), view.getUint32(this.head + Field.Nanoseconds));
  }

  push(frame: Frame): void {
    const { bytes, view } = this.frame;
    if (this.tail + Field.Length + frame.capturedLength > bytes.length) {
      bytes.copyWithin(0, this.head, this.tail);
      this.tail -= this.head;
      this.head = 0;
    }
    const at = this.tail;
    view.setUint32(at + Field.Seconds, frame.seconds);
    view.setUint32(at + Field.Nanoseconds, frame.nanoseconds);
    view.setUint32(at + Field.CapturedLength, frame.capturedLength);
    view.setUint32(at + Field.WireLength, frame.wireLength);
    view.setUint32(at + Field.LinkType, frame.linkType);
    view.setUint32(at + Field.FcsLength, frame.fcsLength);
    frame.bytes.copy(bytes, at + Field.Length, frame.offset, frame.offset + frame.capturedLength);
    this.tail = at + Field.Length + frame.capturedLength;
    this.frames++;
  }

  /** The frame is good until the next `push`. */
  shift(): Frame {
    const { frame, head } = this;
    const { view } = frame;
    frame.seconds = view.getUint32(head + Field.Seconds);
    frame.nanoseconds = view.getUint32(head + Field.Nanoseconds);
    frame.capturedLength = view.getUint32(head + Field.CapturedLength);
    frame.wireLength = view.getUint32(head + Field.WireLength);
    frame.linkType = view.getUint32(head + Field.LinkType);
    frame.fcsLength = view.getUint32(head + Field.FcsLength);
    frame.offset = head + Field.Length;
    this.head = frame.offset + frame.capturedLength;
    if (--this.frames === 0) this.head = this.tail = 0;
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
