import type { Arrival } from '../../flows/listener';
import type { Micros } from '../../util/time';
import type { Connection } from '../framework/connection';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';
import { HeldArrival } from '../parsing/held-arrival';
import { OpenRequests } from '../parsing/open-requests';
import { IN_ORDER, type StreamExchanges } from './format';

const NOTHING_YET: Arrival = new HeldArrival();

/** Pairs the messages of one TCP connection, and gives each message's packets to its transaction. */
export class ConnectionExchanges implements StreamExchanges {
  private readonly open: OpenRequests;
  /** The packets of the head that the format is reading. */
  private head: Arrival = NOTHING_YET;
  private latestRequest: Transaction | undefined = undefined;
  /** Those that the client's and the server's current messages belong to. */
  private requesting: Transaction | undefined = undefined;
  private responding: Transaction | undefined = undefined;
  /** Those that end with the server's current message, and whether each has failed. */
  private ending: [Transaction, boolean][] = [];
  /** A response in order has begun and not ended. Its request may be unknown. */
  private inOrder: { readonly request: Transaction | undefined } | undefined = undefined;
  private successor: (() => StreamParser) | undefined = undefined;

  constructor(private readonly connection: Connection) {
    this.open = new OpenRequests(connection);
  }

  get byId(): ReadonlyMap<number, Transaction> {
    return this.open.byId;
  }

  request(id: number, operation: string): Transaction | undefined {
    const { connection, open, head } = this;
    const earlier = open.byId.get(id);
    this.requesting = this.latestRequest = undefined;
    if (earlier) return void earlier.retry(head.octets);
    const request = id === IN_ORDER ? connection.begin(head) : open.begin(id, head);
    request.operation = operation;
    if (id === IN_ORDER && !connection.queue.push(request)) return undefined;
    return (this.requesting = this.latestRequest = request);
  }

  moreOfRequest(): void {
    this.requesting = this.latestRequest;
    this.requesting?.addRequest(this.head);
  }

  partialResponse(id: number): Transaction | undefined {
    const { connection, head } = this;
    if (id === IN_ORDER) this.inOrder ??= { request: connection.answer(head.time) };
    const transaction = (this.responding = this.find(id));
    if (!transaction && id !== IN_ORDER) connection.anomaly('orphan_response');
    transaction?.addResponse(head);
    return transaction;
  }

  response(id: number, status: string, isServerError: boolean = false): Transaction | undefined {
    const transaction = this.partialResponse(id);
    if (id === IN_ORDER) this.inOrder = undefined;
    if (!transaction) return undefined;
    transaction.status = status;
    this.ending.push([transaction, isServerError]);
    return transaction;
  }

  find(id: number): Transaction | undefined {
    if (id !== IN_ORDER) return this.open.byId.get(id);
    const transaction = this.inOrder ? this.inOrder.request : this.connection.queue.peek();
    return transaction?.running ? transaction : undefined;
  }

  switchAfterMessage(successor: () => StreamParser): void {
    this.successor = successor;
  }

  // The rest is for the parser that frames the messages.

  beginMessage(head: Arrival): void {
    this.head = head;
  }

  continueMessage(fromClient: boolean, arrival: Arrival): void {
    if (fromClient) this.requesting?.addRequest(arrival);
    else this.responding?.addResponse(arrival);
  }

  endMessage(fromClient: boolean, last: Arrival): void {
    if (fromClient) this.requesting = undefined;
    else this.endResponses(last);
    if (!this.successor) return;
    this.connection.abandonAll();
    this.connection.switchTo(this.successor());
  }

  /** Bytes that may hold any number of messages cannot be read. `heldStart` if one surely began in them. */
  lose(fromClient: boolean, heldStart: boolean, time: Micros): void {
    const { connection } = this;
    if (fromClient) {
      if (!this.requesting && heldStart) connection.queue.requestLost(time);
      if (!this.requesting?.responded) this.requesting?.abandon();
      this.requesting = this.latestRequest = undefined;
      return;
    }
    connection.queue.responsesLost(heldStart && !this.responding && !this.inOrder ? 1 : 0, time);
    // Any answer may have been in there, and that would be no timeout of the server's.
    connection.abandonAll();
    this.responding = this.inOrder = undefined;
    this.ending = [];
  }

  private endResponses(last: Arrival): void {
    this.responding = undefined;
    if (this.ending.length === 0) return;
    for (const [transaction, isServerError] of this.ending) {
      transaction.addResponse(last);
      transaction.finish(isServerError);
    }
    this.ending = [];
  }
}
