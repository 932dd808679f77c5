import type { Event } from '../../../records/events';
import type { SessionFacts } from '../../../records/session';
import { Result, type TransactionFacts, type TransactionRecord } from '../../../records/transaction';
import type { Micros } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { bucketOf } from '../statistics/bucket-stats';
import { ApmDirectory } from './directory';
import { ApmExceptions } from './exceptions';
import { FilterStats } from './filter-stats';
import { TransactionHistory } from './history';
import { HttpFilters } from './http-filters';
import type { ApmApplication } from './measurement';
import { ClientNames } from './names';
import { Observation } from './report';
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
  private readonly observation = new Observation();
  /** How many transactions the history had been given when its clients were last listed. */
  private listedUpTo = 0;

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

  /** The filters go by the target. */
  get needsAllDetails(): boolean {
    return this.filters.all.length > 0;
  }

  ended(transaction: TransactionRecord): void {
    const { history, source } = this;
    const { result } = transaction;
    if (result !== Result.Success && result !== Result.Failure) return;
    const hasFailed = result === Result.Failure;
    this.giveId(transaction.session, transaction.requestStart);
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

  connected({ session }: Event<'connected'>): void {
    this.giveId(session, this.source.clock.now);
  }

  /** Lists the clients of the history in apmNameTable. Most transactions have left it again by now. */
  flush(): void {
    const { recent } = this.history;
    if (recent.added === this.listedUpTo) return;
    for (const { transaction, source } of recent.inOrder().slice(this.listedUpTo - recent.added))
      if (source === this.source)
        this.names.list(transaction.session.client, source.clock.wallTime(transaction.requestStart));
    this.listedUpTo = recent.added;
  }

  finish(): void {
    this.reports.finish(this.source);
  }

  /** An IPv6 client has no ID until it is listed, and notifications and running transactions need one at once. */
  private giveId({ client }: SessionFacts, since: Micros): void {
    if (!client.isV4) this.names.list(client, this.source.clock.wallTime(since));
  }

  private count(application: ApmApplication, transaction: TransactionFacts, hasFailed: boolean): void {
    const { observation } = this;
    observation.localIndex = application.localIndex;
    observation.hasFailed = hasFailed;
    observation.types = 0;
    for (const measurement of application.measurements) {
      const { type } = measurement;
      if (!measurement.isOn || !applies(type, transaction, hasFailed)) continue;
      const value = hasFailed ? 0 : responsivenessOf(type, transaction);
      observation.types |= 1 << type;
      observation.values[type] = value;
      observation.buckets[type] = bucketOf(value, measurement.boundaries);
      if (measurement.exceptions.length > 0)
        this.exceptions.check(measurement, transaction, hasFailed, this.source);
    }
    if (observation.types === 0) return;
    for (const control of this.reports.on(this.source))
      control.deniedInserts += control.open.add(transaction.session, observation);
  }
}
