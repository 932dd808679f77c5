import type { FlowsConfig } from '../../config/sections/flows';
import type { Arrival } from '../../flows/listener';
import { Outcome } from '../../records/outcome';
import { LinkedList } from '../../store/linked-list';
import type { TableUsage } from '../../store/table-usage';
import { type Micros, Time } from '../../util/time';
import type { TransactionObserver } from './observer';
import { PacketTrail } from './packet-trail';
import type { Session } from './session';
import { Stopwatch } from './stopwatch';
import { type Progress, TrackedTransaction } from './tracked-transaction';

/** An open-ended response that has been silent for this long is whole. */
const QUIET: Micros = 5 * Time.Second;
/** A timeout is postponed until so many have passed, which outlasts the period of most heartbeats. */
const POSTPONED_TIMEOUTS = 5;
/** How many of the latest requests an ICMP error is compared with. */
const REJECTION_REACH = 1024;
const MOST_SPARES = 1024;
/** By then a server that has had no ACK has sent again. If it has not, the probe has missed the ACK. */
export const DELIVERY_PATIENCE: Micros = 3 * Time.Second;

/** The running transactions of one source. It bounds them, times them out and reports their progress. */
export class PendingTransactions implements Progress, TableUsage {
  readonly name = 'pending_transactions';
  size = 0;
  capacity = 0;
  evictions = 0;
  readonly refusals = 0;
  private timeout: Micros = 0;
  private begun = 0;
  private readonly waiting = new LinkedList<TrackedTransaction>();
  private readonly postponed = new LinkedList<TrackedTransaction>();
  private readonly responding = new LinkedList<TrackedTransaction>();
  private readonly openEnded = new LinkedList<TrackedTransaction>();
  /** Those that have ended, but whose client has yet to acknowledge the response. */
  private readonly delivering = new LinkedList<TrackedTransaction>();
  /** Of transactions that have been handed over. New ones for each would be a third of all that is allocated. */
  private readonly spareStopwatches: Stopwatch[] = [];
  private readonly spareTrails: PacketTrail[] = [];

  constructor(
    private readonly observer: TransactionObserver,
    config: FlowsConfig,
  ) {
    this.configure(config);
  }

  configure(config: FlowsConfig): void {
    this.capacity = config.max_pending_transactions;
    this.timeout = config.response_timeout;
  }

  begin(session: Session, request: Arrival): TrackedTransaction {
    const transaction = this.create(session, request.firstTime);
    if (this.size >= this.capacity) this.makeRoom();
    this.size++;
    this.waiting.add(transaction);
    transaction.addRequest(request);
    this.observer.began(transaction);
    return transaction;
  }

  /** It is taken back when its transaction is handed over. */
  startStopwatch(request: Arrival): Stopwatch {
    return (this.spareStopwatches.pop() ?? new Stopwatch()).start(request);
  }

  /** Reports what never waits for a response: a failed connection, or a media stream that has ended. */
  report(session: Session, start: Micros, end: Micros, outcome: Outcome, lostPartsPerMillion = -1): void {
    const transaction = this.create(session, start);
    transaction.responseEnd = end;
    transaction.outcome = outcome;
    transaction.lostPartsPerMillion = lostPartsPerMillion | 0;
    this.observer.ended(transaction);
  }

  *running(): Generator<TrackedTransaction> {
    for (const list of [this.postponed, this.waiting, this.responding, this.openEnded]) {
      for (let transaction = list.oldest; transaction; transaction = transaction.newer) yield transaction;
    }
  }

  expire(now: Micros): void {
    const { waiting, postponed, openEnded } = this;
    for (let late = waiting.oldest; late && now - late.requestEnd > this.timeout; late = waiting.oldest) {
      late.owner?.overdue?.(late);
      if (!late.responded && !late.isPostponed) late.end(Outcome.Timeout);
    }
    while (postponed.oldest && now - postponed.oldest.requestEnd > POSTPONED_TIMEOUTS * this.timeout)
      postponed.oldest.end(Outcome.Timeout);
    while (openEnded.oldest && now - openEnded.oldest.responseEnd > QUIET) openEnded.oldest.finish();
    this.expireDeliveries(now);
  }

  postpone(transaction: TrackedTransaction): void {
    this.waiting.remove(transaction);
    transaction.isPostponed = true;
    this.postponed.add(transaction);
  }

  /** Fails the waiting requests that the network has rejected. */
  refuse(isRejected: (session: Session) => boolean): void {
    let request = this.waiting.newest;
    for (let reach = REJECTION_REACH; request && reach > 0; reach--) {
      const { older } = request;
      if (isRejected(request.session)) request.end(Outcome.Refused);
      request = older;
    }
  }

