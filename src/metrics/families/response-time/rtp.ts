import type { Source } from '../../../engine/source';
import { MediaQuality } from '../../../tables/response-time/statistics/media-quality';
import { type Family, familyGroup } from '../../family';

const { counter, histogram } = familyGroup<Source>('rtp');

export const rtpFamilies: readonly Family<Source>[] = [
  counter({
    name: 'rmon_rtp_packets_total',
    help: 'RTP packets seen.',
    collect: (source, emit) => emit(source.table(MediaQuality).packets),
  }),
  counter({
    name: 'rmon_rtp_lost_packets_total',
    help: 'RTP packets that their sequence numbers show to be missing.',
    collect: (source, emit) => emit(source.table(MediaQuality).lostPackets),
  }),
  histogram({
    name: 'rmon_rtp_jitter_seconds',
    help: 'RTP packets by the interarrival jitter of their stream (RFC 3550).',
    collect: (source, emit) => {
      const { packets, jitter } = source.table(MediaQuality);
      if (packets > 0) emit(jitter);
    },
  }),
];
