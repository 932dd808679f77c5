import type { Config } from '../../../config/schema';
import { networkTime, Part, serverTime } from '../../../records/account';
import type { TcpEvent } from '../../../records/events';
import { Outcome } from '../../../records/outcome';
import type { SessionFacts } from '../../../records/session';
import { Result, type TransactionFacts, type TransactionRecord } from '../../../records/transaction';
import type { HashRows } from '../../../store/hash-rows';
import { loadDoubles } from '../../../store/prefetch';
import type { SeriesBudget } from '../../../store/series-budget';
import type { TableUsage } from '../../../store/table-usage';
import type { Micros } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { PairKey, PairAccumulator, Accumulator, type PairListener, Tag } from './pair-accumulator';
import { type LabelledTotals, PeerSeries } from './peer-series';
import { PeerTable } from './peer-table';
import { type Dimension, PEER_RESPONSES, Total, type TotalsSink } from './totals';

const DIMENSIONS: readonly Dimension[] = ['server', 'client', 'pair'];

/** Moves the totals of a run of slots, which have `length` each. */
function pour(
  staged: HashRows,
  start: number,
  end: number,
  totals: Float64Array,
  length: number,
  sinks: TotalsSink[],
): void {
  const { ints, stride } = staged;
  for (const sink of sinks) {
    sink.prefetch?.(staged, start, end);
    for (let slot = start; slot < end; slot++)
      if (!(ints[slot * stride + PairKey.KeyHead] & Tag.Filter))
        sink.add(ints, slot * stride, totals, slot * length);
  }
  totals.fill(0, start * length, end * length);
}

/** Cumulative totals by server, by client and by pair: the tables, and the series. */
export class Peers implements Table, PairListener {
  private readonly stage: PairAccumulator;
  private readonly byPair = new Float64Array(Accumulator.Pairs * Total.Length);
  private readonly byServer = new Float64Array(Accumulator.Pairs * Total.Length);
  private readonly tables = new Map<Dimension, PeerTable>();
  private readonly series = new Map<Dimension, PeerSeries>();
  /** How many totals each pair has in `byPair`: only series need them all. */
  private pairTotals: number = Total.Brief;
  private serverSinks: TotalsSink[] = [];
  private pairSinks: TotalsSink[] = [];

  constructor(private readonly source: SourceContext) {
    this.stage = source.table(PairAccumulator);
    this.stage.listen(this);
    this.table('server');
    this.table('client');
    this.configure(source.probe.config);
  }

  /** Brought up to date. The table of pairs is kept only from the first time that it is asked for. */
  table(dimension: Dimension): PeerTable {
    this.stage.flush();
    if (!this.tables.has(dimension)) {
      this.tables.set(dimension, new PeerTable(this.source, dimension));
      this.listSinks();
    }
    return this.tables.get(dimension)!;
  }

  /** Brought up to date. Undefined where the configuration allows no series. */
  budget(dimension: Dimension): SeriesBudget<LabelledTotals> | undefined {
    this.stage.flush();
    const budget = this.series.get(dimension)?.budget;
    budget?.expire();
    return budget;
  }

  responded(transaction: TransactionFacts): void {
    const { responseTime } = transaction;
    const slot = this.stage.slotOf(transaction);
    this.add(slot, Total.Responses, 1);
    this.add(slot, Total.ResponseTime, responseTime);
    this.add(slot, Total.FirstBucket + PEER_RESPONSES.bucketOf(responseTime), 1);
  }

  retried(transaction: TransactionFacts): void {
    this.add(this.stage.slotOf(transaction), Total.Retries, 1);
  }

  ended(transaction: TransactionRecord): void {
    const { result, account, slowness } = transaction;
    if (result === Result.Unknown) return;
    const slot = this.stage.slotOf(transaction);
    if (transaction.outcome === Outcome.Timeout) this.add(slot, Total.Timeouts, 1);
    if (result === Result.Ignored) return;
    this.add(slot, Total.Transactions, 1);
    if (result === Result.Failure) this.add(slot, Total.Failed, 1);
    if (slowness) this.add(slot, Total.FirstCause + slowness.cause, 1);
    if (!account) return;
    this.add(slot, Total.NetworkTime, networkTime(account));
    this.add(slot, Total.ServerTime, serverTime(account));
    this.add(slot, Total.ClientTime, account[Part.ClientStall]);
  }

  /** RTM's split of a transaction. */
  timed(transaction: TransactionFacts, network: Micros, server: Micros, isOverThreshold: boolean): void {
    const slot = this.stage.slotOf(transaction);
    this.add(slot, Total.Timed, 1);
    this.add(slot, Total.NetworkDelay, network);
    this.add(slot, Total.ServerDelay, server);
    if (isOverThreshold) this.add(slot, Total.OverThreshold, 1);
  }

  connected(session: SessionFacts): void {
    const slot = this.slotOf(session);
    this.add(slot, Total.Connections, 1);
    if (session.clientRoundTrip < 0 || session.serverRoundTrip < 0) return;
    this.add(slot, Total.Handshakes, 1);
    this.add(slot, Total.ClientRoundTrip, session.clientRoundTrip);
    this.add(slot, Total.ServerRoundTrip, session.serverRoundTrip);
  }

  tcpEvent(session: SessionFacts, event: TcpEvent, amount: number): void {
    this.add(this.slotOf(session), Total.FirstTcpEvent + event, amount);
  }

  drainPairs(pairs: HashRows, start: number, end: number): void {
    pour(pairs, start, end, this.byPair, this.pairTotals, this.pairSinks);
  }

  drainServers(servers: HashRows, start: number, end: number): void {
    pour(servers, start, end, this.byServer, Total.Length, this.serverSinks);
  }

  prefetch(slot: number): number {
    return loadDoubles(this.byPair, slot * this.pairTotals, this.pairTotals);
  }

  forgetClass(classNumber: number): void {
    this.stage.flush();
    for (const table of this.tables.values()) table.forgetClass(classNumber);
  }

  configure({ delay_series: limits }: Config): void {
    this.stage.flush();
    for (const dimension of DIMENSIONS) {
      const config = limits[`${dimension}s`];
      if (config.max === 0) this.series.delete(dimension);
      else if (this.series.has(dimension)) this.series.get(dimension)!.configure(config);
      else this.series.set(dimension, new PeerSeries(this.source, dimension, config));
    }
    this.listSinks();
  }

  usage(): TableUsage[] {
    this.stage.flush();
    const budgets = Array.from(this.series.values(), ({ budget }) => budget);
    return [...Array.from(this.tables.values(), ({ rows }) => rows), ...budgets];
  }

  private slotOf(session: SessionFacts): number {
    return this.stage.slotOfSession(session, session.application, session.hostName);
  }

  private add(slot: number, total: number, amount: number): void {
    this.byServer[this.stage.serverOf[slot] * Total.Length + total] += amount;
    if (total < this.pairTotals) this.byPair[slot * this.pairTotals + total] += amount;
  }

  private listSinks(): void {
    const sinksOf = (dimension: Dimension): TotalsSink[] =>
      [this.tables.get(dimension), this.series.get(dimension)].filter((sink) => sink !== undefined);
    this.serverSinks = sinksOf('server');
    this.pairSinks = [...sinksOf('client'), ...sinksOf('pair')];
    this.pairTotals = this.series.has('client') || this.series.has('pair') ? Total.Length : Total.Brief;
  }
}
