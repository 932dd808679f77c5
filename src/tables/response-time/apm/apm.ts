import { Result, type TransactionFacts, type TransactionRecord } from '../../../records/transaction';
import type { HashRows } from '../../../store/hash-rows';
import { loadDoubles } from '../../../store/prefetch';
import type { SourceContext, Table } from '../../table';
import { addValue, bucketOf } from '../statistics/bucket-stats';
import {
  PairKey,
  PairAccumulator,
  Accumulator,
  type PairListener,
  Tag,
} from '../statistics/pair-accumulator';
import { ApmDirectory } from './directory';
import { ApmExceptions } from './exceptions';
import { FilterStats } from './filter-stats';
import { TransactionHistory } from './history';
import { HttpFilters } from './http-filters';
import type { ApmApplication } from './measurement';
import { ApmField, isEmpty } from './report';
import { ApmReports } from './reports';
import { applies, Responsiveness, responsivenessOf } from './responsiveness';

/** Passes one source's transactions to APM's reports, history and exceptions. */
export class Apm implements Table, PairListener {
  private readonly stage: PairAccumulator;
  private readonly directory: ApmDirectory;
  private readonly filters: HttpFilters;
  private readonly filterStats: FilterStats;
  private readonly reports: ApmReports;
  private readonly exceptions: ApmExceptions;
  private readonly history: TransactionHistory;
  private readonly byPair = new Float64Array(Accumulator.Pairs * ApmField.Block);
  private readonly byServer = new Float64Array(Accumulator.Pairs * ApmField.Block);

  constructor(private readonly source: SourceContext) {
    const { probe } = source;
    this.stage = source.table(PairAccumulator);
    this.directory = probe.shared(ApmDirectory);
    this.filters = probe.shared(HttpFilters);
    this.reports = probe.shared(ApmReports);
    this.exceptions = probe.shared(ApmExceptions);
    this.history = probe.shared(TransactionHistory);
    this.filterStats = source.table(FilterStats);
    this.stage.listen(this);
  }

  ended(transaction: TransactionRecord): void {
    const { stage, history, source } = this;
    const { result } = transaction;
    if (result !== Result.Success && result !== Result.Failure) return;
    const hasFailed = result === Result.Failure;
    history.recent.add(transaction, source, hasFailed);
    const application = this.directory.withId(transaction.application.id);
    if (application) this.count(application, stage.slotOf(transaction), transaction, hasFailed);
    if (this.filters.all.length === 0) return;
    for (const filter of this.filters.matching(transaction)) {
      const virtual = this.directory.ofFilter(filter);
      this.count(virtual, stage.slotOfTag(transaction.session, virtual.id), transaction, hasFailed);
      this.filterStats.add(filter, transaction, hasFailed);
    }
  }

  drainPairs(pairs: HashRows, start: number, end: number): void {
    this.pour(pairs, start, end, true);
  }

  drainServers(servers: HashRows, start: number, end: number): void {
    this.pour(servers, start, end, false);
  }

  prefetch(slot: number): number {
    return loadDoubles(this.byPair, slot * ApmField.Block, Responsiveness.Streaming * ApmField.Length);
  }

  finish(): void {
    this.reports.finish(this.source);
  }

  private count(
    application: ApmApplication,
    slot: number,
    transaction: TransactionFacts,
    hasFailed: boolean,
  ): void {
    const { measurements } = application;
    for (let position = 0; position < measurements.length; position++) {
      const measurement = measurements[position];
      const { type } = measurement;
      if (!measurement.isOn || !applies(type, transaction, hasFailed)) continue;
      const pairAt = slot * ApmField.Block + type * ApmField.Length;
      const serverAt = this.stage.serverOf[slot] * ApmField.Block + type * ApmField.Length;
      if (hasFailed) {
        this.byPair[pairAt + ApmField.Failures]++;
        this.byServer[serverAt + ApmField.Failures]++;
      } else {
        const value = responsivenessOf(type, transaction);
        const bucket = bucketOf(value, measurement.boundaries);
        addValue(this.byPair, pairAt, value, bucket);
        addValue(this.byServer, serverAt, value, bucket);
      }
      if (measurement.exceptions.length > 0)
        this.exceptions.check(measurement, transaction, hasFailed, this.source);
    }
  }

  private pour({ ints, stride }: HashRows, start: number, end: number, hasClients: boolean): void {
    const staged = hasClients ? this.byPair : this.byServer;
    for (const control of this.reports.on(this.source)) {
      const { open } = control;
      if (open.hasClients !== hasClients) continue;
      for (let at = start * stride; at < end * stride; at += stride)
        open.expect(this.localIndexAt(ints, at), ints, at);
      open.prefetch();
      for (let slot = start; slot < end; slot++) {
        const at = slot * stride;
        const block = slot * ApmField.Block;
        if (isEmpty(staged, block)) continue;
        control.deniedInserts += open.add(this.localIndexAt(ints, at), ints, at, staged, block);
      }
    }
    staged.fill(0, start * ApmField.Block, end * ApmField.Block);
  }

  private localIndexAt(keys: Int32Array, at: number): number {
    return this.directory.withId(keys[at + PairKey.KeyHead] & Tag.Application)?.localIndex ?? 0;
  }
}
