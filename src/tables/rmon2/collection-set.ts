import { ConfigError } from '../../common/errors';
import type { TableUsage } from '../../common/table-usage';
import { configuredRows, ControlSet, defaultRows, type WantedRow } from '../common/control-set';
import type { ProbeContext } from '../table';
import {
  Collection,
  type CollectionKind,
  type CollectionSettings,
  FILTER_SOURCE,
  type Limits,
  NO_LIMIT,
} from './collection';
import { ProtocolDirectory } from './protocol-directory';

interface ConfiguredLimits {
  readonly max_entries?: number;
  /** Where there is none, `max_entries` bounds both layers. */
  readonly max_application_entries?: number;
}

interface ConfiguredRow extends ConfiguredLimits {
  readonly index: number;
  readonly source?: string;
  readonly filtered: boolean;
}

interface Section extends ConfiguredLimits {
  readonly default_rows: boolean;
  readonly max_entries: number;
  readonly rows: readonly ConfiguredRow[];
}

/** The rows of one of the host, matrix and subnet control tables. */
export class CollectionSet extends ControlSet<CollectionSettings, Collection> {
  constructor(
    private readonly probe: ProbeContext,
    kind: CollectionKind,
    private readonly path: readonly string[],
    private readonly limits: { current: Limits } = { current: { maxEntries: 0, maxApplicationEntries: 0 } },
  ) {
    const directory = probe.shared(ProtocolDirectory);
    super((index, settings) => new Collection(index, settings, kind, directory, limits.current));
    directory.listeners.add((protocol, isRemoved) => {
      for (const collection of this.all) collection.protocolChanged(protocol, isRemoved, probe.clock.now);
    });
  }

  /** The rows of one source, or of FILTER_SOURCE. */
  of(source: number): Collection[] {
    return this.all.filter(({ settings }) => settings.source === source);
  }

  usageOf(source: number): TableUsage[] {
    return this.of(source).flatMap(({ network, application }) => [network.table, application.table]);
  }

  configure(section: Section): void {
    const { sources, clock } = this.probe;
    const { max_entries: maxEntries, max_application_entries: maxApplicationEntries = maxEntries } = section;
    const hasOneLimit = section.max_application_entries === undefined;
    const settingsOf = (row: ConfiguredLimits, source: number): CollectionSettings => ({
      source,
      maxEntries: row.max_entries ?? NO_LIMIT,
      maxApplicationEntries: (hasOneLimit ? row.max_entries : row.max_application_entries) ?? NO_LIMIT,
    });
    this.limits.current = { maxEntries, maxApplicationEntries };
    this.reconcile([
      ...(section.default_rows ? defaultRows(sources, ({ index }) => settingsOf({}, index)) : []),
      ...this.listedRows(section.rows, settingsOf),
    ]);
    for (const collection of this.all) collection.resize(this.limits.current, clock.now);
  }

  private listedRows(
    rows: readonly ConfiguredRow[],
    settingsOf: (row: ConfiguredRow, source: number) => CollectionSettings,
  ): WantedRow<CollectionSettings>[] {
    const { sources } = this.probe;
    const path = [...this.path, 'rows'];
    const confused = rows.findIndex(({ filtered, source }) => filtered && source !== undefined);
    if (confused >= 0)
      throw new ConfigError([...path, confused, 'source'], 'a filtered row watches every source');
    // A filtered entry gives one row, as an entry that names one source does.
    const entries = rows.map((row) => (row.filtered ? { ...row, source: sources[0]?.name } : row));
    return configuredRows(sources, path, entries, (row, { index }) =>
      settingsOf(row, row.filtered ? FILTER_SOURCE : index),
    );
  }
}
