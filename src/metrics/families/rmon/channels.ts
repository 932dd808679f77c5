import type { Source } from '../../../engine/source';
import type { Channel } from '../../../tables/rmon/channel';
import { Channels } from '../../../tables/rmon/channels';
import { type Emit, type Family, familyGroup } from '../../family';

const { counter } = familyGroup<Source>('channel');
const LABELS = ['channel', 'description'];

function byChannel(value: (channel: Channel) => number): (source: Source, emit: Emit<number>) => void {
  return (source, emit) => {
    for (const channel of source.probe.shared(Channels).channels.on(source)) {
      emit(value(channel), [String(channel.index), channel.settings.description], channel.countsSince);
    }
  };
}

export const channelFamilies: readonly Family<Source>[] = [
  counter({
    name: 'rmon_channel_matched_frames_total',
    help: 'Frames that a channel accepted, whether it was on or off.',
    mib: ['channelMatches'],
    labels: LABELS,
    collect: byChannel(({ matchedFrames }) => matchedFrames),
  }),
  counter({
    name: 'rmon_channel_matched_bytes_total',
    help: 'Octets of the frames that a channel accepted.',
    labels: LABELS,
    collect: byChannel(({ matchedOctets }) => matchedOctets),
  }),
];
