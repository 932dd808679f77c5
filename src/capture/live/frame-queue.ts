import { type Micros, Time } from '../../util/time';
import { Frame } from '../frame';

/** The words in front of each waiting frame. */
const enum Field {
  Seconds = 0,
  Nanoseconds = 4,
  CapturedLength = 8,
  WireLength = 12,
  LinkType = 16,
  FcsLength = 20,
  Direction = 22,
  Length = 24,
}

export function timeOf(seconds: number, nanoseconds: number): Micros {
  return seconds * Time.Second + nanoseconds / 1000;
}

/** Copies of frames that are waiting for their turn. Its user must `shift` while it is overfull. */
export class FrameQueue {
  private readonly frame = new Frame();
  private head = 0;
  private tail = 0;
  private frames = 0;

  constructor(
    private readonly mostBytes: number,
    private readonly mostFrames: number = Infinity,
  ) {
    // Twice the limit, so that moving the frames to the front is rare.
    this.frame.use(Buffer.alloc(2 * mostBytes));
  }

  get isOverfull(): boolean {
    return this.frames > this.mostFrames || this.tail - this.head > this.mostBytes;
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
    view.setUint16(at + Field.FcsLength, frame.fcsLength);
    view.setUint16(at + Field.Direction, frame.direction);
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
    frame.fcsLength = view.getUint16(head + Field.FcsLength);
    frame.direction = view.getUint16(head + Field.Direction);
    frame.offset = head + Field.Length;
    this.head = frame.offset + frame.capturedLength;
    if (--this.frames === 0) this.head = this.tail = 0;
    return frame;
  }
}
