import type { Frame } from '../capture/frame';
import { Decoder, readHeaders } from '../decode/decoder';
import { Packet } from '../decode/packet';
import type { FrameTap } from '../tables/table';
import type { Micros } from '../util/time';

/** Enough to join the fragments that a filter looks into. */
const FRAGMENT_BYTES = 1_048_576;

/** The channels of one source. Its meters send whole frames only while there are any, and they are decoded again. */
export class FrameTaps {
  /** Called when `areWanted` may have changed. */
  onChange: () => void = () => {};
  private taps: readonly FrameTap[] = [];
  private readonly packet = new Packet();
  private decoder: Decoder | undefined = undefined;

  get areWanted(): boolean {
    return this.taps.length > 0;
  }

  add(tap: FrameTap): void {
    this.taps = [...this.taps, tap];
    this.onChange();
  }

  remove(tap: FrameTap): void {
    this.taps = this.taps.filter((other) => other !== tap);
    this.onChange();
  }

  show(frame: Frame, time: Micros): void {
    const { packet } = this;
    readHeaders(frame, packet);
    packet.time = time;
    (this.decoder ??= new Decoder(FRAGMENT_BYTES, () => {})).finish(packet);
    for (const tap of this.taps) tap(frame, packet);
  }

  expire(now: Micros): void {
    this.decoder?.reassembler.expire(now);
  }
}
