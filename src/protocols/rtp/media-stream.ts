import { Outcome } from '../../records/outcome';
import { type Micros, Time } from '../../util/time';
import type { ProtocolContext } from '../framework/context';
import type { Session } from '../framework/session';
import type { Reception } from './reception';

/** A longer stream is reported as several transactions. */
const LONGEST_TRANSACTION: Micros = 1 * Time.Minute;
const MILLION = 1_000_000;

/** Reports one sender's packets to the tables. */
export class MediaStream {
  private reportedPackets = 0;
  private reportedLost = 0;
  private lostAtLastReport = 0;
  // Where the current transaction began.
  private start: Micros;
  private packetsBefore = 0;
  private lostBefore = 0;

  constructor(
    private readonly context: ProtocolContext,
    private readonly session: Session,
    readonly side: number,
    readonly ssrc: number,
    readonly reception: Reception,
  ) {
    this.start = reception.firstTime;
  }

  /** A missing packet counts as lost only when the stream has moved on or paused, for two reports running. */
  report(): void {
    const { lastTime, received, lostLately } = this.reception;
    const lost = this.reception.lost - (received > this.reportedPackets ? lostLately : 0);
    this.reportMedia(Math.min(lost, this.lostAtLastReport));
    this.lostAtLastReport = lost;
    if (lastTime - this.start >= LONGEST_TRANSACTION) this.endTransaction();
  }

  end(): void {
    this.reportMedia(this.reception.lost);
    this.endTransaction();
  }

  private reportMedia(lost: number): void {
    const { received, jitter } = this.reception;
    const packets = received - this.reportedPackets;
    const lostPackets = Math.max(0, lost - this.reportedLost);
    if (packets + lostPackets === 0) return;
    this.reportedPackets = received;
    this.reportedLost += lostPackets;
    this.context.events.event('media', { session: this.session, packets, lostPackets, jitter });
  }

  private endTransaction(): void {
    const { lastTime } = this.reception;
    const lost = this.reportedLost - this.lostBefore;
    const expected = this.reportedPackets - this.packetsBefore + lost;
    if (expected === 0) return;
    const share = Math.round((lost * MILLION) / expected);
    this.context.transactions.report(this.session, this.start, lastTime, Outcome.Success, share);
    this.start = lastTime;
    this.packetsBefore = this.reportedPackets;
    this.lostBefore = this.reportedLost;
  }
}
