import { type Arrival, StreamEnd } from '../../flows/listener';
import { Outcome } from '../../records/outcome';
import type { Micros } from '../../util/time';
import type { Anomaly, ProtocolContext } from './context';
import { Deliveries } from './deliveries';
import { RequestQueue } from './request-queue';
import type { Session } from './session';
import type { SetUp } from './set-up';
import type { StreamParser } from './stream-parser';
import type { TrackedTransaction, TransactionOwner } from './tracked-transaction';
import type { Transaction } from './transaction';

/** A parser for what can no longer be measured. */
export const IGNORE: StreamParser = { readsCutChunks: true, data() {}, gap() {} };

/** What a stream parser works with: the session, and the transactions that it has running. */
export class Connection implements TransactionOwner {
  /** For protocols that answer in order. */
  readonly queue = new RequestQueue();
  /** Set by `switchTo`, and taken up as soon as the parser returns. */
  successor: StreamParser | undefined = undefined;
  /** Set from the SYN until the first request. */
  setUp: SetUp | undefined = undefined;
  readonly deliveries: Deliveries;
  private last: TrackedTransaction | undefined = undefined;

  constructor(
    readonly context: ProtocolContext,
    private readonly flow: number,
    readonly session: Session,
    private readonly stream: Pick<Required<TransactionOwner>, 'overdue' | 'mayHaveAnswer'>,
  ) {
    this.deliveries = new Deliveries(context, flow);
  }

  /** The running transaction that began last. */
  get newest(): Transaction | undefined {
    return this.last;
  }

  begin(request: Arrival): Transaction {
    return this.beginFor(this, request);
  }

  /** `owner` must pass on to this connection what it hears. */
  beginFor(owner: TransactionOwner, request: Arrival): TrackedTransaction {
    const transaction = this.context.transactions.begin(this.session, request);
    transaction.stopwatch = this.context.transactions.startStopwatch(request);
    this.setUp?.clientFlight(request.firstTime, request.times);
    transaction.setUp = this.setUp?.untilResponse;
    if (this.setUp) transaction.trail.openedAt = this.context.table.openedAt(this.flow);
    this.setUp = undefined;
    transaction.owner = owner;
    transaction.hostName = this.session.hostName;
    transaction.olderInConnection = this.last;
    if (this.last) this.last.newerInConnection = transaction;
    this.last = transaction;
    return transaction;
  }

  /** Takes the queued request that a response now begins to answer, and counts it if there is none. */
  answer(time: Micros): Transaction | undefined {
    if (this.queue.length === 0) this.anomaly('orphan_response');
    return this.queue.shift(time);
  }

  leftOpenEnded(transaction: TrackedTransaction): void {
    this.deliveries.openEnded = transaction;
  }

  anomaly(anomaly: Anomaly): void {
    this.context.anomaly(this.session.protocol, anomaly);
  }

  /** Records the TLS server name, by which the configuration may name the application. */
  setTlsName(name: string): void {
    this.session.hostName = name;
    const application = this.context.label(this.flow, this.session.protocol, name);
    if (application !== this.session.application) this.session.revise({ application });
  }

  /** Replaces the parser. The new one gets what is left of the current chunk, from `chunk.start`. */
  switchTo(parser: StreamParser): void {
    this.successor = parser;
  }

  /** The protocol has made way for another. That one is measured only if it is recognised. */
  upgrade(): void {
    this.successor = UNKNOWN;
  }

  abandonAll(): void {
    while (this.last) this.last.abandon();
  }

  abandonAllButNewest(): void {
    while (this.last?.olderInConnection) this.last.olderInConnection.abandon();
  }

  /** Fails every transaction if the server's bytes do not get through, as all later ones wait behind them. */
  failIfUndelivered(): void {
    if (!this.deliveries.haveFailed) return;
    while (this.last) this.last.end(Outcome.Undelivered);
    this.deliveries.giveUp();
  }

  overdue(transaction: TrackedTransaction): void {
    this.stream.overdue(transaction);
  }

  get mayHaveAnswer(): boolean {
    return this.stream.mayHaveAnswer;
  }

  release(transaction: TrackedTransaction): void {
    const { olderInConnection: older, newerInConnection: newer } = transaction;
    if (older) older.newerInConnection = newer;
    if (newer) newer.olderInConnection = older;
    else this.last = older;
    transaction.olderInConnection = transaction.newerInConnection = undefined;
    if (transaction.outcome === Outcome.Timeout || transaction.outcome === Outcome.Abandoned)
      this.queue.trim();
    this.session.takeRoundTrips(this.context.timesOf(this.flow));
    this.deliveries.take(transaction);
  }

  /** Ends the transactions that are still running when the connection ends. */
  end(reason: StreamEnd, clientLeft: boolean): void {
    for (let transaction = this.last; transaction; transaction = this.last) {
      const { responded } = transaction;
      transaction.clientLeft = clientLeft;
      if (responded && transaction.isOpenEnded) transaction.finish();
      else if (reason === StreamEnd.Forgotten) transaction.abandon();
      else if (reason === StreamEnd.Reset || (responded && reason === StreamEnd.Closed)) {
        transaction.end(Outcome.Aborted);
      } else {
        // It is left pending: the request times out, or is unfinished when the capture ends.
        this.release(transaction);
        transaction.owner = undefined;
      }
    }
    this.deliveries.giveUp();
  }
}

/** Stands in for a parser while the protocol is not known. */
export const UNKNOWN: StreamParser = { ...IGNORE };

/** The successor of a proxy's handshake: what follows is read like a new connection. */
export const TUNNEL: StreamParser = { ...IGNORE };
