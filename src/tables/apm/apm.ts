import type { Address } from '../../common/address';
import type { HashRows } from '../../common/hash-rows';
import type { Micros } from '../../common/time';
import { IpProtocol } from '../../decode/numbers';
import type { Transaction } from '../../protocols/core/transaction';
import { PairKey, PairStage, Stage, type StageListener, Tag } from '../delay/pair-stage';
import { addValue, mergeSpread } from '../delay/spread';
import { totalDelay } from '../rtm/split';
import { TrafficClasses } from '../rtm/traffic-classes';
import type { SourceContext, Table } from '../table';
import { ApmDirectory } from './directory';
import { ApmExceptions } from './exceptions';
import { FilterStats } from './filter-stats';
import { TransactionHistory } from './history';
import { HttpFilters, Verdict } from './http-filters';
import type { ApmApplication } from './measurement';
import { ClientNames } from './names';
import { ApmField, transactionsAt } from './report';
import type { ReportControl } from './report-control';
import { ApmReports } from './reports';
import { applies, isStream, responsivenessOf } from './responsiveness';

/** Passes one source's transactions to APM's reports, history and exceptions. */
export class Apm implements Table, StageListener {
  private readonly stage: PairStage;
  private readonly directory: ApmDirectory;
  private readonly filters: HttpFilters;
  private readonly filterStats: FilterStats;
  private readonly reports: ApmReports;
  private readonly exceptions: ApmExceptions;
  private readonly history: TransactionHistory;
  private readonly classes: TrafficClasses;
  private readonly names: ClientNames;
  private readonly byPair = new Float64Array(Stage.Pairs * ApmField.Block);
  private readonly byServer = new Float64Array(Stage.Pairs * ApmField.Block);

  constructor(private readonly source: SourceContext) {
    const { probe } = source;
    this.stage = source.table(PairStage);
    this.directory = probe.shared(ApmDirectory);
    this.filters = probe.shared(HttpFilters);
    this.reports = probe.shared(ApmReports);
    this.exceptions = probe.shared(ApmExceptions);
    this.history = probe.shared(TransactionHistory);
    this.classes = probe.shared(TrafficClasses);
    this.names = probe.shared(ClientNames);
    this.filterStats = source.table(FilterStats);
    this.stage.listeners.add(this);
  }

  ended(transaction: Transaction): void {
    const { stage, history, source } = this;
    const verdict = this.filters.judge(transaction);
    if (verdict !== Verdict.Success && verdict !== Verdict.Failure) return;
    const hasFailed = verdict === Verdict.Failure;
    history.recent.add(transaction, source, hasFailed);
    if (hasFailed || this.isSlow(transaction)) history.notable.add(transaction, source, hasFailed);
    const application = this.directory.withId(transaction.application.id);
    if (application) this.count(application, stage.slotOf(transaction), transaction, hasFailed);
    if (this.filters.all.length === 0) return;
    for (const filter of this.filters.matching(transaction)) {
      const virtual = this.directory.ofFilter(filter);
      this.count(virtual, stage.slotOfTag(transaction.session, virtual.id), transaction, hasFailed);
      this.filterStats.add(filter, transaction, hasFailed);
    }
  }

  machineNamed(address: Address, name: string): void {
    this.names.setMachineName(address, name, this.source.clock.wallTime());
  }

  drain({ pairs, servers, serverOf }: PairStage): void {
    const controls = this.reports.on(this.source);
    this.drainRows(
      pairs,
      this.byPair,
      controls.filter(({ open }) => open.hasClients),
      serverOf,
    );
    this.drainRows(
      servers,
      this.byServer,
      controls.filter(({ open }) => !open.hasClients),
      undefined,
    );
  }

  finish(): void {
    this.reports.finish(this.source);
  }

  private count(
    application: ApmApplication,
    slot: number,
    transaction: Transaction,
    hasFailed: boolean,
  ): void {
    const { measurements } = application;
    for (let position = 0; position < measurements.length; position++) {
      const measurement = measurements[position];
      const { type } = measurement;
      if (!measurement.isOn || !applies(type, transaction, hasFailed)) continue;
      const at = slot * ApmField.Block + type * ApmField.Length;
      if (hasFailed) this.byPair[at + ApmField.Failures]++;
      else addValue(this.byPair, at, responsivenessOf(type, transaction), measurement.boundaries);
      if (measurement.exceptions.length > 0)
        this.exceptions.check(measurement, transaction, hasFailed, this.source);
    }
  }

  /** With `serverOf`, the rows are pairs, and are added to their servers too. */
  private drainRows(
    { ints, stride, size }: HashRows,
    staged: Float64Array,
    controls: readonly ReportControl[],
    serverOf: Int32Array | undefined,
  ): void {
    for (let slot = 0; slot < size; slot++) {
      const block = slot * ApmField.Block;
      let isUsed = false;
      for (let offset = 0; offset < ApmField.Block; offset += ApmField.Length) {
        if (transactionsAt(staged, block + offset) === 0) continue;
        isUsed = true;
        if (serverOf)
          mergeSpread(
            this.byServer,
            serverOf[slot] * ApmField.Block + offset,
            staged,
            block + offset,
            ApmField.Length,
          );
      }
      if (!isUsed) continue;
      const { localIndex } = this.directory.withId(ints[slot * stride + PairKey.Tag] & Tag.Application)!;
      for (const control of controls)
        control.deniedInserts += control.open.add(localIndex, ints, slot * stride, staged, block);
    }
    staged.fill(0, 0, size * ApmField.Block);
  }

  private isSlow(transaction: Transaction): boolean {
    const { session, application, hostName } = transaction;
    if (session.ipProtocol !== IpProtocol.Tcp)
      return !isStream(transaction) && transaction.span > this.source.probe.config.rtm.delay_threshold;
    const delay: Micros = session.clientRoundTrip < 0 ? transaction.span : totalDelay(transaction);
    return delay > this.classes.classify(session, application, hostName).delayThreshold;
  }
}
