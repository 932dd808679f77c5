import type { Arrival } from '../../flows/listener';
import type { TimeByWait } from '../../flows/waits';
import type { Application } from '../../records/applications';
import { Outcome } from '../../records/outcome';
import type { Micros } from '../../util/time';
import { PacketTrail } from './packet-trail';
import type { Session } from './session';
import type { Stopwatch } from './stopwatch';

/** A wait that the client has asked for. It is nobody's fault. */
export const enum Requested {
  Nothing,
  /** The response, or the request too, goes on for as long as there is something to say. */
  Stream,
  /** The server holds the request until it has news. */
  LongPoll,
}

/** What may be otherwise than it seems, where the messages cannot be read. These are flags. */
export const enum Doubt {
  None = 0,
  /** What follows a pause in the request may be another message. */
  RequestPauses = 1,
  /** The response may be a stream, or be followed by messages that nobody asked for. */
  ResponsePauses = 2,
  /** What the server said may be no answer to the request. */
  Pairing = 4,
}

/** Whoever keeps a whole response until the client has acknowledged it. */
export interface DeliveryKeeper {
  readonly areUnderWay: boolean;
  giveUp(upTo: Transaction): void;
}

/** Whoever must hear that a transaction is over, since a timeout ends it from outside. */
export interface TransactionOwner {
  release(transaction: Transaction): void;
  /** The last chance to answer or abandon a request before it times out. */
  overdue?(transaction: Transaction): void;
  /** Whether `overdue` may yet find that the server has answered. */
  readonly mayHaveAnswer?: boolean;
}

/** What a transaction reports its progress to. */
export interface Progress {
  requestGrew(transaction: Transaction): void;
  responseBegan(transaction: Transaction, time: Micros): void;
  responseGrew(transaction: Transaction): void;
  retried(transaction: Transaction): void;
  ended(transaction: Transaction): void;
}

/** One request and its response. Once it has ended, every method does nothing. */
export class Transaction {
  outcome: Outcome = Outcome.Running;
  readonly application: Application;
  requestStart: Micros;
  requestEnd: Micros;
  responded = false;
  /** These two hold once `responded`. */
  responseStart: Micros;
  responseEnd: Micros;
  requestOctets = 0;
  responseOctets = 0;
  /** Of the latest retry. They are not among `requestOctets`. */
  retryOctets = 0;
  /** The longest timeout of an ART row that it has been reported to have outwaited, or -1. */
  missedTimeout: Micros = -1;
  /** Nothing marks the end of the response, so it is whole when it has gone quiet. */
  openEnded = false;

  /** Labels from the protocol's closed sets, such as GET and 2xx. Set them before the response counts. */
  operation = '';
  status = '';
  /** The protocol's own status number. */
  statusCode = 0;
  /** What the protocol's manual calls the error, such as an SQLSTATE. It is never a label. */
  errorCode = '';
  /** The HTTP request target or the DNS name. It is text from a packet, and never a label. */
  target = '';
  /** The session's host name when the request was made. */
  hostName = '';
  /** These three are from the request's traceparent header. */
  traceId = '';
  parentSpanId = '';
  isSampled = false;
  readonly trail = new PacketTrail();
  /** Set only for a media stream, which has no response: the parts per million of it that were lost. */
  lostPartsPerMillion = -1;

  // What the diagnosis goes by.
  /** TCP only. */
  stopwatch: Stopwatch | undefined = undefined;
  /** For the first transaction of a connection, the time from its first packet to the request. */
  setUp: TimeByWait | undefined = undefined;
  requested: Requested = Requested.Nothing;
  doubts: Doubt = Doubt.None;
  /** It was the client that cut the transaction short. */
  clientLeft = false;
  /** When a datagram request was last sent again. */
  retriedAt: Micros | undefined = undefined;
  /** QUIC only: when the server acknowledged the request, or else answered it. */
  acknowledgedAt: Micros | undefined = undefined;
  /** A call that the server made before it answered, and how long it waited on such calls. */
  dependency: { readonly session: Session; readonly wait: Micros } | undefined = undefined;

  // Bookkeeping, for PendingTransactions and the owner.
  /** Counts up per source. */
  serial = 0;
  owner: TransactionOwner | undefined = undefined;
  key: number | string = 0;
  /** Tells apart requests that have one key. */
  digest = 0;
  /** It is past the timeout, but may turn out to be no request. */
  isPostponed = false;
  /** Where the owner keeps more of the request, or -1. */
  slot = -1;
  older: Transaction | undefined = undefined;
  newer: Transaction | undefined = undefined;
  nextInQueue: Transaction | undefined = undefined;
  olderInConnection: Transaction | undefined = undefined;
  newerInConnection: Transaction | undefined = undefined;
  /** Set while it has ended, but its response is still on its way to the client. */
  deliveries: DeliveryKeeper | undefined = undefined;
  nextDelivery: Transaction | undefined = undefined;
  deliveryCheckedAt: Micros | undefined = undefined;

  constructor(
    private readonly progress: Progress,
    readonly session: Session,
    start: Micros,
  ) {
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

  /** ART: from the last packet of the request to the first of the response. */
  get responseTime(): Micros {
    return Math.max(0, this.responseStart - this.requestEnd);
  }

  /** APM: from the first packet of the request to the last of the response. */
  get span(): Micros {
    return Math.max(0, Math.max(this.requestEnd, this.responseEnd) - this.requestStart);
  }

  /** More of the request. What comes after the response has begun does not move its end. */
  addRequest(arrival: Arrival): void {
    if (this.outcome !== Outcome.Running) return;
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

  /** The start of the final response, or more of it. */
  addResponse(arrival: Arrival): void {
    if (this.outcome !== Outcome.Running) return;
    this.trail.addResponse(arrival);
    this.responseOctets += arrival.octets;
    arrival.octets = 0;
    if (arrival.time > this.responseEnd) this.responseEnd = arrival.time;
    this.stopwatch?.response(arrival);
    if (!this.responded) this.progress.responseBegan(this, arrival.firstTime);
    else if (this.openEnded) this.progress.responseGrew(this);
  }

  retry(octets: number): void {
    this.retryOctets = octets;
    if (this.outcome === Outcome.Running && !this.responded) this.progress.retried(this);
  }

  /** The response is whole. */
  finish(serverError = false): void {
    this.end(serverError ? Outcome.ServerError : Outcome.Success);
  }

  abandon(): void {
    this.end(Outcome.Abandoned);
  }

  end(outcome: Outcome): void {
    if (this.outcome !== Outcome.Running) return;
    this.outcome = outcome;
    this.progress.ended(this);
  }
}
