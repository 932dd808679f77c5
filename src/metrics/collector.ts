import { buildInfo } from './build-info';
import { type Family, type FamilyInfo, withSourceLabel } from './family';
import type { Series, Snapshot } from './snapshot';

interface Registration {
  readonly family: FamilyInfo;
  readonly collect: (series: Series[]) => void;
}

function collectInto<Context>(
  series: Series[],
  family: Family<Context>,
  context: Context,
  leadingLabels: readonly string[],
): void {
  family.collect(context, (value, labels = [], startTime) => {
    if (labels.length !== family.labels.length) {
      throw new Error(`${family.name} has ${family.labels.length} labels, but got ${labels.length}`);
    }
    const isHistogram = typeof value === 'object';
    series.push({
      labels: [...leadingLabels, ...labels],
      value: isHistogram ? value.copy() : Number(value),
      startTime: startTime ?? (isHistogram ? value.createdAt : 0),
    });
  });
}

/** Knows every family and what it is collected from. All outputs start from its snapshots. */
export class Collector {
  private readonly registrations = new Map<string, Registration>();

  constructor() {
    this.register([buildInfo], undefined);
  }

  get families(): FamilyInfo[] {
    return Array.from(this.registrations.values(), ({ family }) => family);
  }

  /** The names that `collect[]` accepts. */
  get groups(): string[] {
    return [...new Set(this.families.map(({ group }) => group))].sort();
  }

  register<Context>(families: readonly Family<Context>[], context: Context): void {
    for (const family of families) this.add(family, (series) => collectInto(series, family, context, []));
  }

  /** Collects each family from every source, adding the source's name as the label `source`. */
  registerPerSource<Source extends { readonly name: string }>(
    families: readonly Family<Source>[],
    sources: readonly Source[],
  ): void {
    withSourceLabel(families).forEach((info, index) =>
      this.add(info, (series) => {
        for (const source of sources) {
          collectInto(series, families[index], source, [source.name]);
        }
      }),
    );
  }

  /** Copies all values. Empty families are left out. */
  snapshot(groups?: ReadonlySet<string>): Snapshot {
    return this.families
      .filter(({ group }) => groups?.has(group) ?? true)
      .map((family) => ({ family, series: this.seriesOf(family) }))
      .filter(({ series }) => series.length > 0);
  }

  /** Copies the values of one of `families`. */
  seriesOf({ name }: FamilyInfo): Series[] {
    const series: Series[] = [];
    this.registrations.get(name)!.collect(series);
    return series;
  }

  private add(family: FamilyInfo, collect: Registration['collect']): void {
    if (this.registrations.has(family.name)) throw new Error(`${family.name} is registered twice`);
    this.registrations.set(family.name, { family, collect });
  }
}
