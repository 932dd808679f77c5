import type { Chunk } from '../../flows/listener';
import { Part } from '../../records/account';
import type { Micros } from '../../util/time';
import type { PendingTransactions } from '../framework/pending-transactions';
import type { Session } from '../framework/session';
import { BRIEF_PAUSE } from '../framework/stopwatch';
import { Doubt, type Transaction } from '../framework/transaction';
import { HeldArrival } from '../parsing/held-arrival';
import { Turn } from './thresholds';

/** One for all connections, as each needs it only while it begins a turn. */
const request = new HeldArrival();

/**
 * Measures QUIC by its turns. Not all data is a request, so a turn exists only once the server answers,
 * and none ever fails.
 */
export class QuicTurns {
  private current: Transaction | undefined = undefined;
  // The request that waits for its answer. It has no octets while there is none.
  private octets = 0;
  private startedAt: Micros = 0;
  private endedAt: Micros = 0;
  private retriedAt: Micros | undefined = undefined;
  private acknowledgedAt: Micros | undefined = undefined;

  constructor(
    private readonly transactions: PendingTransactions,
    private readonly session: Session,
    private setUp: Micros[] | undefined,
  ) {}

  /** Takes a datagram with a short header. Without `hasData` it is too short to do more than acknowledge. */
  take(chunk: Chunk, hasData: boolean): void {
    if (chunk.fromClient) {
      if (hasData) this.clientData(chunk);
    } else if (this.octets === 0 || !this.hasReachedServer(chunk.time)) {
      if (hasData) this.current?.addResponse(chunk);
    } else {
      this.acknowledgedAt ??= chunk.time;
      if (hasData) this.beginTurn(chunk);
    }
  }

  /** What the handshake took beyond this round trip may have been the server's work or a queue. */
  limitServerRoundTrip(sample: Micros): void {
    const { session, setUp } = this;
    const excess = session.serverRoundTrip - sample;
    if (excess <= 0) return;
    session.serverRoundTrip = sample;
    if (!setUp) return;
    setUp[Part.Path] -= excess;
    setUp[Part.Unknown] += excess;
  }

  close(): void {
    this.current?.finish();
  }

  /** The handshake may overrate the round trip, so half of it will do. */
  private hasReachedServer(now: Micros): boolean {
    return now - this.startedAt >= this.session.serverRoundTrip / 2;
  }

  private clientData({ time, octets }: Chunk): void {
    const pause = time - this.endedAt;
    const followsPause = pause > this.session.serverRoundTrip + BRIEF_PAUSE;
    // What was acknowledged but not answered was no request. What was not even acknowledged is being sent again.
    if (
      this.octets === 0 ||
      (followsPause && this.acknowledgedAt !== undefined) ||
      pause > Turn.LongestDoubt
    ) {
      this.octets = 0;
      this.startedAt = this.endedAt = time;
      this.retriedAt = undefined;
    } else if (followsPause) this.retriedAt = time;
    else this.endedAt = time;
    this.octets += octets;
    this.acknowledgedAt = undefined;
  }

  private beginTurn(response: Chunk): void {
    request.firstTime = this.startedAt;
    request.time = this.endedAt;
    request.octets = this.octets;
    this.octets = 0;
    if (response.time - this.endedAt > Turn.LongestDoubt) return;
    this.close();
    const turn = (this.current = this.transactions.begin(this.session, request));
    turn.setUp = this.setUp;
    turn.retriedAt = this.retriedAt;
    turn.acknowledgedAt = this.acknowledgedAt;
    turn.doubt(Doubt.RequestPauses | Doubt.ResponsePauses);
    this.setUp = undefined;
    turn.leaveOpenEnded();
    turn.addResponse(response);
  }
}