  /** At the end of the capture. */
  finish(now: Micros): void {
    for (const transaction of [...this.running()]) transaction.end(this.outcomeAtEnd(transaction, now));
  }

  requestGrew(transaction: TrackedTransaction): void {
    this.listOf(transaction).renew(transaction);
  }

  responseBegan(transaction: TrackedTransaction, { firstTime: time }: Arrival): void {
    // The sweep runs once a second, and must not decide which side of the timeout a response falls.
    if (transaction.isPostponed || time - transaction.requestEnd > this.timeout)
      return transaction.end(Outcome.Timeout);
    this.waiting.remove(transaction);
    transaction.responded = true;
    transaction.responseStart = time;
    this.listOf(transaction).add(transaction);
    this.observer.responded(transaction);
  }

  responseGrew(transaction: TrackedTransaction): void {
    this.openEnded.renew(transaction);
  }

  leaveOpenEnded(transaction: TrackedTransaction): void {
    if (transaction.responded) this.listOf(transaction).remove(transaction);
    transaction.isOpenEnded = true;
    if (transaction.responded) this.openEnded.add(transaction);
    transaction.owner?.leftOpenEnded?.(transaction);
  }

  retried(transaction: TrackedTransaction): void {
    this.observer.retried(transaction);
  }

  /** Reports the requests that have outwaited any of these timeouts, which ascend. */
  reportOverdue(now: Micros, timeouts: readonly Micros[]): void {
    for (const timeout of timeouts) {
      if (timeout >= this.timeout) return;
      for (let late = this.waiting.oldest; late && now - late.requestEnd > timeout; late = late.newer)
        if (late.missedTimeout < timeout && !late.owner?.mayHaveAnswer) this.observer.overdue(late, timeout);
    }
  }

  ended(transaction: TrackedTransaction): void {
    this.listOf(transaction).remove(transaction);
    transaction.owner?.release(transaction);
    transaction.owner = undefined;
    if (transaction.deliveries) this.delivering.add(transaction);
    else this.handOver(transaction);
  }

  deliveryEnded(transaction: TrackedTransaction): void {
    this.delivering.remove(transaction);
    this.handOver(transaction);
  }

  private handOver(transaction: TrackedTransaction): void {
    const { stopwatch } = transaction;
    this.size--;
    this.observer.ended(transaction);
    transaction.stopwatch = undefined;
    if (this.spareTrails.length < MOST_SPARES) this.spareTrails.push(transaction.trail.clear());
    if (stopwatch && this.spareStopwatches.length < MOST_SPARES) this.spareStopwatches.push(stopwatch);
  }

  private expireDeliveries(now: Micros): void {
    const { delivering } = this;
    for (let late = delivering.oldest; late; late = delivering.oldest) {
      if (now - (late.deliveryCheckedAt ?? late.responseEnd) < DELIVERY_PATIENCE) return;
      if (now - late.responseEnd < this.timeout && late.deliveries!.areUnderWay) {
        late.deliveryCheckedAt = now;
        delivering.renew(late);
      } else late.deliveries!.giveUp(late);
    }
  }

  /** Gives up the oldest, since refusing the new would let a few stuck connections blind the probe. */
  private makeRoom(): void {
    const ended = this.delivering.oldest;
    if (ended) return ended.deliveries!.giveUp(ended);
    let oldest = this.postponed.oldest ?? this.waiting.oldest;
    for (const other of [this.responding.oldest, this.openEnded.oldest]) {
      if (!oldest || (other && other.requestEnd < oldest.requestEnd)) oldest = other;
    }
    this.evictions++;
    oldest?.abandon();
  }

  private create(session: Session, start: Micros): TrackedTransaction {
    const transaction = new TrackedTransaction(
      this,
      session,
      this.spareTrails.pop() ?? new PacketTrail(),
      start,
    );
    transaction.serial = ++this.begun;
    return transaction;
  }

  private listOf({
    responded,
    isOpenEnded,
    isPostponed,
  }: TrackedTransaction): LinkedList<TrackedTransaction> {
    if (responded) return isOpenEnded ? this.openEnded : this.responding;
    return isPostponed ? this.postponed : this.waiting;
  }

  private outcomeAtEnd({ responded, isOpenEnded, requestEnd }: TrackedTransaction, now: Micros): Outcome {
    if (responded) return isOpenEnded ? Outcome.Success : Outcome.Unfinished;
    return now - requestEnd > this.timeout ? Outcome.Timeout : Outcome.Unfinished;
  }
}
