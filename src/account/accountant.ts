import type { RequestedWaitRule } from '../config/sections/diagnosis';
import { IpProtocol } from '../decode/numbers';
import type { TransactionObserver } from '../protocols/framework/observer';
import type { TrackedTransaction } from '../protocols/framework/tracked-transaction';
import { Doubt } from '../protocols/framework/transaction';
import { noAccount } from '../records/account';
import { Outcome } from '../records/outcome';
import { Requested, Timing } from '../records/timing';
import type { RecordWriter } from '../records/writer';
import type { Clock } from '../util/clock';
import type { Micros } from '../util/time';
import { outcomeOf, requestedWait } from './requested-waits';
import { buildSetUpAccount, buildTcpAccount } from './tcp-account';

const NO_ACCOUNT = noAccount();

/** Writes each transaction's records, with where its time went as far as its own connection shows. */
export class Accountant implements TransactionObserver {
  requestedWaits: readonly RequestedWaitRule[] = [];
  /** It is reused, and valid only until it has been written. */
  private readonly timing = new Timing();

  constructor(
    private readonly writer: RecordWriter,
    private readonly clock: Clock,
  ) {}

  began({ session }: TrackedTransaction): void {
    if (session.hasHadRequest) return;
    session.hasHadRequest = true;
    this.writer.firstRequest(session);
  }

  responded(transaction: TrackedTransaction): void {
    transaction.isAwaited = this.isAwaited(transaction);
    this.writer.responded(transaction);
  }

  retried(transaction: TrackedTransaction): void {
    this.writer.retried(transaction);
  }

  overdue(transaction: TrackedTransaction, timeout: Micros): void {
    if (!this.isAwaited(transaction)) return;
    transaction.missedTimeout = timeout;
    this.writer.overdue(transaction);
  }

  ended(transaction: TrackedTransaction): void {
    const requested = requestedWait(transaction, this.requestedWaits);
    transaction.outcome = outcomeOf(transaction, requested);
    this.dateTrail(transaction);
    const timing = transaction.isComplete ? this.timingOf(transaction, requested) : undefined;
    this.writer.ended(transaction, transaction.trail, timing);
  }

  private isAwaited(transaction: TrackedTransaction): boolean {
    return (
      !(transaction.doubts & Doubt.Pairing) &&
      requestedWait(transaction, this.requestedWaits) === Requested.Nothing
    );
  }

  private dateTrail({ trail, session, outcome, requestStart, span, retriedAt }: TrackedTransaction): void {
    const { clock } = this;
    // Acknowledgements, resets and ICMP errors come after the last packet of the messages.
    const goesOn = session.ipProtocol === IpProtocol.Tcp || outcome === Outcome.Refused;
    trail.start = clock.wallTime(trail.openedAt ?? requestStart);
    trail.end = clock.wallTime(goesOn ? clock.now : Math.max(requestStart + span, retriedAt ?? requestStart));
  }

  private timingOf(transaction: TrackedTransaction, requested: Requested): Timing {
    const { timing } = this;
    const { session, stopwatch, setUp } = transaction;
    timing.account = NO_ACCOUNT;
    timing.setUp = setUp;
    timing.isOverTcp = stopwatch !== undefined;
    timing.requested = requested;
    timing.isPaired = !(transaction.doubts & Doubt.Pairing);
    timing.isOpenEnded = transaction.isOpenEnded;
    timing.startedAt = transaction.startedAt;
    timing.responseStart = transaction.responseStart;
    timing.responseEnd = transaction.responseEnd;
    timing.retriedAt = transaction.retriedAt;
    timing.acknowledgedAt = transaction.acknowledgedAt;
    timing.clientRoundTrip = session.clientRoundTrip;
    timing.serverRoundTrip = session.serverRoundTrip;
    timing.mayBeIdle = timing.unmeasuredPath = timing.extraRoundTrips = timing.briefPauses = 0;
    timing.segments = timing.resentSegments = 0;
    if (stopwatch) buildTcpAccount(timing, transaction, stopwatch);
    if (setUp) buildSetUpAccount(timing, setUp);
    return timing;
  }
}
