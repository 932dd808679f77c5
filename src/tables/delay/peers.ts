import type { TableUsage } from '../../common/table-usage';
import type { Micros } from '../../common/time';
import type { Config } from '../../config/schema';
import type { TcpEvent } from '../../flows/listener';
import type { Session } from '../../protocols/core/session';
import { Outcome, type Transaction } from '../../protocols/core/transaction';
import { HttpFilters, Verdict } from '../apm/http-filters';
import type { SeriesBudget } from '../series-budget';
import type { SourceContext, Table } from '../table';
import { PairKey, PairStage, Stage, type StageListener, Tag } from './pair-stage';
import { type LabelledTotals, PeerSeries } from './peer-series';
import { PeerTable } from './peer-table';
import { addTotals, type Grain, PEER_RESPONSES, Total, type TotalsSink } from './totals';

const GRAINS: readonly Grain[] = ['server', 'client', 'pair'];

/** Cumulative totals by server, by client and by pair: the tables, and the series. */
export class Peers implements Table, StageListener {
  private readonly stage: PairStage;
  private readonly filters: HttpFilters;
  private readonly byPair = new Float64Array(Stage.Pairs * Total.Length);
  private readonly byServer = new Float64Array(Stage.Pairs * Total.Length);
  private readonly tables = new Map<Grain, PeerTable>();
  private readonly series = new Map<Grain, PeerSeries>();
  private serverSinks: TotalsSink[] = [];
  private pairSinks: TotalsSink[] = [];

  constructor(private readonly source: SourceContext) {
    this.filters = source.probe.shared(HttpFilters);
    this.stage = source.table(PairStage);
    this.stage.listeners.add(this);
    this.table('server');
    this.table('client');
    this.configure(source.probe.config);
  }

  /** Brought up to date. The table of pairs is kept only from the first time that it is asked for. */
  table(grain: Grain): PeerTable {
    this.stage.flush();
    if (!this.tables.has(grain)) {
      this.tables.set(grain, new PeerTable(this.source, grain));
      this.listSinks();
    }
    return this.tables.get(grain)!;
  }

  /** Brought up to date. Undefined where the configuration allows no series. */
  budget(grain: Grain): SeriesBudget<LabelledTotals> | undefined {
    this.stage.flush();
    const budget = this.series.get(grain)?.budget;
    budget?.expire();
    return budget;
  }

  responded(transaction: Transaction): void {
    const { byPair } = this;
    const { responseTime } = transaction;
    const at = this.stage.slotOf(transaction) * Total.Length;
    byPair[at + Total.Responses]++;
    byPair[at + Total.ResponseTime] += responseTime;
    byPair[at + Total.FirstBucket + PEER_RESPONSES.bucketOf(responseTime)]++;
  }

  retried(transaction: Transaction): void {
    const at = this.stage.slotOf(transaction) * Total.Length;
    this.byPair[at + Total.Retries]++;
  }

  ended(transaction: Transaction): void {
    const verdict = this.filters.judge(transaction);
    if (verdict === Verdict.Unknown) return;
    const { byPair } = this;
    const at = this.stage.slotOf(transaction) * Total.Length;
    if (transaction.outcome === Outcome.Timeout) byPair[at + Total.Timeouts]++;
    if (verdict !== Verdict.Ignored) byPair[at + Total.Transactions]++;
    if (verdict === Verdict.Failure) byPair[at + Total.Failed]++;
  }

  /** RTM's split of a transaction. */
  timed(transaction: Transaction, network: Micros, server: Micros, isSlow: boolean): void {
    const { byPair } = this;
    const at = this.stage.slotOf(transaction) * Total.Length;
    byPair[at + Total.Timed]++;
    byPair[at + Total.NetworkDelay] += network;
    byPair[at + Total.ServerDelay] += server;
    if (isSlow) byPair[at + Total.Slow]++;
  }

  connected(session: Session): void {
    const { byPair } = this;
    const at = this.totalsOf(session);
    byPair[at + Total.Connections]++;
    if (session.clientRoundTrip < 0 || session.serverRoundTrip < 0) return;
    byPair[at + Total.Handshakes]++;
    byPair[at + Total.ClientRoundTrip] += session.clientRoundTrip;
    byPair[at + Total.ServerRoundTrip] += session.serverRoundTrip;
  }

  tcpEvent(session: Session, event: TcpEvent, amount: number): void {
    const at = this.totalsOf(session);
    this.byPair[at + Total.FirstTcpEvent + event] += amount;
  }

  drain({ pairs, servers, serverOf }: PairStage): void {
    const { byPair, byServer } = this;
    for (let slot = 0; slot < pairs.size; slot++) {
      if (pairs.ints[slot * PairKey.Stride] & Tag.Filter) continue;
      addTotals(byServer, serverOf[slot] * Total.Length, byPair, slot * Total.Length, Total.Length);
      for (const sink of this.pairSinks)
        sink.add(pairs.ints, slot * PairKey.Stride, byPair, slot * Total.Length);
    }
    for (let slot = 0; slot < servers.size; slot++) {
      const keyAt = slot * PairKey.ServerStride;
      if (servers.ints[keyAt] & Tag.Filter) continue;
      for (const sink of this.serverSinks) sink.add(servers.ints, keyAt, byServer, slot * Total.Length);
    }
    byPair.fill(0, 0, pairs.size * Total.Length);
    byServer.fill(0, 0, servers.size * Total.Length);
  }

  forgetClass(classNumber: number): void {
    this.stage.flush();
    for (const table of this.tables.values()) table.forgetClass(classNumber);
  }

  configure({ delay_series: limits }: Config): void {
    this.stage.flush();
    for (const grain of GRAINS) {
      const config = limits[`${grain}s`];
      if (config.max === 0) this.series.delete(grain);
      else if (this.series.has(grain)) this.series.get(grain)!.configure(config);
      else this.series.set(grain, new PeerSeries(this.source, grain, config));
    }
    this.listSinks();
  }

  usage(): TableUsage[] {
    this.stage.flush();
    const budgets = Array.from(this.series.values(), ({ budget }) => budget);
    return [...Array.from(this.tables.values(), ({ rows }) => rows), ...budgets];
  }

  private totalsOf(session: Session): number {
    return this.stage.slotOfSession(session, session.application, session.hostName) * Total.Length;
  }

  private listSinks(): void {
    const sinksOf = (grain: Grain): TotalsSink[] =>
      [this.tables.get(grain), this.series.get(grain)].filter((sink) => sink !== undefined);
    this.serverSinks = sinksOf('server');
    this.pairSinks = [...sinksOf('client'), ...sinksOf('pair')];
  }
}
