import type { Source } from '../../../engine/source';
import { LinkMode } from '../../../tables/rmon/link-mode';
import { type Family, familyGroup } from '../../family';

const { counter, gauge } = familyGroup<Source>('link');

export const linkModeFamilies: readonly Family<Source>[] = [
  gauge({
    name: 'rmon_link_speed_bytes_per_second',
    help: 'What the link can carry in each direction. Absent while unknown.',
    mib: ['mediaIndependentInputSpeed', 'mediaIndependentOutputSpeed'],
    collect: (source, emit) => {
      const { speed } = source.table(LinkMode);
      if (speed) emit(speed / 8);
    },
  }),
  gauge({
    name: 'rmon_link_full_duplex',
    help: 'Whether the link is full duplex. Absent while unknown.',
    mib: ['mediaIndependentDuplexMode'],
    collect: (source, emit) => {
      const { duplex } = source.table(LinkMode);
      if (duplex) emit(Number(duplex === 'full'));
    },
  }),
  counter({
    name: 'rmon_link_duplex_changes_total',
    help: 'Changes between half and full duplex. Files have no such series.',
    mib: ['mediaIndependentDuplexChanges'],
    collect: (source, emit) => source.kind !== 'file' && emit(source.table(LinkMode).duplexChanges),
  }),
];
