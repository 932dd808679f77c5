import { DEFAULT_REPORT_SIZE, type Ranking, type RankingSet, type RankingSettings, type RateBase } from '../../../tables/rmon2/ranking';
import { MAX_TOP_N_SIZE } from '../../../tables/top-n';
import type { Micros } from '../../../util/time';
import { type Control, type ControlTable, enumeration, Integer32, type MibContext, type Syntax, TimeStamp } from '../../declare';
import { rowsOf } from '../rmon/shared';

export type RankingTable = ControlTable<Ranking, RankingSettings, MibContext>;

function isSame(a: RateBase, b: RateBase): boolean {
  return a.by === b.by && a.direction === b.direction && !a.allLayers === !b.allLayers && !a.highCapacity === !b.highCapacity;
}

/** An enumeration of rate bases, numbered from 1 in the order given. */
export function rateBases(bases: Readonly<Record<string, RateBase>>): Syntax<RateBase> {
  const labels = Object.keys(bases);
  return enumeration(Object.fromEntries(labels.map((label, position) => [label, position + 1]))).as<RateBase>(
    (base) => labels.find((label) => isSame(bases[label], base))!,
    (label) => bases[label],
  );
}

export function rankingsOf(setOf: (context: MibContext) => RankingSet): Control<Ranking, RankingSettings, MibContext> {
  return {
    ...rowsOf(setOf, ({ settings, topN }) => ({ ...settings, duration: topN.timeRemaining, size: topN.requestedSize })),
    validate: ({ collection }, { live }, context) =>
      live || setOf(context).collections.get(collection) ? undefined : `collection ${collection} is not active`,
    update: ({ topN }, { size }, _, { duration }) => {
      topN.requestedSize = size;
      if (duration !== undefined) topN.start(duration);
    },
  };
}

/** The time remaining at arc 4, and the columns from the duration, at `arc`, to the status. */
export function withReportColumns(table: RankingTable, arc: number, defaultDuration: Micros): RankingTable {
  const prefix = table.name.replace(/Table$/, '');
  const Size = Integer32.range(0);
  return table
    .setting(4, `${prefix}TimeRemaining`, Integer32.range(0).seconds(), 'The time until the report. Setting it starts anew.', 'duration', {
      default: defaultDuration,
      live: true,
    })
    .column(arc, `${prefix}Duration`, Integer32.seconds(), 'How long each report collects.', ({ topN }) => topN.duration)
    .setting(arc + 1, `${prefix}RequestedSize`, Size, 'Entries wanted.', 'size', { default: DEFAULT_REPORT_SIZE, live: true })
    .granted(
      arc + 2,
      `${prefix}GrantedSize`,
      Size,
      `Entries allowed, at most ${MAX_TOP_N_SIZE}.`,
      ({ topN }) => topN.grantedSize,
      ({ size }) => Math.min(size, MAX_TOP_N_SIZE),
    )
    .column(arc + 3, `${prefix}StartTime`, TimeStamp, 'When collecting last started.', ({ topN }) => topN.startedAt)
    .owner(arc + 4, `${prefix}Owner`)
    .status(arc + 5, `${prefix}Status`);
}
