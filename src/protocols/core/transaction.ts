import type { Micros } from '../../common/time';
import type { Arrival } from '../../flows/listener';
import type { Application } from './applications';
import type { Session } from './session';

export const enum Outcome {
  Running,
  Success,
  /** The protocol's own server error. */
  ServerError,
  /** No response within the timeout. */
  Timeout,
  /** The connection was reset or closed before the response ended. */
  Aborted,
  /** The connection was refused. There was no request. */
  Refused,
  /** The SYN was not answered. There was no request. */
  Unanswered,
  /** Neither good nor bad: bytes were lost to the probe, the flow was forgotten, or no answer was due. */
  Abandoned,
  /** Still running when the capture ended. */
  Unfinished,
}

/** By Outcome. */
export const OUTCOME_NAMES: readonly string[] = [
  'running',
  'success',
  'server_error',
  'timeout',
  'aborted',
  'refused',
  'unanswered',
  'abandoned',
  'unfinished',
];

export function isFailure(outcome: Outcome): boolean {
  return outcome >= Outcome.ServerError && outcome <= Outcome.Unanswered;
}

/** Whoever must hear that a transaction is over, since a timeout ends it from outside. */
export interface TransactionOwner {
  release(transaction: Transaction): void;
  /** The last chance to answer or abandon a request before it times out. */
  overdue?(transaction: Transaction): void;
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
  /** Nothing marks the end of the response, so it is whole when it has gone quiet. */
  openEnded = false;

  /** Labels from the protocol's closed sets, such as GET and 2xx. Set them before the response counts. */
  operation = '';
  status = '';
  /** The protocol's own status number. */
  statusCode = 0;
  /** The HTTP request target or the DNS name. It is text from a packet, and never a label. */
  target = '';
  /** The session's host name when the request was made. */
  hostName = '';
  traceId = '';
  /** Set only for a media stream, which has no response: the parts per million of it that were lost. */
  lostPartsPerMillion = -1;

  // Bookkeeping, for the ledger and the owner.
  /** Counts up per source. */
  serial = 0;
  owner: TransactionOwner | undefined = undefined;
  key: number | string = 0;
  /** Tells apart requests that have one key. */
  digest = 0;
  older: Transaction | undefined = undefined;
  newer: Transaction | undefined = undefined;
  nextInQueue: Transaction | undefined = undefined;
  olderInConnection: Transaction | undefined = undefined;
  newerInConnection: Transaction | undefined = undefined;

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
    this.requestOctets += arrival.octets;
    arrival.octets = 0;
    if (this.responded || arrival.time <= this.requestEnd) return;
    this.requestEnd = arrival.time;
    this.progress.requestGrew(this);
  }

  /** The start of the final response, or more of it. */
  addResponse(arrival: Arrival): void {
    if (this.outcome !== Outcome.Running) return;
    this.responseOctets += arrival.octets;
    arrival.octets = 0;
    if (arrival.time > this.responseEnd) this.responseEnd = arrival.time;
    if (!this.responded) this.progress.responseBegan(this, arrival.firstTime);
    else if (this.openEnded) this.progress.responseGrew(this);
  }

  prefetch(): number {
    return this.outcome ^ this.statusCode ^ this.digest ^ this.requestStart ^ this.responseEnd;
  }

  retry(): void {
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
