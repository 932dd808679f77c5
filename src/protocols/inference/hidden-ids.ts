import { Doubt, type Transaction } from '../framework/transaction';
import { type Exchanges, IN_ORDER } from '../messages';
import { Pairing } from './thresholds';

/**
 * Pairs in order the messages whose ids cannot be read. A surplus response only makes a time too short,
 * but one request that is never answered would make every later time too long. So a request that the
 * server may hold or ignore is given up as soon as the client asks again.
 */
export class HiddenIds {
  /** The ids that it makes up count down from here, clear of any protocol's own. */
  private oldest = IN_ORDER - 1;
  private next = IN_ORDER - 1;
  private mayBeHeld: Transaction | undefined = undefined;
  private lastWasLate = false;

  request(exchanges: Exchanges, operation: string, mayBeHeld: boolean): Transaction | undefined {
    this.giveUpHeld();
    const request = exchanges.request(this.next--, operation);
    this.mayBeHeld = mayBeHeld ? request : undefined;
    if (this.mayBeHeld) this.mayBeHeld.doubt(Doubt.Pairing);
    return request;
  }

  /** Call it when bytes are lost, as the client may have asked again in them. */
  giveUpHeld(): void {
    if (!this.mayBeHeld?.responded) this.mayBeHeld?.abandon();
  }

  /** Answers the oldest request. With none waiting, the message is one that nobody asked for. */
  response(exchanges: Exchanges): Transaction | undefined {
    while (this.oldest > this.next && !exchanges.find(this.oldest)) this.oldest--;
    const answered = this.oldest > this.next ? exchanges.response(this.oldest--, '') : undefined;
    if (!answered) return undefined;
    const isLate = answered.responseTime >= Pairing.LateAnswer;
    if (answered === this.mayBeHeld && (!isLate || this.lastWasLate)) answered.clearDoubt(Doubt.Pairing);
    this.lastWasLate = isLate;
    return answered;
  }
}
