import type { Config } from '../../config/schema';
import type { RmonConfig } from '../../config/sections/rmon/tables';
import { ConfigError } from '../../util/errors';
import { configuredRows, ControlSet, type WantedRow } from '../control-set';
import type { ProbeContext } from '../table';
import { AS_MANY_AS_POSSIBLE, type BufferSettings, CaptureBuffer } from './capture-buffer';
import { Channel, type ChannelSettings } from './channel';
import { EventBus } from './event-bus';
import { Filter, type FilterSettings, OPEN_FILTER } from './filter';
import { ProtocolMatcher } from './protocol-matcher';

/** The configuration's filters are numbered from here, out of the way of a manager's. */
const FIRST_CONFIGURED_FILTER = 50_001;
export const DEFAULT_SLICE = 100;

type Entry = RmonConfig['channels'][number];
type ConfiguredChannel = WantedRow<{ readonly entry: Entry; readonly source: number }>;

function channelRow({ index, settings: { entry, source } }: ConfiguredChannel): WantedRow<ChannelSettings> {
  const settings: ChannelSettings = {
    source,
    description: entry.description,
    acceptsMatched: entry.accept === 'matched',
    isOn: entry.enabled,
    turnOnEvent: entry.turn_on_event,
    turnOffEvent: entry.turn_off_event,
    event: entry.event,
    eventStatus: 'eventReady',
  };
  return { index, settings };
}

function filtersOf({ index, settings: { entry } }: ConfiguredChannel): FilterSettings[] {
  return entry.filters.map(({ offset, data, mask = OPEN_FILTER.mask, not_mask = OPEN_FILTER.notMask }) => ({
    ...OPEN_FILTER,
    channel: index,
    offset,
    data,
    mask,
    notMask: not_mask,
  }));
}

function bufferRows({ index, settings: { entry } }: ConfiguredChannel): WantedRow<BufferSettings>[] {
  if (!entry.buffer) return [];
  const { when_full, snap_length, max_bytes = AS_MANY_AS_POSSIBLE } = entry.buffer;
  const settings: BufferSettings = {
    channel: index,
    locks: when_full === 'lock',
    captureSlice: snap_length,
    downloadSlice: DEFAULT_SLICE,
    downloadOffset: 0,
    octetsRequested: max_bytes,
  };
  return [{ index, settings }];
}

function checkBuffers({ channels, capture_buffers: { enabled, max_bytes } }: RmonConfig): void {
  channels.forEach(({ buffer }, position) => {
    const path = ['rmon', 'channels', position, 'buffer'];
    if (buffer && !enabled)
      throw new ConfigError(path, 'a buffer holds payload, so it needs rmon.capture_buffers.enabled: true');
    if ((buffer?.max_bytes ?? 0) > max_bytes)
      throw new ConfigError(
        [...path, 'max_bytes'],
        `expected at most rmon.capture_buffers.max_bytes, which is ${max_bytes}`,
      );
  });
}

/** Filters, channels and capture buffers. They name each other by index, and may come in any order. */
export class Channels {
  readonly filters: ControlSet<FilterSettings, Filter>;
  readonly channels: ControlSet<ChannelSettings, Channel>;
  readonly buffers: ControlSet<BufferSettings, CaptureBuffer>;
  private isReconciling = false;

  constructor(private readonly probe: ProbeContext) {
    const events = probe.shared(EventBus);
    const connect = (): void => this.connect();
    this.filters = new ControlSet(
      (index, settings) => new Filter(index, settings, probe.shared(ProtocolMatcher)),
      connect,
    );
    this.channels = new ControlSet(
      (index, settings) => new Channel(index, probe.sources[settings.source - 1], settings, events),
      connect,
    );
    this.buffers = new ControlSet(
      (index, settings) => new CaptureBuffer(index, settings, probe.config.rmon.capture_buffers.max_bytes),
      connect,
    );
    events.onGenerated((eventIndex) => {
      for (const source of probe.sources)
        for (const channel of this.channels.on(source)) channel.eventGenerated(eventIndex);
    });
    this.configure(probe.config);
  }

  get allowsBuffers(): boolean {
    return this.probe.config.rmon.capture_buffers.enabled;
  }

  configure({ rmon }: Config): void {
    checkBuffers(rmon);
    const wanted = configuredRows(
      this.probe.sources,
      ['rmon', 'channels'],
      rmon.channels,
      (entry, { index }) => ({
        entry,
        source: index,
      }),
    );
    this.isReconciling = true;
    this.channels.reconcile(wanted.map(channelRow));
    this.filters.reconcile(
      wanted
        .flatMap(filtersOf)
        .map((settings, position) => ({ index: FIRST_CONFIGURED_FILTER + position, settings })),
    );
    for (const buffer of this.buffers.all) {
      if (rmon.capture_buffers.enabled) buffer.resize(rmon.capture_buffers.max_bytes);
      else this.buffers.remove(buffer);
    }
    this.buffers.reconcile(wanted.flatMap(bufferRows));
    this.isReconciling = false;
    this.connect();
  }

  moveFilter(filter: Filter, channel: number): void {
    filter.settings = { ...filter.settings, channel };
    this.connect();
  }

  private connect(): void {
    if (this.isReconciling) return;
    const filters = this.filters.all;
    const buffers = this.buffers.all;
    for (const channel of this.channels.all) {
      const belongs = ({ settings }: Filter | CaptureBuffer): boolean => settings.channel === channel.index;
      channel.connect(filters.filter(belongs), buffers.filter(belongs));
    }
  }
}
