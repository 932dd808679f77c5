import type { Arrival, Chunk } from '../../flows/listener';
import type { Micros } from '../../util/time';
import type { Connection } from '../framework/connection';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';

/** A protocol whose server answers in order. This pairs its messages, and finds the thread again after a gap. */
export abstract class Dialogue implements StreamParser {
  /** The transactions whose request, and whose response, are being read. */
  protected request: Transaction | undefined = undefined;
  protected response: Transaction | undefined = undefined;
  /** A response is being read, also if its request is unknown. */
  protected responding = false;
  /** The response being read has reported an error. */
  protected failed = false;
  /** The server has asked the client for more, so the silence is not the server's. */
  protected prompted = false;
  private clientLost = false;
  private serverLost = false;
  private clientSpokeLast = false;

  constructor(protected readonly connection: Connection) {}

  /** Each consumes some of the chunk, or calls `malformed`. */
  protected abstract readRequest(chunk: Chunk): void;
  protected abstract readResponse(chunk: Chunk): void;
  /** Whether a chunk could be the start of a message. */
  protected abstract startsMessage(chunk: Chunk): boolean;
  /** Passes over lost bytes, if they lie inside a message and spare its end. */
  protected abstract absorbs(fromClient: boolean, length: number): boolean;
  /** Drops what has been read of a side's current message. False if there was none. */
  protected abstract forget(fromClient: boolean): boolean;

  data(chunk: Chunk): void {
    const { connection } = this;
    const startsTurn = chunk.fromClient !== this.clientSpokeLast;
    this.clientSpokeLast = chunk.fromClient;
    if (chunk.fromClient) {
      if (this.clientLost && this.startsMessage(chunk)) this.clientLost = false;
      else if (this.clientLost && startsTurn) connection.queue.requestLost(chunk.time);
      while (chunk.start < chunk.end && !this.clientLost && !connection.successor) this.readRequest(chunk);
      return;
    }
    // Rows look alike in every response, so only a new turn shows where one begins.
    if (this.serverLost && startsTurn) {
      if (this.startsMessage(chunk)) this.serverLost = false;
      else connection.queue.responsesLost(1, chunk.time);
    }
    while (chunk.start < chunk.end && !this.serverLost && !connection.successor) this.readResponse(chunk);
  }

  gap(fromClient: boolean, length: number, time: Micros): void {
    if (!this.absorbs(fromClient, length)) this.lose(fromClient, time);
    this.clientSpokeLast = fromClient;
  }

  overdue(transaction: Transaction): void {
    if (this.prompted || transaction.operation === 'QUIT') transaction.abandon();
  }

  ended(): void {
    // A fatal error is the server's last word.
    if (this.failed) this.endResponse();
    const last = this.connection.newest;
    if (last && !last.responded) this.overdue(last);
  }

  /** The operation of the request that is answered next, or an empty string. */
  protected get due(): string {
    return this.connection.queue.peek()?.operation ?? '';
  }

  protected beginRequest(arrival: Arrival, operation: string): void {
    this.request = this.connection.begin(arrival);
    this.request.operation = operation;
    this.connection.queue.push(this.request);
  }

  protected beginResponse(arrival: Arrival, failed: boolean, status?: string, code: number = 0): void {
    const response = (this.response = this.connection.answer(arrival.time));
    this.responding = true;
    this.prompted = false;
    this.failed = failed;
    if (!response?.running) return;
    response.status = status ?? (failed ? 'error' : 'ok');
    response.statusCode = code;
    response.addResponse(arrival);
  }

  /** The response being read reports an error. `code` is what the protocol's manual calls it. */
  protected fail(code: string): void {
    const { response } = this;
    this.failed = true;
    if (!response?.running) return;
    response.status = 'error';
    response.errorCode ||= code;
  }

  protected endResponse(): void {
    this.response?.finish(this.failed);
    this.response = undefined;
    this.responding = this.failed = false;
  }

  /** The response being read will not be seen to end. An error that it has reported still counts. */
  protected giveUpResponse(): void {
    if (!this.failed) this.response?.abandon();
    this.endResponse();
    this.prompted = false;
  }

  /** Gives the rest of the connection to another parser. */
  protected handOver(successor: () => StreamParser): void {
    this.connection.abandonAll();
    this.connection.switchTo(successor());
  }

  protected malformed(chunk: Chunk): void {
    this.connection.anomaly('malformed');
    this.lose(chunk.fromClient, chunk.time);
  }

  private lose(fromClient: boolean, time: Micros): void {
    const { queue } = this.connection;
    const midMessage = this.forget(fromClient);
    if (fromClient) {
      if (midMessage && this.request) {
        if (!this.request.responded) this.request.abandon();
      } else if (!this.clientLost || !this.clientSpokeLast) queue.requestLost(time);
      this.request = undefined;
      this.clientLost = true;
      return;
    }
    const heldStart = !this.responding && (!this.serverLost || this.clientSpokeLast);
    this.giveUpResponse();
    queue.responsesLost(heldStart ? 1 : 0, time);
    this.serverLost = true;
  }
}
