import { Direction, type Frame, type FrameSink, LinkType } from '../frame';

const SOURCE_MAC_OFFSET = 6;
const MAC_BYTES = 6;

/** Sits behind one handle. It marks the interface's own frames, and hands over to the next handle. */
export class LiveSink implements FrameSink {
  target: FrameSink = { frame: () => {}, idle: () => {} };
  // While two handles are open, both see every frame. Each keeps those on its side of one instant.
  fromMs = -Infinity;
  untilMs = Infinity;
  private macHigh = 0;
  /** No frame matches -1. */
  private macLow = -1;

  setOwnMac(mac: Buffer | undefined): void {
    this.macHigh = mac?.readInt32BE(0) ?? 0;
    this.macLow = mac?.readUInt16BE(4) ?? -1;
  }

  frame(frame: Frame): void {
    const timeMs = frame.seconds * 1000 + frame.nanoseconds / 1e6;
    if (timeMs < this.fromMs || timeMs >= this.untilMs) return;
    // Once past it, forget it: the calendar may be set back later.
    this.fromMs = -Infinity;
    const source = frame.offset + SOURCE_MAC_OFFSET;
    if (
      frame.linkType === LinkType.Ethernet &&
      frame.capturedLength >= SOURCE_MAC_OFFSET + MAC_BYTES &&
      frame.view.getUint16(source + 4) === this.macLow &&
      frame.view.getInt32(source) === this.macHigh
    ) {
      frame.direction = Direction.Out;
    }
    this.target.frame(frame);
  }

  beginBatch(): void {
    this.target.beginBatch?.();
  }

  endBatch(): void {
    this.target.endBatch?.();
  }

  idle(seconds: number, nanoseconds: number): void {
    this.fromMs = -Infinity;
    // The next handle may be holding frames.
    if (this.untilMs === Infinity) this.target.idle(seconds, nanoseconds);
  }
}
