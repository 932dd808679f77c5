import type { Frame } from '../../capture/frame';
import type { Packet } from '../../decode/packet';
import type { Micros } from '../../util/time';
import type { Collection } from '../control-set';
import type { FrameTap, SourceContext } from '../table';
import type { CaptureBuffer } from './capture-buffer';
import type { EventBus } from './event-bus';
import type { Filter } from './filter';
import type { SourceSettings } from './link-statistics';

export type EventStatus = 'eventReady' | 'eventFired' | 'eventAlwaysReady';

export interface ChannelSettings extends SourceSettings {
  readonly description: string;
  /** Takes the frames that pass a filter, or else those that pass none. */
  readonly acceptsMatched: boolean;
  readonly isOn: boolean;
  /** Indexes in the event table, or 0. */
  readonly turnOnEvent: number;
  readonly turnOffEvent: number;
  readonly event: number;
  readonly eventStatus: EventStatus;
}

/** The frames of one source that its filters select. */
export class Channel implements Collection<ChannelSettings> {
  readonly createdAt: Micros;
  /** The same by the calendar. */
  readonly countsSince: Micros;
  matchedFrames = 0;
  matchedOctets = 0;
  filters: readonly Filter[] = [];
  buffers: readonly CaptureBuffer[] = [];
  private readonly cause: string;

  constructor(
    readonly index: number,
    readonly source: SourceContext,
    public settings: ChannelSettings,
    private readonly events: EventBus,
  ) {
    this.createdAt = source.probe.clock.now;
    this.countsSince = source.probe.clock.wallTime();
    this.cause = `channel ${index} matched a frame`;
    source.frameTaps.add(this.tap);
  }

  update(changes: Partial<ChannelSettings>): void {
    this.settings = { ...this.settings, ...changes };
    this.connect(this.filters, this.buffers);
  }

  adopt(settings: ChannelSettings): boolean {
    const countsTheSame =
      settings.source === this.settings.source && settings.acceptsMatched === this.settings.acceptsMatched;
    if (countsTheSame) this.update(settings);
    return countsTheSame;
  }

  connect(filters: readonly Filter[], buffers: readonly CaptureBuffer[]): void {
    this.filters = filters;
    this.buffers = buffers;
    if (this.settings.isOn) for (const buffer of buffers) buffer.turnOn(this.source);
  }

  /** One event for both turning on and turning off makes a switch. */
  eventGenerated(eventIndex: number): void {
    const { isOn, turnOnEvent, turnOffEvent } = this.settings;
    if (eventIndex !== 0 && eventIndex === (isOn ? turnOffEvent : turnOnEvent)) this.update({ isOn: !isOn });
  }

  close(): void {
    this.source.frameTaps.remove(this.tap);
  }

  private readonly tap: FrameTap = (frame, packet) => {
    const { settings } = this;
    if (this.passesAny(frame, packet) !== settings.acceptsMatched) return;
    this.matchedFrames++;
    this.matchedOctets += packet.frameOctets;
    if (!settings.isOn) return;
    for (const buffer of this.buffers) buffer.add(frame, packet, this.source);
    if (settings.event === 0 || settings.eventStatus === 'eventFired') return;
    if (this.events.generate(settings.event, this.cause) && settings.eventStatus === 'eventReady')
      this.update({ eventStatus: 'eventFired' });
  };

  private passesAny(frame: Frame, packet: Packet): boolean {
    for (const filter of this.filters) if (filter.passes(frame, packet)) return true;
    return false;
  }
}
