import type { Source } from '../../../engine/source';
import type { Histogram } from '../../../store/histogram';
import type { ApplicationStats } from '../../../tables/response-time/statistics/application-stats';
import { ApplicationTable } from '../../../tables/response-time/statistics/application-table';
import { ServiceQuota } from '../../../tables/response-time/statistics/service-quota';
import { grouped } from '../../../util/grouped';
import type { Emit } from '../../family';

export type Collect<Value> = (source: Source, emit: Emit<Value>) => void;
type Keep = (stats: ApplicationStats) => boolean;

/** A number for each application, or one for each value of a second label. */
export function countsOf(
  read: (stats: ApplicationStats) => number | Readonly<Record<string, number>>,
  keep: Keep = () => true,
): Collect<number> {
  return (source, emit) => {
    for (const stats of source.table(ApplicationTable).all.filter(keep)) {
      const { name } = stats.application;
      const counts = read(stats);
      if (typeof counts === 'number') emit(counts, [name]);
      else for (const [label, count] of Object.entries(counts)) emit(count, [name, label]);
    }
  };
}

export function sumOf([first, ...rest]: readonly Histogram[]): Histogram {
  return rest.length === 0 ? first : rest.reduce((sum, histogram) => sum.add(histogram), first.copy());
}

/** A histogram for each application that the quota gives one, and their sum for the rest. */
export function histogramsOf(
  read: (stats: ApplicationStats) => Histogram,
  keep: Keep = () => true,
  ...moreLabels: string[]
): Collect<Histogram> {
  return (source, emit) => {
    const quota = source.table(ServiceQuota);
    const all = source.table(ApplicationTable).all.filter(keep);
    for (const [label, group] of grouped(all, ({ application }) => quota.labelOf(application)))
      emit(sumOf(group.map(read)), [label, ...moreLabels]);
  };
}
