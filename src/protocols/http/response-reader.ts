import type { Arrival, Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import { startsWithAnyCase, type Match, type Text } from '../framework/ascii';
import { Requested } from '../../records/timing';
import { CONTENT_TYPE, type HeaderName } from './headers';
import { MessageReader, State } from './message-reader';
import { isServerError, statusClass, STREAM_TYPES } from './semantics';
import { matchStatusLine, statusCodeOf } from './start-lines';

const enum Status {
  SwitchingProtocols = 101,
  Ok = 200,
  NoContent = 204,
  FirstRedirect = 300,
  NotModified = 304,
}

export class ResponseReader extends MessageReader {
  private code = 0;
  private method = '';

  /** The response began in time, but its span is unknown if its last packet is lost. */
  override gap(length: number, time: Micros): void {
    if (this.endsWithin(length) && !isServerError(this.code)) this.transaction?.abandon();
    super.gap(length, time);
  }

  protected matchStartLine(text: Text, start: number, end: number): Match {
    return matchStatusLine(text, start, end);
  }

  protected begin(text: Text, start: number, _end: number, arrival: Arrival): void {
    const code = (this.code = statusCodeOf(text, start));
    if (code < Status.Ok && code !== Status.SwitchingProtocols) return; // Interim.
    const transaction = (this.transaction = this.connection.answer(arrival.time));
    this.method = transaction ? transaction.operation : '';
    if (!transaction?.running) return;
    transaction.statusCode = code;
    transaction.status = statusClass(code);
    transaction.addResponse(arrival);
  }

  protected header(name: HeaderName, { bytes }: Text, start: number, end: number): void {
    if (name !== CONTENT_TYPE || !this.transaction) return;
    for (const type of STREAM_TYPES)
      if (startsWithAnyCase(bytes, start, end, type)) this.transaction.requested ||= Requested.Stream;
  }

  protected mayHaveBody(): boolean {
    const { code } = this;
    if (code < Status.Ok || code === Status.NoContent || code === Status.NotModified) return false;
    return this.method !== 'HEAD' && !this.opensTunnel();
  }

  /** A request that was not seen may have been HEAD. */
  protected bodyIsInDoubt(): boolean {
    return this.method === '';
  }

  protected undeclaredBody(): State.UntilClose {
    return State.UntilClose;
  }

  protected count(chunk: Chunk): void {
    this.transaction?.addResponse(chunk);
  }

  protected complete(): void {
    this.transaction?.finish(isServerError(this.code));
    if (this.code !== Status.SwitchingProtocols && !this.opensTunnel()) return;
    this.state = State.Retired;
    this.connection.abandonAll();
    this.connection.upgrade();
  }

  protected missed(surely: boolean, time: Micros): void {
    this.connection.queue.responsesLost(surely ? 1 : 0, time);
  }

  private opensTunnel(): boolean {
    return this.method === 'CONNECT' && this.code >= Status.Ok && this.code < Status.FirstRedirect;
  }
}
