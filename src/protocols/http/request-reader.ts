import type { Micros } from '../../common/time';
import type { Arrival, Chunk } from '../../flows/listener';
import { latin1, type Match } from '../core/ascii';
import { HOST, TRACEPARENT } from './headers';
import { hostNameIn } from './host-names';
import { MessageReader, State } from './message-reader';
import { MAX_TARGET_LENGTH, traceIdOf } from './semantics';
import { matchRequestLine, methodEnd, methodOf, targetEnd } from './start-lines';

export class RequestReader extends MessageReader {
  /** Bytes of this turn were not understood, so a request that follows may be pipelined behind another. */
  private mayHaveMissedRequest = false;

  override data(chunk: Chunk, startsTurn: boolean): void {
    if (startsTurn) this.mayHaveMissedRequest = false;
    super.data(chunk, startsTurn);
  }

  /** The end of a request is where its response time starts, so one whose end is lost is given up. */
  override gap(length: number, time: Micros): void {
    const { transaction } = this;
    if (transaction && !transaction.responded && this.endsWithin(length)) transaction.abandon();
    super.gap(length, time);
  }

  protected matchStartLine(bytes: Buffer, start: number, end: number): Match {
    return matchRequestLine(bytes, start, end);
  }

  protected begin(bytes: Buffer, start: number, end: number, arrival: Arrival): void {
    const space = methodEnd(bytes, start, end);
    const target = space + 1;
    if (this.mayHaveMissedRequest) this.missed(true, arrival.time);
    const transaction = (this.transaction = this.connection.begin(arrival));
    transaction.operation = methodOf(bytes, start, space);
    transaction.target = latin1(
      bytes,
      target,
      targetEnd(bytes, target, Math.min(end, target + MAX_TARGET_LENGTH)),
    );
    this.connection.queue.push(transaction);
  }

  protected header(bytes: Buffer, start: number, end: number): void {
    const { transaction } = this;
    if (!transaction) return;
    const host = HOST.valueIn(bytes, start, end);
    if (host >= 0) {
      transaction.hostName = this.connection.session.hostName = hostNameIn(bytes, host, end);
      return;
    }
    const trace = TRACEPARENT.valueIn(bytes, start, end);
    if (trace >= 0) transaction.traceId = traceIdOf(latin1(bytes, trace, end));
  }

  protected mayHaveBody(): boolean {
    return true;
  }

  /** RFC 9110 §10.1.1: a client that gets a final response in place of 100 need not send the body. */
  protected bodyIsInDoubt(): boolean {
    return this.transaction?.responded === true;
  }

  protected undeclaredBody(): State.Start {
    return State.Start;
  }

  protected count(chunk: Chunk): void {
    this.transaction?.addRequest(chunk);
  }

  protected complete(): void {}

  protected missed(surely: boolean, time: Micros): void {
    this.mayHaveMissedRequest = !surely;
    if (surely) this.connection.queue.requestLost(time);
  }
}
