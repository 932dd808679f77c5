import type { Arrival } from '../../flows/listener';
import type { Micros } from '../../util/time';
import { BRIEF_PAUSE } from '../framework/stopwatch';
import { Doubt, type Transaction } from '../framework/transaction';
import { Probation } from './probation';
import { Turn } from './thresholds';

/**
 * Weighs whether the turns of a connection that cannot be read are requests and responses. A late body
 * and an idle WebSocket look alike, so a pause counts against its sender only when the rest fits.
 */
export class TurnTaking {
  /** While it lasts, the pairing of each turn is in doubt. */
  private readonly probation = new Probation();
  // Of the message that is being sent.
  private pauses = 0;
  private longestPause: Micros = 0;
  private octetsAfterPause = 0;

  /** Whether the message that is being sent has paused too often to be one message. */
  get isStream(): boolean {
    return this.pauses > Turn.MostPauses;
  }

  /** Someone has spoken on a timer of their own. */
  outOfTurn(): void {
    this.probation.begin();
  }

  beginRequest(turn: Transaction): void {
    this.beginMessage();
    turn.doubt(Doubt.RequestPauses | Doubt.ResponsePauses);
    if (this.probation.isOn) turn.doubt(Doubt.Pairing);
    this.probation.serveTurn();
  }

  /** Call it before the turn gets these bytes. */
  request(turn: Transaction, arrival: Arrival): void {
    this.continueMessage(arrival.firstTime - turn.requestEnd, arrival.octets);
  }

  /** Call it before the turn gets these bytes. */
  response(turn: Transaction, arrival: Arrival): void {
    if (turn.responded) return this.continueMessage(arrival.firstTime - turn.responseEnd, arrival.octets);
    if (this.isLateBody()) turn.clearDoubt(Doubt.RequestPauses);
    if (this.isOutOfTurn()) {
      turn.doubt(Doubt.Pairing);
      this.outOfTurn();
    }
    this.beginMessage();
  }

  /** The client asks again or closes at `time`. The turn may have ended long before. */
  endResponse(turn: Transaction, time: Micros): void {
    if (this.isLateBody() && time - turn.responseEnd < Turn.Sequel) turn.clearDoubt(Doubt.ResponsePauses);
    if (this.isOutOfTurn()) this.outOfTurn();
    this.beginMessage();
  }

  private beginMessage(): void {
    this.pauses = this.longestPause = this.octetsAfterPause = 0;
  }

  private continueMessage(pause: Micros, octets: number): void {
    if (pause >= BRIEF_PAUSE) {
      this.pauses++;
      this.longestPause = Math.max(this.longestPause, pause);
      if (pause === this.longestPause) this.octetsAfterPause = 0;
    }
    this.octetsAfterPause += octets;
  }

  private isLateBody(): boolean {
    return this.pauses > 0 && !this.isStream && this.octetsAfterPause >= Turn.SmallestBody;
  }

  private isOutOfTurn(): boolean {
    return this.longestPause >= Turn.LongPause && this.octetsAfterPause < Turn.SmallestBody;
  }
}
