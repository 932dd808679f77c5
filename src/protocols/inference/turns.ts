import type { Arrival, Chunk } from '../../flows/listener';
import { Outcome } from '../../records/outcome';
import type { Micros } from '../../util/time';
import type { Connection } from '../framework/connection';
import { BRIEF_PAUSE } from '../framework/stopwatch';
import type { StreamParser } from '../framework/stream-parser';
import { Doubt, type Transaction } from '../framework/transaction';
import { HeldArrival } from '../parsing/held-arrival';
import { Behaviour, isQuickAnswer } from './behaviour';
import { hintFor } from './hints';
import { Turn } from './thresholds';
import { TurnTaking } from './turn-taking';

/** Measures any TCP service by its turns: the client speaks, then the server does. */
export class Turns implements StreamParser {
  readonly readsCutChunks = true;
  readonly turnTaking = new TurnTaking();
  private readonly behaviour: Behaviour;
  private current: Transaction | undefined = undefined;
  private doubtful: HeldArrival | undefined = undefined;
  private clientSpokeLast = false;
  /** The client has gone on sending without an answer, so it expects none. */
  private isFeed = false;
  private clientSaidFarewell = false;
  private serverClosed = false;

  /** Takes over from another parser, if there was one: its latest request goes on, the others are given up. */
  constructor(private readonly connection: Connection) {
    const { newest } = connection;
    this.behaviour = new Behaviour(hintFor(connection));
    if (!newest) return;
    connection.abandonAllButNewest();
    newest.leaveOpenEnded();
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
      if (current.running && current.isPostponed) this.takeForFeed(current);
      if (current.running) {
        this.turnTaking.request(current, arrival);
        return current.addRequest(arrival);
      }
      // A server that has fallen silent times out once, and not after every pause.
      if (this.isFeed || current.outcome === Outcome.Timeout) return this.doubtfulRequest(arrival);
    }
    if (this.serverClosed) return;
    if (!this.behaviour.needsProof(arrival.octets)) this.beginTurn(arrival);
    else if (this.doubtful?.held && arrival.firstTime - this.doubtful.time < BRIEF_PAUSE)
      this.doubtful.add(arrival);
    else this.doubtfulRequest(arrival);
  }

  /** Bytes that are a request only if the server answers them, and so never time out. */
  doubtfulRequest(arrival: Arrival): void {
    if (!this.awaitsResponse) (this.doubtful ??= new HeldArrival()).replace(arrival);
  }

  /** What the server says unasked, such as a greeting, is no response. */
  response(arrival: Arrival): void {
    const { behaviour, doubtful } = this;
    behaviour.serverSpeaks(arrival, this.clientSpokeLast || doubtful?.held === true);
    if (doubtful?.held) this.resolveDoubtful(doubtful, arrival);
    const { current } = this;
    if (current && this.awaitsResponse && !behaviour.isAnswer(current, arrival)) current.abandon();
    this.clientSpokeLast = this.isFeed = false;
    if (current) this.turnTaking.response(current, arrival);
    current?.addResponse(arrival);
  }

  /** Where silence may be by design, what the client does next decides whether it was a timeout. */
  overdue(turn: Transaction): void {
    const { behaviour } = this;
    if (turn !== this.current || turn.responded) return;
    this.dropIfFeed(turn);
    if (!behaviour.isPaired || behaviour.isUnusual(turn)) turn.postpone();
  }

  gap(fromClient: boolean): void {
    // Only a hole in a response that has begun leaves the times that we need.
    if (!fromClient && this.current?.responded && !this.doubtful?.held) return;
    this.endTurn();
    this.clientSpokeLast = fromClient;
  }

  finished(fromClient: boolean, time: Micros): void {
    const { current } = this;
    if (current?.responded) this.turnTaking.endResponse(current, time);
    // The client's FIN decides nothing yet, since a half-closed connection can still be answered.
    if (fromClient) this.clientSaidFarewell = this.justAsked(time);
    else this.serverClosed = true;
    if (!fromClient && (current?.responded || this.justAsked(time))) this.endTurn();
  }

  /** Some servers meet a goodbye with a reset. */
  reset(fromClient: boolean, time: Micros): void {
    if (this.justAsked(time) && (fromClient || this.behaviour.isUnusual(this.current!))) this.endTurn();
  }

  ended(): void {
    const { current } = this;
    if (this.clientSaidFarewell) this.endTurn();
    else if (current?.isPostponed) current.end(Outcome.Timeout);
    else if (current && this.awaitsResponse) this.dropIfFeed(current);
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

  private resolveDoubtful(doubtful: HeldArrival, answer: Arrival): void {
    const { isUnpaired } = this.behaviour;
    const wait = answer.firstTime - doubtful.time;
    doubtful.held = false;
    if (wait >= (isUnpaired ? Turn.LongPause + answer.times.serverRoundTrip : Turn.LongestDoubt)) return;
    this.beginTurn(doubtful);
    if (isUnpaired && !isQuickAnswer(wait, answer)) this.current!.doubt(Doubt.Pairing);
  }

  private dropIfFeed(turn: Transaction): void {
    if (!this.behaviour.isPaired && this.turnTaking.isStream) this.takeForFeed(turn);
  }

  private takeForFeed(turn: Transaction): void {
    turn.abandon();
    this.isFeed = true;
    this.behaviour.outOfTurn();
  }

  private beginTurn(request: Arrival): void {
    this.behaviour.clientBegins(request);
    if (this.current?.responded) this.turnTaking.endResponse(this.current, request.firstTime);
    this.endTurn();
    this.clientSpokeLast = true;
    this.current = this.connection.begin(request);
    this.current.leaveOpenEnded();
    this.turnTaking.beginRequest(this.current);
  }

  private justAsked(time: Micros): boolean {
    const { current } = this;
    return current !== undefined && !current.responded && time - current.requestEnd < Turn.Farewell;
  }
}
