import type { Config } from '../../config/schema';
import { ConfigError } from '../../util/errors';
import { configuredRows, ControlSet, defaultRows } from '../control-set';
import type { ProbeContext } from '../table';
import { plainRows } from './link-collections';
import type { SourceSettings } from './link-statistics';
import { MacHosts } from './mac-hosts';
import { MacMatrix } from './mac-matrix';
import { TopHosts, type TopHostsSettings } from './top-hosts';

/** Each source's default top-N row, which ranks nothing until a manager gives it a duration. */
const IDLE_REPORT = {
  rateBase: { counter: 'out_bytes', highCapacity: false },
  duration: 0,
  size: 10,
} as const;

/** The control rows that count by MAC address. Get it with `probe.shared`. */
export class MacCollections {
  readonly hosts: ControlSet<SourceSettings, MacHosts>;
  readonly matrices: ControlSet<SourceSettings, MacMatrix>;
  readonly topHosts: ControlSet<TopHostsSettings, TopHosts>;

  constructor(private readonly probe: ProbeContext) {
    const { sources } = probe;
    this.hosts = new ControlSet(
      (index, { source }) => new MacHosts(index, sources[source - 1], probe.config.rmon.max_hosts),
      () => this.topHosts.all.forEach((top) => top.follow(this.hosts.get(top.settings.hostIndex))),
    );
    this.matrices = new ControlSet(
      (index, { source }) => new MacMatrix(index, sources[source - 1], probe.config.rmon.max_matrix_pairs),
    );
    this.topHosts = new ControlSet((index, settings) => {
      const hosts = this.hosts.get(settings.hostIndex);
      return new TopHosts(index, settings, hosts, hosts?.source ?? sources[0]);
    });
    this.configure(probe.config);
  }

  configure(config: Config): void {
    const { sources } = this.probe;
    const { max_hosts, max_matrix_pairs, host_top_n } = config.rmon;
    this.hosts.reconcile(plainRows(sources, config, 'hosts'));
    this.matrices.reconcile(plainRows(sources, config, 'matrix'));
    for (const { rows, source } of this.hosts.all) rows.resize(max_hosts, source.clock.now);
    for (const { rows, source } of this.matrices.all) rows.resize(max_matrix_pairs, source.clock.now);
    host_top_n.forEach(({ high_capacity, rank_by }, position) => {
      if (high_capacity && rank_by.endsWith('cast_frames'))
        throw new ConfigError(
          ['rmon', 'host_top_n', position, 'high_capacity'],
          `${rank_by} has no 64-bit report`,
        );
    });
    this.topHosts.reconcile([
      ...defaultRows<TopHostsSettings>(sources, ({ index }) => ({ ...IDLE_REPORT, hostIndex: index })),
      ...configuredRows(sources, ['rmon', 'host_top_n'], host_top_n, (entry, source) => ({
        hostIndex: source.index,
        rateBase: { counter: entry.rank_by, highCapacity: entry.high_capacity },
        duration: entry.interval,
        size: entry.size,
        repeats: true,
      })),
    ]);
  }
}
