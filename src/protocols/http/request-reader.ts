import type { Micros } from '../../common/time';
import type { Chunk } from '../../flows/listener';
import { Match, matchPrefix, skipBlanks, startsWithAnyCase } from '../core/ascii';
import { MessageReader, State } from './message-reader';
import { hostNameOf, MAX_HOST_LENGTH, MAX_TARGET_LENGTH, traceIdOf } from './semantics';
import { matchRequestLine, methodEnd, methodOf, targetEnd } from './start-lines';

export class RequestReader extends MessageReader {
  /** The last Host header as it was sent. Most requests repeat it, and then cost no new string. */
  private host = '';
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

  protected begin(): void {
    const { bytes, start, end } = this.line;
    const space = methodEnd(bytes, start, end);
    const target = space + 1;
    if (this.mayHaveMissedRequest) this.missed(true, this.start.time);
    const transaction = (this.transaction = this.connection.begin(this.start));
    transaction.operation = methodOf(bytes, start, space);
    transaction.target = bytes.toString(
      'latin1',
      target,
      targetEnd(bytes, target, Math.min(end, target + MAX_TARGET_LENGTH)),
    );
    this.connection.queue.push(transaction);
  }

  protected header(): void {
    const { bytes, start, end } = this.line;
    const initial = bytes[start] | 0x20;
    if (initial === 0x68 && startsWithAnyCase(bytes, start, end, 'host:')) {
      const value = skipBlanks(bytes, start + 'host:'.length, end);
      this.setHost(bytes, value, Math.min(end, value + MAX_HOST_LENGTH));
    } else if (initial === 0x74 && this.transaction && startsWithAnyCase(bytes, start, end, 'traceparent:')) {
      const value = skipBlanks(bytes, start + 'traceparent:'.length, end);
      this.transaction.traceId = traceIdOf(bytes.toString('latin1', value, end));
    }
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

  private setHost(bytes: Buffer, start: number, end: number): void {
    const { session } = this.connection;
    if (this.host.length !== end - start || matchPrefix(bytes, start, end, this.host) !== Match.Yes) {
      this.host = bytes.toString('latin1', start, end);
      session.hostName = hostNameOf(this.host);
    }
    if (this.transaction) this.transaction.hostName = session.hostName;
  }
}
