import type { SessionFacts } from '../../../records/session';
import { Result, type TransactionFacts, type TransactionRecord } from '../../../records/transaction';
import type { SourceContext, Table } from '../../table';
import { addValue, bucketOf } from '../statistics/bucket-stats';
import { fillKey, PairKey } from '../statistics/pair-key';
import { ApmDirectory } from './directory';
import { ApmExceptions } from './exceptions';
import { FilterStats } from './filter-stats';
import { TransactionHistory } from './history';
import { HttpFilters } from './http-filters';
import type { ApmApplication } from './measurement';
import { ClientNames } from './names';
import { ApmField, isEmpty } from './report';
import { ApmReports } from './reports';
import { applies, responsivenessOf } from './responsiveness';

/** Passes one source's transactions to APM's reports, history and exceptions. */
export class Apm implements Table {
  private readonly directory: ApmDirectory;
  private readonly filters: HttpFilters;
  private readonly filterStats: FilterStats;
  private readonly reports: ApmReports;
  private readonly exceptions: ApmExceptions;
  private readonly history: TransactionHistory;
  private readonly names: ClientNames;
  /** What one transaction adds to a row of each report. */
  private readonly key = new Int32Array(PairKey.Words);
  private readonly block = new Float64Array(ApmField.Block);

  constructor(private readonly source: SourceContext) {
    const { probe } = source;
    this.directory = probe.shared(ApmDirectory);
    this.filters = probe.shared(HttpFilters);
    this.reports = probe.shared(ApmReports);
    this.exceptions = probe.shared(ApmExceptions);
    this.history = probe.shared(TransactionHistory);
    this.names = probe.shared(ClientNames);
    this.filterStats = source.table(FilterStats);
  }

  ended(transaction: TransactionRecord): void {
    const { history, source } = this;
    const { result } = transaction;
    if (result !== Result.Success && result !== Result.Failure) return;
    const hasFailed = result === Result.Failure;
    this.names.list(transaction.session.client, source.clock.wallTime(transaction.requestStart));
    history.recent.add(transaction, source, hasFailed);
    const application = this.directory.withId(transaction.application.id);
    if (application) this.count(application, transaction, hasFailed);
    if (this.filters.all.length === 0) return;
    for (const filter of this.filters.matching(transaction)) {
      const virtual = this.directory.ofFilter(filter);
      this.count(virtual, transaction, hasFailed);
      this.filterStats.add(filter, transaction, hasFailed);
    }
  }

  /** An IPv6 client has no ID until it is listed, and apmTransactionTable shows running transactions too. */
  connected({ client }: SessionFacts): void {
    if (!client.isV4) this.names.list(client, this.source.clock.wallTime());
  }

  finish(): void {
    this.reports.finish(this.source);
  }

  private count(application: ApmApplication, transaction: TransactionFacts, hasFailed: boolean): void {
    const { key, block } = this;
    for (const measurement of application.measurements) {
      const { type } = measurement;
      if (!measurement.isOn || !applies(type, transaction, hasFailed)) continue;
      const at = type * ApmField.Length;
      if (hasFailed) block[at + ApmField.Failures] = 1;
      else {
        const value = responsivenessOf(type, transaction);
        addValue(block, at, value, bucketOf(value, measurement.boundaries));
      }
      if (measurement.exceptions.length > 0)
        this.exceptions.check(measurement, transaction, hasFailed, this.source);
    }
    if (isEmpty(block, 0)) return;
    fillKey(key, 'pair', application.localIndex, transaction.session);
    for (const control of this.reports.on(this.source))
      control.deniedInserts += control.open.add(key, 0, block, 0);
    block.fill(0);
  }
}
