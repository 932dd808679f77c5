import { type Micros, Time } from '../common/time';
import type { Arrival, Chunk } from '../flows/listener';
import type { Connection } from './core/connection';
import type { StreamParser } from './core/stream-parser';
import type { Transaction } from './core/transaction';

/** A last word that is followed by a close this soon wanted no answer. */
const FAREWELL: Micros = 1 * Time.Second;

/** Measures any TCP service by its turns: the client speaks, then the server does. */
export class Turns implements StreamParser {
  readonly readsCutChunks = true;
  private current: Transaction | undefined = undefined;
  private clientSpokeLast = false;

  /** Takes over from another parser, if there was one: its latest request goes on, the others are given up. */
  constructor(private readonly connection: Connection) {
    const { newest } = connection;
    if (!newest) return;
    while (newest.olderInConnection) newest.olderInConnection.abandon();
    connection.context.ledger.leaveOpenEnded(newest);
    this.current = newest;
    this.clientSpokeLast = !newest.responded;
  }

  data(chunk: Chunk): void {
    if (chunk.fromClient) this.request(chunk);
    else this.response(chunk);
  }

  request(arrival: Arrival): void {
    if (this.clientSpokeLast && this.current?.running !== false) return this.current?.addRequest(arrival);
    this.endTurn();
    this.clientSpokeLast = true;
    this.current = this.connection.begin(arrival);
    this.connection.context.ledger.leaveOpenEnded(this.current);
  }

  /** What the server says unasked, such as a greeting, is no response. */
  response(arrival: Arrival): void {
    this.clientSpokeLast = false;
    this.current?.addResponse(arrival);
  }

  gap(fromClient: boolean): void {
    // Only a hole in a response that has begun leaves the times that we need.
    if (!fromClient && this.current?.responded) return;
    this.endTurn();
    this.clientSpokeLast = fromClient;
  }

  finished(fromClient: boolean, time: Micros): void {
    const { current } = this;
    if (current && !fromClient && (current.responded || time - current.requestEnd < FAREWELL)) this.endTurn();
  }

  /** Closes the current turn: whole if it was answered, else given up. */
  endTurn(): void {
    if (this.current?.responded) this.current.finish();
    else this.current?.abandon();
    this.current = undefined;
  }
}
