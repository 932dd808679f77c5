import { type Micros, Time } from '../../util/time';
import type { TrackedTransaction } from './tracked-transaction';
import type { Transaction } from './transaction';

const MOST_REQUESTS = 16_384;
/** So many timed-out requests are kept whole, since a parser may need to know what they asked. */
const MOST_ENDED_REQUESTS = 8;
/** A connection silent for this long has no response on its way that we do not know of. */
const QUIET = 1 * Time.Second;

/**
 * The requests of a protocol that answers in order. When bytes are lost, it gives up every request
 * whose response can no longer be told from another's, until the connection has caught up.
 */
export class RequestQueue {
  private first: TrackedTransaction | undefined = undefined;
  private last: TrackedTransaction | undefined = undefined;
  private queued = 0;
  /** Responses still due for requests that were given up: ahead of those queued, and behind. */
  private ahead = 0;
  private behind = 0;
  private pipelined = false;
  private serverSpokeSinceLoss = false;
  private lastActivity: Micros = 0;

  /** How many responses are due. */
  get length(): number {
    return this.ahead + this.queued + this.behind;
  }

  /** Adds a request that has just begun. False if it had to be given up. */
  push(request: Transaction): boolean {
    const transaction = request as TrackedTransaction;
    const known = this.ahead + this.queued;
    if (this.behind > 0 && known === 0 && this.hasCaughtUp(transaction.requestStart)) this.behind = 0;
    this.lastActivity = transaction.requestStart;
    if (known > 0) this.pipelined = true;
    if (this.behind === 0 && transaction.running && known < MOST_REQUESTS) {
      if (this.last) this.last.nextInQueue = transaction;
      else this.first = transaction;
      this.last = transaction;
      this.queued++;
      return true;
    }
    transaction.abandon();
    this.behind++;
    this.serverSpokeSinceLoss = false;
    return false;
  }

  /** The request that the next response answers, if that is known. It may have timed out. */
  peek(): Transaction | undefined {
    return this.ahead > 0 ? undefined : this.first;
  }

  /** Takes the request that a response beginning at `time` answers, if that is known. */
  shift(time: Micros): Transaction | undefined {
    this.lastActivity = time;
    this.serverSpokeSinceLoss = true;
    if (this.ahead > 0) this.ahead--;
    else if (this.queued > 0) return this.take();
    else if (this.behind > 0) this.behind--;
    return undefined;
  }

  /** The client's lost bytes held the start of at least one request. */
  requestLost(time: Micros): void {
    this.behind++;
    this.serverSpokeSinceLoss = false;
    this.lastActivity = time;
  }

  /** The server's lost bytes may have held the start of any response that is due, and surely `atLeast`. */
  responsesLost(atLeast: 0 | 1, time: Micros): void {
    const due = this.length;
    const lost = Array.from({ length: this.queued }, () => this.take());
    this.ahead = 0;
    this.behind = Math.max(0, due - atLeast);
    this.serverSpokeSinceLoss = true;
    this.lastActivity = time;
    for (const request of lost) request.abandon();
  }

  /** Lets go of requests that have timed out or been given up, keeping only their count. */
  trim(): void {
    while (this.queued > MOST_ENDED_REQUESTS && !this.first!.running) {
      this.take();
      this.ahead++;
    }
  }

  private hasCaughtUp(now: Micros): boolean {
    return now - this.lastActivity >= QUIET || (!this.pipelined && this.serverSpokeSinceLoss);
  }

  private take(): Transaction {
    const transaction = this.first!;
    this.first = transaction.nextInQueue;
    transaction.nextInQueue = undefined;
    if (--this.queued === 0) this.last = undefined;
    return transaction;
  }
}
