import type { Arrival, Chunk } from '../../flows/listener';
import { MAX_TARGET_LENGTH } from '../../records/parsed-fields';
import type { Micros } from '../../util/time';
import { latin1, type Match, type Text } from '../framework/ascii';
import { Requested } from '../../records/timing';
import { type HeaderName, HOST, PREFER, TRACEPARENT } from './headers';
import { hostNameIn } from './host-names';
import { MessageReader, State } from './message-reader';
import { asksToWait, isToProxy, OTHER_METHOD, takeTraceParent } from './semantics';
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

  protected matchStartLine(text: Text, start: number, end: number): Match {
    return matchRequestLine(text, start, end);
  }

  protected begin(text: Text, start: number, end: number, arrival: Arrival): void {
    const { bytes } = text;
    const method = methodOf(text, start, end);
    const target = (method === OTHER_METHOD ? methodEnd(bytes, start, end) : start + method.length) + 1;
    if (this.mayHaveMissedRequest) this.missed(true, arrival.time);
    const transaction = (this.transaction = this.connection.begin(arrival));
    transaction.operation = method;
    transaction.target = latin1(
      bytes,
      target,
      targetEnd(text, target, Math.min(end, target + MAX_TARGET_LENGTH)),
    );
    transaction.isToProxy = isToProxy(transaction);
    this.connection.queue.push(transaction);
  }

  protected header(name: HeaderName, text: Text, start: number, end: number): void {
    const { transaction } = this;
    // The host and the trace id are shown, which decrypted text must not be.
    if (transaction === undefined || (this.connection.session.isDecrypted && name !== PREFER)) return;
    if (name === HOST) transaction.hostName = this.connection.session.hostName = hostNameIn(text, start, end);
    else if (name === TRACEPARENT) takeTraceParent(transaction, latin1(text.bytes, start, end));
    else if (name === PREFER && asksToWait(latin1(text.bytes, start, end)))
      transaction.requested = Requested.LongPoll;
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
