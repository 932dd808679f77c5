import { Direction } from '../../capture/frame';
import type { Source } from '../../engine/source';
import { FRAME_SIZE_BOUNDS, LinkCounter } from '../../records/link-counts';
import { Histogram, HistogramLayout } from '../../store/histogram';
import { type Emit, type Family, familyGroup } from '../family';

const { counter, gauge, histogram } = familyGroup<Source>('link');
const FRAME_SIZES = new HistogramLayout(FRAME_SIZE_BOUNDS);

function byDirection(which: LinkCounter): (source: Source, emit: Emit<bigint>) => void {
  return ({ link }, emit) => {
    emit(link.total(which, Direction.In), ['in']);
    emit(link.total(which, Direction.Out), ['out']);
  };
}

export const linkFamilies: readonly Family<Source>[] = [
  counter({
    name: 'rmon_link_frames_total',
    help: 'Frames seen on the link.',
    mib: [
      'etherStatsHighCapacityPkts',
      'mediaIndependentInHighCapacityPkts',
      'mediaIndependentOutHighCapacityPkts',
    ],
    labels: ['direction'],
    collect: byDirection(LinkCounter.Frames),
  }),
  counter({
    name: 'rmon_link_bytes_total',
    help: 'Octets on the wire, with Ethernet padding and FCS.',
    mib: [
      'etherStatsHighCapacityOctets',
      'mediaIndependentInHighCapacityOctets',
      'mediaIndependentOutHighCapacityOctets',
      'ifInOctets',
      'ifOutOctets',
      'ifHCInOctets',
      'ifHCOutOctets',
    ],
    labels: ['direction'],
    collect: byDirection(LinkCounter.Octets),
  }),
  counter({
    name: 'rmon_link_broadcast_frames_total',
    help: 'Frames sent to the broadcast address.',
    mib: ['etherStatsBroadcastPkts'],
    labels: ['direction'],
    collect: byDirection(LinkCounter.Broadcast),
  }),
  counter({
    name: 'rmon_link_multicast_frames_total',
    help: 'Frames sent to a multicast address other than broadcast.',
    mib: ['etherStatsMulticastPkts'],
    labels: ['direction'],
    collect: byDirection(LinkCounter.Multicast),
  }),
  histogram({
    name: 'rmon_link_frame_size_bytes',
    help: 'Frames by their octets on the wire.',
    mib: [
      'etherStatsPkts64Octets',
      'etherStatsPkts65to127Octets',
      'etherStatsPkts128to255Octets',
      'etherStatsPkts256to511Octets',
      'etherStatsPkts512to1023Octets',
      'etherStatsPkts1024to1518Octets',
    ],
    collect: ({ link }, emit) => {
      const counts = [...FRAME_SIZE_BOUNDS, Infinity].map((_, size) =>
        Number(link.total(LinkCounter.FirstSize + size)),
      );
      emit(Histogram.fromCounts(FRAME_SIZES, counts, Number(link.total(LinkCounter.Octets))));
    },
  }),
  gauge({
    name: 'rmon_link_up',
    help: 'Whether the interface is up. Files have no such series.',
    mib: ['ifOperStatus'],
    collect: ({ kind, status }, emit) => kind !== 'file' && emit(Number(status.up)),
  }),
  counter({
    name: 'rmon_link_outages_total',
    help: 'Times that the interface went down or disappeared.',
    collect: ({ kind, status }, emit) => kind !== 'file' && emit(status.outages),
  }),
];
