import type { Arrival } from '../../flows/listener';
import { totalOf } from '../../records/account';
import type { Application } from '../../records/applications';
import { classOf } from '../../records/codec';
import { Outcome } from '../../records/outcome';
import { PARSED_FIELDS } from '../../records/parsed-fields';
import { Requested } from '../../records/timing';
import type { Micros } from '../../util/time';
import type { PacketTrail } from './packet-trail';
import type { Session } from './session';
import type { Stopwatch } from './stopwatch';
import { Doubt, type Transaction } from './transaction';

/** Whoever keeps a whole response until the client has acknowledged it. */
export interface DeliveryKeeper {
  readonly areUnderWay: boolean;
  giveUp(upTo: TrackedTransaction): void;
}

/** Whoever must hear that a transaction is over, since a timeout ends it from outside. */
export interface TransactionOwner {
  release(transaction: TrackedTransaction): void;
  /** The last chance to answer or abandon a request before it times out. */
  overdue?(transaction: TrackedTransaction): void;
  /** Whether `overdue` may yet find that the server has answered. */
  readonly mayHaveAnswer?: boolean;
  leftOpenEnded?(transaction: TrackedTransaction): void;
}

/** What a transaction reports its progress to. */
export interface Progress {
  requestGrew(transaction: TrackedTransaction): void;
  responseBegan(transaction: TrackedTransaction, response: Arrival): void;
  responseGrew(transaction: TrackedTransaction): void;
  retried(transaction: TrackedTransaction): void;
  leaveOpenEnded(transaction: TrackedTransaction): void;
  postpone(transaction: TrackedTransaction): void;
  ended(transaction: TrackedTransaction): void;
}

/** A transaction as the framework keeps it. The records' lists of fields say what those of the same name mean. */
export class TrackedTransaction extends classOf(PARSED_FIELDS) implements Transaction {
  serial = 0;
  outcome: Outcome = Outcome.Running;
  readonly application: Application;
  readonly requestStart: Micros;
  requestEnd: Micros;
  responded = false;
  responseStart: Micros;
  responseEnd: Micros;
  requestOctets = 0;
  responseOctets = 0;
  retryOctets = 0;
  missedTimeout: Micros = -1;
  lostPartsPerMillion = -1;

  // What its account is built from.
  /** TCP only. */
  stopwatch: Stopwatch | undefined = undefined;
  setUp: Micros[] | undefined = undefined;
  requested: Requested = Requested.Nothing;
  doubts: Doubt = Doubt.None;
  isAwaited = false;
  isOpenEnded = false;
  /** It was the client that cut the transaction short. */
  clientLeft = false;
  retriedAt: Micros | undefined = undefined;
  acknowledgedAt: Micros | undefined = undefined;

  // Bookkeeping, for PendingTransactions and the owner.
  owner: TransactionOwner | undefined = undefined;
  key: number | string = 0;
  digest = 0;
  parserNote = 0;
  /** It is past the timeout, but may turn out to be no request. */
  isPostponed = false;
  older: TrackedTransaction | undefined = undefined;
  newer: TrackedTransaction | undefined = undefined;
  nextInQueue: TrackedTransaction | undefined = undefined;
  olderInConnection: TrackedTransaction | undefined = undefined;
  newerInConnection: TrackedTransaction | undefined = undefined;
  /** Set while it has ended, but its response is still on its way to the client. */
  deliveries: DeliveryKeeper | undefined = undefined;
  nextDelivery: TrackedTransaction | undefined = undefined;
  deliveryCheckedAt: Micros | undefined = undefined;

  constructor(
    private readonly progress: Progress,
    readonly session: Session,
    /** It goes to another transaction once this one has been handed over. */
    readonly trail: PacketTrail,
    start: Micros,
  ) {
    super();
    this.application = session.application;
    this.requestStart = this.requestEnd = this.responseStart = this.responseEnd = start;
  }

  get running(): boolean {
    return this.outcome === Outcome.Running;
  }

  /** Whether it ran to the end of its response. An error reply has its delays like any other. */
  get isComplete(): boolean {
    return this.responded && (this.outcome === Outcome.Success || this.outcome === Outcome.ServerError);
  }

  get startedAt(): Micros {
    return this.setUp ? this.requestStart - totalOf(this.setUp) : this.requestStart;
  }

  get responseTime(): Micros {
    return Math.max(0, this.responseStart - this.requestEnd);
  }

  get span(): Micros {
    return Math.max(0, Math.max(this.requestEnd, this.responseEnd) - this.requestStart);
  }

  addRequest(arrival: Arrival): void {
    if (!this.running) return;
    this.trail.addRequest(arrival);
    this.requestOctets += arrival.octets;
    arrival.octets = 0;
    if (this.responded || arrival.time <= this.requestEnd) return;
    this.requestEnd = arrival.time;
    const isAlone = !this.olderInConnection && !this.newerInConnection;
    // What a server says during the first encrypted request is its session tickets, which ask for nothing.
    const mayBeTickets = this.setUp !== undefined && (this.doubts & Doubt.RequestPauses) !== 0;
    this.stopwatch?.request(arrival, isAlone && !mayBeTickets);
    this.progress.requestGrew(this);
  }

  addResponse(arrival: Arrival): void {
    if (!this.running) return;
    this.trail.addResponse(arrival);
    this.responseOctets += arrival.octets;
    arrival.octets = 0;
    if (arrival.time > this.responseEnd) this.responseEnd = arrival.time;
    this.stopwatch?.response(arrival);
    if (!this.responded) this.progress.responseBegan(this, arrival);
    else if (this.isOpenEnded) this.progress.responseGrew(this);
  }

  addCancellation(arrival: Arrival, fromClient: boolean): void {
    if (!this.running) return;
    if (fromClient) this.trail.addRequest(arrival);
    else this.trail.addResponse(arrival);
    this.clientLeft = fromClient;
  }

  retry(octets: number): void {
    this.retryOctets = octets;
    if (this.running && !this.responded) this.progress.retried(this);
  }

  doubt(doubts: Doubt): void {
    this.doubts |= doubts;
  }

  clearDoubt(doubts: Doubt): void {
    this.doubts &= ~doubts;
  }

  leaveOpenEnded(): void {
    if (this.running) this.progress.leaveOpenEnded(this);
  }

  postpone(): void {
    if (this.running) this.progress.postpone(this);
  }

  finish(serverError: boolean = false): void {
    this.end(serverError ? Outcome.ServerError : Outcome.Success);
  }

  abandon(): void {
    this.end(Outcome.Abandoned);
  }

  end(outcome: Outcome): void {
    if (!this.running) return;
    this.outcome = outcome;
    this.progress.ended(this);
  }
}
