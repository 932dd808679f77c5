import type { Config } from '../../../config/schema';
import type { ArtConfig } from '../../../config/sections/response-time/art';
import type { ResponseFacts, TransactionFacts, TransactionRecord } from '../../../records/transaction';
import type { TableUsage } from '../../../store/table-usage';
import { configuredRows, ControlSet, defaultRows } from '../../control-set';
import type { ProbeContext, SourceContext, Table } from '../../table';
import { ArtCollection, type ArtSettings } from './art-collection';
import { ArtProtocols } from './art-protocols';

function settingsOf(config: Omit<ArtConfig, 'reports' | 'disabled'>, { index }: SourceContext): ArtSettings {
  const { interval, boundaries, timeout, size } = config;
  return { source: index, interval, boundaries, timeout, size };
}

/** The active rows of artControlTable. */
export class ArtControls {
  readonly rows: ControlSet<ArtSettings, ArtCollection>;

  constructor(private readonly probe: ProbeContext) {
    this.rows = new ControlSet(
      (index, settings) => new ArtCollection(index, settings, probe.sources[settings.source - 1]),
      () => this.announceTimeouts(),
    );
    probe.shared(ArtProtocols).listeners.add((localIndex) => {
      for (const row of this.rows.all) row.removeProtocol(localIndex);
    });
    this.configure(probe.config);
  }

  configure({ art }: Config): void {
    const { sources } = this.probe;
    this.rows.reconcile([
      ...defaultRows(sources, (source) => settingsOf(art, source)),
      ...configuredRows(sources, ['art', 'reports'], art.reports, settingsOf),
    ]);
  }

  private announceTimeouts(): void {
    for (const source of this.probe.sources) {
      const timeouts = new Set(this.rows.on(source).map(({ settings }) => settings.timeout));
      source.watchTimeouts([...timeouts].sort((a, b) => a - b));
    }
  }
}

/** Passes one source's transactions to its ART collections. */
export class Art implements Table {
  readonly collections: readonly ArtCollection[];

  constructor(source: SourceContext) {
    this.collections = source.probe.shared(ArtControls).rows.on(source);
  }

  responded(transaction: ResponseFacts): void {
    for (const collection of this.collections) collection.responded(transaction);
  }

  retried(transaction: TransactionFacts): void {
    for (const collection of this.collections) collection.retried(transaction);
  }

  overdue(transaction: TransactionFacts): void {
    for (const collection of this.collections) collection.overdue(transaction);
  }

  ended(transaction: TransactionRecord): void {
    for (const collection of this.collections) collection.ended(transaction);
  }

  finish(): void {
    for (const collection of this.collections) collection.publish();
  }

  usage(): TableUsage[] {
    return this.collections.map(({ usage }) => usage);
  }
}
