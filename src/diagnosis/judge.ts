import type { Config } from '../config/schema';
import { addAccount, moveTime, networkTime, Part, serverTime, totalOf } from '../records/account';
import { isPing, NO_ROUND_TRIP, type SessionFacts } from '../records/session';
import { Requested, roundTripOf, type Timing } from '../records/timing';
import {
  type DecodedTransaction,
  type Response,
  Result,
  type RtmDelays,
  type TransactionFacts,
} from '../records/transaction';
import type { Clock } from '../util/clock';
import { Outcome } from '../records/outcome';
import { buildDatagramAccount } from './datagram-account';
import { Dependencies, type Dependency } from './dependencies';
import { HANG, HungServers } from './hung-servers';
import { slowAfterOf } from './limits';
import { RecentRoundTrips } from './recent-round-trips';
import { slownessOf } from './slowness';

/** Judges each transaction of a source once, in the order of time, whichever meter it comes from. */
export class Judge {
  private readonly dependencies = new Dependencies();
  private readonly hungServers = new HungServers();
  private readonly roundTrips: RecentRoundTrips;
  /** It is reused. */
  private readonly rtm = { roundTrip: 0.5, network: 0.5, server: 0.5 };

  constructor(
    private readonly probe: { readonly config: Config },
    /** Says what counts as a failure, which managers may set. */
    private readonly failures: { resultOf(transaction: TransactionFacts): Result },
    clock: Clock,
  ) {
    this.roundTrips = new RecentRoundTrips(clock);
  }

  firstRequest(session: SessionFacts): void {
    this.dependencies.noteRequest(session);
  }

  /** Returns what the server waited for before it began to answer. Keep it until the transaction has ended. */
  responded(response: Response): Dependency | undefined {
    const dependency = this.dependencies.claim(response);
    // Now, as its caller may answer before the end of this response is known.
    if (response.isAwaited && !isPing(response))
      this.dependencies.noteCall(response.session, response.startedAt, response.responseStart);
    return dependency;
  }

  /** Fills in the verdict. Only a transaction that ran to the end of its response has a `timing`. */
  ended(record: DecodedTransaction, timing: Timing | undefined, dependency: Dependency | undefined): void {
    record.result = this.failures.resultOf(record);
    if (!timing) return;
    const { rtm, overview, diagnosis } = this.probe.config;
    const { account, setUp, requested, isPaired } = timing;
    const slowAfter = slowAfterOf(record, rtm.classes, overview.slow_after);
    const isAwaited = requested === Requested.Nothing && isPaired;
    this.learnFrom(record, timing, isAwaited);

    if (!timing.isOverTcp) buildDatagramAccount(timing, record, this.roundTrips);
    // A stream counts up to its first byte, if that comes at once.
    if (
      requested === Requested.LongPoll ||
      (requested === Requested.Stream && account[Part.Processing] > slowAfter)
    )
      moveTime(account, Part.Processing, Part.Requested);
    if (!isPaired) moveTime(account, Part.Processing, Part.Unknown);
    if (dependency) moveTime(account, Part.Processing, Part.Dependency, dependency.wait);
    record.rtm = this.rtmDelaysOf(timing);
    this.hungServers.note(record, timing);

    if (setUp) addAccount(account, setUp);
    if (setUp && setUp[Part.Loss] >= HANG && this.hungServers.wasHung(record.session, timing.startedAt))
      moveTime(account, Part.Loss, Part.Processing, setUp[Part.Loss]);
    record.account = account;
    const canBeSlow = isAwaited && record.outcome === Outcome.Success && record.result === Result.Success;
    if (canBeSlow && totalOf(account) > slowAfter)
      record.slowness = slownessOf(record, timing, dependency, {
        slowAfter,
        floorRate: diagnosis.floor_rate,
      });
  }

  private rtmDelaysOf(timing: Timing): RtmDelays | undefined {
    const { isOverTcp, account, clientRoundTrip, serverRoundTrip } = timing;
    if (!isOverTcp || clientRoundTrip === NO_ROUND_TRIP || serverRoundTrip === NO_ROUND_TRIP)
      return undefined;
    this.rtm.roundTrip = roundTripOf(timing);
    this.rtm.network = networkTime(account);
    this.rtm.server = serverTime(account);
    return this.rtm;
  }

  private learnFrom(record: TransactionFacts, timing: Timing, isAwaited: boolean): void {
    const { session, responseTime } = record;
    if (isPing(record)) return this.roundTrips.note(session.server, responseTime);
    // A response that took longer to finish than to begin kept its caller waiting for all of it.
    if (isAwaited && !timing.isOpenEnded && timing.responseEnd - timing.responseStart > responseTime)
      this.dependencies.noteCall(session, timing.startedAt, timing.responseEnd);
    if (!timing.setUp) return;
    this.roundTrips.note(session.server, timing.serverRoundTrip);
    this.roundTrips.note(session.client, timing.clientRoundTrip);
  }
}
