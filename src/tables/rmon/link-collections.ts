import type { Config } from '../../config/schema';
import { ConfigError } from '../../util/errors';
import { Time } from '../../util/time';
import { configuredRows, ControlSet, defaultRows, type WantedRow } from '../control-set';
import type { ProbeContext, SourceContext } from '../table';
import { type HistorySettings, LinkHistory } from './link-history';
import { LinkStatistics, type SourceSettings } from './link-statistics';

export const DEFAULT_BUCKETS = 50;
/** RFC 2819 suggests a short and a long history of each interface. */
const DEFAULT_HISTORIES = [
  { offset: 0, interval: 30 * Time.Second },
  { offset: 1000, interval: 30 * Time.Minute },
];

/** A row for each source, and those that the configuration lists under `rmon.<key>`. */
export function plainRows(
  sources: readonly SourceContext[],
  { rmon }: Config,
  key: 'statistics' | 'hosts' | 'matrix',
): WantedRow<SourceSettings>[] {
  const position = rmon[key].findIndex(({ index }) => index <= sources.length);
  if (position >= 0) {
    const { index } = rmon[key][position];
    throw new ConfigError(
      ['rmon', key, position, 'index'],
      `row ${index} is the default row of ${sources[index - 1].name}`,
    );
  }
  return [
    ...defaultRows(sources, ({ index }) => ({ source: index })),
    ...configuredRows(sources, ['rmon', key], rmon[key], (_, { index }) => ({ source: index })),
  ];
}

/** The control rows that read link counters. Get it with `probe.shared`. */
export class LinkCollections {
  readonly etherStats: ControlSet<SourceSettings, LinkStatistics>;
  readonly mediaIndependent: ControlSet<SourceSettings, LinkStatistics>;
  readonly histories: ControlSet<HistorySettings, LinkHistory>;

  constructor(private readonly probe: ProbeContext) {
    const statistics = (index: number, { source }: SourceSettings): LinkStatistics =>
      new LinkStatistics(index, probe.sources[source - 1]);
    this.etherStats = new ControlSet(statistics);
    this.mediaIndependent = new ControlSet(statistics);
    this.histories = new ControlSet(
      (index, settings) => new LinkHistory(index, probe.sources[settings.source - 1], settings),
    );
    this.configure(probe.config);
  }

  configure(config: Config): void {
    const { sources } = this.probe;
    const statistics = plainRows(sources, config, 'statistics');
    this.etherStats.reconcile(statistics);
    this.mediaIndependent.reconcile(statistics);
    this.histories.reconcile([
      ...DEFAULT_HISTORIES.flatMap(({ offset, interval }) =>
        defaultRows(sources, ({ index }) => ({ source: index, interval, buckets: DEFAULT_BUCKETS }), offset),
      ),
      ...configuredRows(
        sources,
        ['rmon', 'history'],
        config.rmon.history,
        ({ interval, buckets }, { index }) => ({
          source: index,
          interval,
          buckets,
        }),
      ),
    ]);
  }
}
