import type { Frame } from '../../capture/frame';
import type { Packet } from '../../decode/packet';
import { LinkCounter } from '../../records/link-counts';
import type { TableUsage } from '../../store/table-usage';
import type { Micros } from '../../util/time';
import type { Collection } from '../control-set';
import type { SourceContext } from '../table';

/** About what a kept frame takes beside its bytes. */
export const FRAME_OVERHEAD = 128;
export const AS_MANY_AS_POSSIBLE = -1;
/** How many dropped frames may lie before the oldest one, until they are swept out in one go. */
const SWEEP_AT = 1024;

export interface BufferSettings {
  readonly channel: number;
  readonly locks: boolean;
  /** Octets kept of each frame; 0 for all. */
  readonly captureSlice: number;
  /** The part of each frame that SNMP shows. */
  readonly downloadSlice: number;
  readonly downloadOffset: number;
  readonly octetsRequested: number;
}

export interface KeptFrame {
  /** Its place in the buffer, from 1. */
  readonly number: number;
  /** Its place among the source's frames, from 1. */
  readonly id: number;
  /** Latin-1, since a string takes far less memory than a small Buffer. */
  readonly data: string;
  readonly wireLength: number;
  readonly octets: number;
  readonly linkType: number;
  readonly seconds: number;
  readonly nanoseconds: number;
  readonly sinceTurnOn: Micros;
  /** Capture has lost frames since the one before. */
  readonly followsLoss: boolean;
}

/** Keeps the frames of a channel, up to a size in octets. */
export class CaptureBuffer implements Collection<BufferSettings>, TableUsage {
  readonly name = 'capture_buffer_bytes';
  size = 0;
  evictions = 0;
  refusals = 0;
  isFull = false;
  turnedOnAt: Micros | undefined = undefined;
  private frames: (KeptFrame | undefined)[] = [];
  private oldest = 0;
  private added = 0;
  private knownDrops = 0;

  constructor(
    readonly index: number,
    public settings: BufferSettings,
    private limit: number,
  ) {}

  get capacity(): number {
    const { octetsRequested } = this.settings;
    return octetsRequested === AS_MANY_AS_POSSIBLE ? this.limit : Math.min(octetsRequested, this.limit);
  }

  get length(): number {
    return this.frames.length - this.oldest;
  }

  /** The oldest frame is at 0. */
  at(position: number): KeptFrame | undefined {
    return this.frames[this.oldest + position];
  }

  snapshot(): KeptFrame[] {
    return this.frames.slice(this.oldest) as KeptFrame[];
  }

  adopt(settings: BufferSettings): boolean {
    const keepsTheSame =
      settings.channel === this.settings.channel && settings.captureSlice === this.settings.captureSlice;
    if (keepsTheSame) this.resize(this.limit, settings);
    return keepsTheSame;
  }

  resize(limit: number, settings = this.settings): void {
    const before = this.capacity;
    this.limit = limit;
    this.settings = settings;
    if (this.capacity > before) this.isFull = false;
    if (this.size > this.capacity) this.isFull = true;
    this.shrinkTo(this.capacity);
  }

  turnOn({ probe, status }: SourceContext): void {
    if (this.turnedOnAt !== undefined) return;
    this.turnedOnAt = probe.clock.now;
    this.knownDrops = status.droppedFrames ?? 0;
  }

  add(frame: Frame, packet: Packet, { link, status }: SourceContext): void {
    const { capacity, settings } = this;
    const kept = Math.min(frame.capturedLength, settings.captureSlice || Infinity);
    const cost = kept + FRAME_OVERHEAD;
    if (this.size + cost > capacity) this.isFull = true;
    if (cost > capacity || (this.isFull && settings.locks)) {
      this.refusals++;
      return;
    }
    this.shrinkTo(capacity - cost);
    const drops = status.droppedFrames ?? 0;
    this.frames.push({
      number: ++this.added,
      id: Number(link.total(LinkCounter.Frames)),
      data: frame.bytes.toString('latin1', frame.offset, frame.offset + kept),
      wireLength: Math.max(frame.wireLength, frame.capturedLength),
      octets: packet.frameOctets,
      linkType: frame.linkType,
      seconds: frame.seconds,
      nanoseconds: frame.nanoseconds,
      sinceTurnOn: Math.max(0, packet.time - (this.turnedOnAt ?? 0)),
      followsLoss: drops > this.knownDrops,
    });
    this.knownDrops = drops;
    this.size += cost;
  }

  private shrinkTo(size: number): void {
    for (; this.size > size; this.evictions++) {
      this.size -= this.frames[this.oldest]!.data.length + FRAME_OVERHEAD;
      this.frames[this.oldest++] = undefined;
    }
    if (this.oldest < SWEEP_AT || this.oldest < this.length) return;
    this.frames = this.snapshot();
    this.oldest = 0;
  }
}
