import type { DiagnosisConfig } from '../config/sections/diagnosis';
import type { ClassRule } from '../config/sections/response-time/rtm';
import { totalOf, Wait } from '../flows/waits';
import type { TransactionObserver } from '../protocols/framework/observer';
import { Doubt, Requested, type Transaction } from '../protocols/framework/transaction';
import { networkTime, Part, serverTime } from '../records/account';
import { Outcome } from '../records/outcome';
import { isPing, NO_ROUND_TRIP } from '../records/session';
import type { RtmDelays } from '../records/transaction';
import type { RecordWriter } from '../records/writer';
import type { Clock } from '../util/clock';
import type { Micros } from '../util/time';
import { drawUpDatagrams } from './datagram-account';
import { Dependencies } from './dependencies';
import { Draft } from './draft';
import { HANG, HungServers } from './hung-servers';
import { slowAfterOf } from './limits';
import { RecentRoundTrips } from './recent-round-trips';
import { outcomeOf, requestedWait } from './requested-waits';
import { slownessOf } from './slowness';
import { drawUpTcp } from './tcp-account';

export interface JudgeSettings {
  readonly diagnosis: DiagnosisConfig;
  readonly classes: readonly ClassRule[];
  /** For a transaction whose class has no threshold of its own. */
  readonly slowAfter: Micros;
}

/** Judges each transaction once, and passes the record on. */
export class Judge implements TransactionObserver {
  private readonly dependencies = new Dependencies();
  private readonly hungServers = new HungServers();
  private readonly roundTrips: RecentRoundTrips;

  constructor(
    private readonly sink: Pick<RecordWriter, 'responded' | 'retried' | 'overdue' | 'ended'>,
    public settings: JudgeSettings,
    clock: Clock,
  ) {
    this.roundTrips = new RecentRoundTrips(clock);
  }

  began({ session }: Transaction): void {
    this.dependencies.noteRequest(session);
  }

  responded(transaction: Transaction): void {
    transaction.dependency = this.dependencies.claim(transaction);
    // Now, as its caller may answer before the end of this response is known.
    this.noteCall(transaction, transaction.responseStart);
    this.sink.responded(transaction);
  }

  retried(transaction: Transaction): void {
    this.sink.retried(transaction);
  }

  overdue(transaction: Transaction, timeout: Micros): void {
    const requested = requestedWait(transaction, this.settings.diagnosis.requested_waits);
    if (requested !== Requested.Nothing || transaction.doubts & Doubt.Pairing) return;
    transaction.missedTimeout = timeout;
    this.sink.overdue(transaction);
  }

  ended(transaction: Transaction): void {
    const requested = requestedWait(transaction, this.settings.diagnosis.requested_waits);
    transaction.outcome = outcomeOf(transaction, requested);
    if (!transaction.isComplete) return this.sink.ended(transaction);

    const { stopwatch, setUp, dependency } = transaction;
    const slowAfter = slowAfterOf(transaction, this.settings.classes, this.settings.slowAfter);
    const draft = new Draft();
    if (stopwatch) drawUpTcp(draft, transaction, stopwatch, requested, slowAfter);
    else drawUpDatagrams(draft, transaction, requested, this.roundTrips);
    const isPaired = (transaction.doubts & Doubt.Pairing) === 0;
    if (!isPaired) draft.doubt(Part.Processing, Infinity);
    if (dependency) draft.move(Part.Processing, Part.Dependency, dependency.wait);
    const rtm = stopwatch && rtmDelaysOf(draft, transaction);
    this.hungServers.note(transaction, draft.parts[Part.Processing] + draft.parts[Part.Dependency]);
    if (setUp) draft.addSetUp(setUp, stopwatch ? 1 : 0);
    if (
      setUp &&
      setUp[Wait.Loss] >= HANG &&
      this.hungServers.wasHung(transaction.session, startOf(transaction))
    )
      draft.move(Part.Loss, Part.Processing, setUp[Wait.Loss]);

    const canBeSlow = transaction.outcome === Outcome.Success && requested === Requested.Nothing && isPaired;
    const slowness = canBeSlow
      ? slownessOf(draft, transaction, { slowAfter, floorRate: this.settings.diagnosis.floor_rate })
      : undefined;
    this.learnFrom(transaction);
    this.sink.ended(transaction, { account: draft.parts, rtm, slowness });
  }

  private noteCall(transaction: Transaction, end: Micros): void {
    const isAwaited =
      requestedWait(transaction, this.settings.diagnosis.requested_waits) === Requested.Nothing;
    if (!isAwaited || transaction.doubts & Doubt.Pairing || isPing(transaction)) return;
    this.dependencies.noteCall(transaction.session, startOf(transaction), end);
  }

  private learnFrom(transaction: Transaction): void {
    const { session, responseStart, responseEnd, responseTime } = transaction;
    // A response that took longer to finish than to begin kept its caller waiting for all of it.
    if (!transaction.openEnded && responseEnd - responseStart > responseTime)
      this.noteCall(transaction, responseEnd);
    if (isPing(transaction)) this.roundTrips.note(session.server, responseTime);
    if (!transaction.setUp) return;
    this.roundTrips.note(session.server, session.serverRoundTrip);
    this.roundTrips.note(session.client, session.clientRoundTrip);
  }
}

function startOf({ requestStart, setUp }: Transaction): Micros {
  return setUp ? requestStart - totalOf(setUp) : requestStart;
}

function rtmDelaysOf({ parts, roundTrip }: Draft, { session }: Transaction): RtmDelays | undefined {
  if (session.clientRoundTrip === NO_ROUND_TRIP || session.serverRoundTrip === NO_ROUND_TRIP)
    return undefined;
  return { network: networkTime(parts), server: serverTime(parts), roundTrip };
}
