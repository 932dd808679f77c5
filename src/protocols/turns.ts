import type { Arrival, Chunk } from '../flows/listener';
import { Outcome } from '../records/outcome';
import { type Micros, Time } from '../util/time';
import type { Connection } from './framework/connection';
import type { StreamParser } from './framework/stream-parser';
import type { Transaction } from './framework/transaction';
import { HeldArrival } from './parsing/held-arrival';
import { TurnTaking } from './parsing/turn-taking';

export const enum TurnLimit {
  /** A last word that is followed by a close this soon wanted no answer. */
  Farewell = 1 * Time.Second,
  /** What the server says this long after a doubtful request is no answer to it. */
  Doubt = 10 * Time.Second,
}

/** Measures any TCP service by its turns: the client speaks, then the server does. */
export class Turns implements StreamParser {
  readonly readsCutChunks = true;
  readonly turnTaking = new TurnTaking();
  private current: Transaction | undefined = undefined;
  private doubtful: HeldArrival | undefined = undefined;
  private clientSpokeLast = false;
  private clientSaidFarewell = false;
  private serverClosed = false;

  /** Takes over from another parser, if there was one: its latest request goes on, the others are given up. */
  constructor(private readonly connection: Connection) {
    const { newest } = connection;
    if (!newest) return;
    while (newest.olderInConnection) newest.olderInConnection.abandon();
    connection.leaveOpenEnded(newest);
    this.turnTaking.beginRequest(newest);
    this.current = newest;
    this.clientSpokeLast = !newest.responded;
  }

  get awaitsResponse(): boolean {
    return this.clientSpokeLast && this.current?.running === true;
  }

  data(chunk: Chunk): void {
    if (chunk.fromClient) this.request(chunk);
    else this.response(chunk);
  }

  request(arrival: Arrival): void {
    const { current } = this;
    if (this.clientSpokeLast) {
      if (!current) return;
      if (current.running) {
        this.turnTaking.request(current, arrival);
        return current.addRequest(arrival);
      }
      // A service that never answers, such as a log collector, times out once and not after every pause.
      if (current.outcome === Outcome.Timeout) return this.doubtfulRequest(arrival);
    }
    if (!this.serverClosed) this.beginTurn(arrival);
  }

  /** Bytes that are a request only if the server answers them, and so never time out. */
  doubtfulRequest(arrival: Arrival): void {
    if (!this.awaitsResponse) (this.doubtful ??= new HeldArrival()).replace(arrival);
  }

  /** What the server says unasked, such as a greeting, is no response. */
  response(arrival: Arrival): void {
    const { doubtful } = this;
    if (doubtful?.held) {
      doubtful.held = false;
      if (arrival.firstTime - doubtful.time < TurnLimit.Doubt) this.beginTurn(doubtful);
    }
    this.clientSpokeLast = false;
    if (this.current) this.turnTaking.response(this.current, arrival);
    this.current?.addResponse(arrival);
  }

  gap(fromClient: boolean): void {
    // Only a hole in a response that has begun leaves the times that we need.
    if (!fromClient && this.current?.responded && !this.doubtful?.held) return;
    this.endTurn();
    this.clientSpokeLast = fromClient;
  }

  finished(fromClient: boolean, time: Micros): void {
    if (this.current?.responded) this.turnTaking.endResponse(this.current, time);
    // The client's FIN decides nothing yet, since a half-closed connection can still be answered.
    if (fromClient) this.clientSaidFarewell = this.justAsked(time);
    else this.serverClosed = true;
    if (!fromClient && (this.current?.responded || this.justAsked(time))) this.endTurn();
  }

  reset(fromClient: boolean, time: Micros): void {
    if (fromClient && this.justAsked(time)) this.endTurn();
  }

  ended(): void {
    if (this.clientSaidFarewell) this.endTurn();
  }

  /** Gives the running transaction to whoever goes on in this one's place. */
  handOver(): Transaction | undefined {
    const { current } = this;
    this.current = undefined;
    return current?.running ? current : undefined;
  }

  /** Closes the current turn: whole if it was answered, else given up. */
  endTurn(): void {
    if (this.current?.responded) this.current.finish();
    else this.current?.abandon();
    this.current = undefined;
    if (this.doubtful) this.doubtful.held = false;
  }

  private beginTurn(request: Arrival): void {
    if (this.current?.responded) this.turnTaking.endResponse(this.current, request.firstTime);
    this.endTurn();
    this.clientSpokeLast = true;
    this.current = this.connection.begin(request);
    this.connection.leaveOpenEnded(this.current);
    this.turnTaking.beginRequest(this.current);
  }

  private justAsked(time: Micros): boolean {
    const { current } = this;
    return current !== undefined && !current.responded && time - current.requestEnd < TurnLimit.Farewell;
  }
}
