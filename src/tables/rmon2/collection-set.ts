import type { TableUsage } from '../../store/table-usage';
import { ControlSet, defaultRows } from '../control-set';
import type { ProbeContext } from '../table';
import {
  Collection,
  type CollectionKind,
  type CollectionSettings,
  FILTER_SOURCE,
  type Limits,
  NO_LIMIT,
} from './collection';
import { listedRows } from './listed-rows';
import { ProtocolDirectory } from './protocol-directory';

interface ConfiguredRow {
  readonly index: number;
  readonly source?: string;
  readonly filtered: boolean;
  readonly max_entries?: number;
  readonly max_application_entries?: number;
}

function settingsOf(source: number, row?: ConfiguredRow): CollectionSettings {
  return {
    source: row?.filtered ? FILTER_SOURCE : source,
    maxEntries: row?.max_entries ?? NO_LIMIT,
    maxApplicationEntries: row?.max_application_entries ?? NO_LIMIT,
  };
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

  configure(hasDefaults: boolean, rows: readonly ConfiguredRow[], limits: Limits): void {
    const { sources, clock } = this.probe;
    this.limits.current = limits;
    this.reconcile([
      ...(hasDefaults ? defaultRows(sources, ({ index }) => settingsOf(index)) : []),
      ...listedRows(sources, this.path, rows, 'filtered', (row, { index }) => settingsOf(index, row)),
    ]);
    for (const collection of this.all) collection.resize(limits, clock.now);
  }
}
