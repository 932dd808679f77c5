import type { Arrival } from '../../flows/listener';
import { type Micros, Time } from '../../util/time';
import { BRIEF_PAUSE } from '../framework/stopwatch';
import { Doubt, type Transaction } from '../framework/transaction';

/** Longer than the first retransmission of a segment that the probe did not see. */
export const LONG_PAUSE: Micros = 500 * Time.Millisecond;
/** So many turns in good order outweigh one that was not. */
export const ORDERLY_TURNS = 8;

const enum Limit {
  /** Octets of frames. Less than this after a pause is more like a heartbeat or an event than a body. */
  Body = 400,
  /** A message that pauses more often is a stream. */
  Pauses = 2,
  /** A client that waited for the end of a response goes on within this time. */
  Sequel = 1 * Time.Second,
}

/**
 * Weighs whether the turns of a connection that cannot be read are requests and responses. A late body
 * and an idle WebSocket look alike, so a pause counts against its sender only when the rest fits.
 */
export class TurnTaking {
  private doubtedTurns = 0;
  // Of the message that is being sent.
  private pauses = 0;
  private longestPause: Micros = 0;
  private octetsAfterPause = 0;

  /** Whether the message that is being sent has paused too often to be one message. */
  get isStream(): boolean {
    return this.pauses > Limit.Pauses;
  }

  /** Someone has spoken on a timer of their own. */
  outOfTurn(): void {
    this.doubtedTurns = ORDERLY_TURNS;
  }

  beginRequest(turn: Transaction): void {
    this.beginMessage();
    turn.doubts |= Doubt.RequestPauses | Doubt.ResponsePauses;
    if (this.doubtedTurns === 0) return;
    this.doubtedTurns--;
    turn.doubts |= Doubt.Pairing;
  }

  /** Call it before the turn gets these bytes. */
  request(turn: Transaction, arrival: Arrival): void {
    this.continueMessage(arrival.firstTime - turn.requestEnd, arrival.octets);
  }

  /** Call it before the turn gets these bytes. */
  response(turn: Transaction, arrival: Arrival): void {
    if (turn.responded) return this.continueMessage(arrival.firstTime - turn.responseEnd, arrival.octets);
    if (this.isLateBody()) turn.doubts &= ~Doubt.RequestPauses;
    if (this.isOutOfTurn()) {
      turn.doubts |= Doubt.Pairing;
      this.outOfTurn();
    }
    this.beginMessage();
  }

  /** The client asks again or closes at `time`. The turn may have ended long before. */
  endResponse(turn: Transaction, time: Micros): void {
    if (this.isLateBody() && time - turn.responseEnd < Limit.Sequel) turn.doubts &= ~Doubt.ResponsePauses;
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
    return this.pauses > 0 && !this.isStream && this.octetsAfterPause >= Limit.Body;
  }

  private isOutOfTurn(): boolean {
    return this.longestPause >= LONG_PAUSE && this.octetsAfterPause < Limit.Body;
  }
}
