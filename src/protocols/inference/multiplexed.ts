import type { Arrival } from '../../flows/listener';
import type { Micros } from '../../util/time';
import type { Connection } from '../framework/connection';
import { Doubt, type Transaction } from '../framework/transaction';
import { HeldArrival } from '../parsing/held-arrival';
import { MessageStarts } from './message-starts';
import { Pairing, Turn } from './thresholds';
import { TurnTaking } from './turn-taking';

/**
 * Pairs the requests and responses of HTTP/2 inside TLS, oldest first. One miscounted record would shift
 * every later pair, so no request gets a much longer wait than the server was lately seen to be silent for.
 */
export class Multiplexed {
  private readonly starts = new MessageStarts();
  private readonly turnTaking = new TurnTaking();
  /** Oldest first. */
  private readonly pending: Transaction[] = [];
  /** Requests that were too old to be believed. They may be slow ones, or no requests at all. */
  private readonly passedOver: Transaction[] = [];
  private asking: Transaction | undefined = undefined;
  private answering: Transaction | undefined = undefined;
  private doubtful: HeldArrival | undefined = undefined;
  private lastResponseAt: Micros = -Infinity;
  private provenWait: Micros = 0;
  private provenAt: Micros = 0;

  /** `running` is the turn that began before the connection showed itself as HTTP/2. */
  constructor(
    private readonly connection: Connection,
    running: Transaction | undefined,
  ) {
    if (running?.responded) this.answering = running;
    else if (running) this.pending.push((this.asking = running));
  }

  get awaitsResponse(): boolean {
    return this.asking?.running === true && !this.asking.responded;
  }

  /** Announces a request or response record, whose bytes follow. */
  record(fromClient: boolean, size: number, time: Micros): void {
    this.starts.record(fromClient, size, time);
  }

  request(arrival: Arrival): void {
    if (this.starts.take(true, arrival.time) || !this.awaitsResponse) this.beginRequest(arrival);
    else this.asking!.addRequest(arrival);
  }

  /** Bytes that are a request only if nothing else is there for the next response to answer. */
  doubtfulRequest(arrival: Arrival): void {
    if (!this.awaitsResponse) (this.doubtful ??= new HeldArrival()).replace(arrival);
  }

  response(arrival: Arrival): void {
    const isStart = this.starts.take(false, arrival.time) || !this.answering?.running;
    const answered = isStart ? this.takeAnswered(arrival.firstTime) : undefined;
    if (answered) {
      this.answering?.finish();
      this.answering = answered;
      answered.leaveOpenEnded();
    }
    if (this.answering) this.turnTaking.response(this.answering, arrival);
    this.answering?.addResponse(arrival);
    this.lastResponseAt = arrival.time;
  }

  /** What was lost may have held any request or response. */
  gap(): void {
    this.giveUp(() => true);
    if (this.doubtful) this.doubtful.held = false;
  }

  /** A request times out only if the server has said nothing since, as one record can hold many responses. */
  overdue(request: Transaction): void {
    if (request.requestStart <= this.lastResponseAt) request.abandon();
  }

  finished(fromClient: boolean, time: Micros): void {
    if (this.answering) this.turnTaking.endResponse(this.answering, time);
    if (!fromClient) this.reset(true, time);
  }

  reset(fromClient: boolean, time: Micros): void {
    const isFarewell = ({ requestEnd }: Transaction): boolean =>
      fromClient && time - requestEnd < Turn.Farewell;
    this.giveUp((request) => request.requestStart <= this.lastResponseAt || isFarewell(request));
  }

  ended(): void {
    this.giveUp((request) => request.requestStart <= this.lastResponseAt);
  }

  private giveUp(isOver: (request: Transaction) => boolean): void {
    for (const request of [...this.passedOver, ...this.pending]) if (isOver(request)) request.abandon();
  }

  private beginRequest(arrival: Arrival): void {
    const { pending, answering } = this;
    if (answering && pending.length === 0) this.turnTaking.endResponse(answering, arrival.firstTime);
    if (pending.length >= Pairing.MostRequests) pending.shift()!.abandon();
    pending.push((this.asking = this.connection.begin(arrival)));
    this.asking.doubt(Doubt.RequestPauses | Doubt.ResponsePauses);
    if (this.doubtful) this.doubtful.held = false;
  }

  /** The request that a response beginning now answers. Without one, the last response goes on. */
  private takeAnswered(now: Micros): Transaction | undefined {
    const { pending, passedOver, doubtful } = this;
    while (pending.length > 0 && !pending[0].running) pending.shift();
    if (pending.length === 0 && doubtful?.held && now - doubtful.time < Turn.LongestDoubt)
      this.beginRequest(doubtful);
    // A request cannot be answered before it has reached the server, though the round trip may be overrated.
    const latest = now - Math.max(0, this.connection.session.serverRoundTrip) / 2;
    const isFirstResponse = !this.answering;
    const canBeAnswered = ({ requestEnd }: Transaction): boolean => isFirstResponse || requestEnd <= latest;
    const earliest = now - Pairing.ProofMargin * this.proveWait(now);
    while (pending.length > 0 && pending[0].requestEnd < earliest) this.passOver(pending.shift()!, now);
    if (pending.length > 0 && canBeAnswered(pending[0])) return pending.shift();
    while (passedOver.length > 0 && this.isStale(passedOver[0], now)) passedOver.shift()!.abandon();
    return passedOver.shift();
  }

  /** The longest that a request has lately waited while the server said nothing at all. */
  private proveWait(now: Micros): Micros {
    const { pending } = this;
    const unheard = pending.find(({ requestEnd }) => requestEnd >= this.lastResponseAt);
    const wait = unheard ? now - unheard.requestEnd : 0;
    const hasExpired = now - this.provenAt > Pairing.ProofLife * this.provenWait;
    // A request that is older than the proof allows shows that the count is off.
    const isRefuted =
      pending.length > 0 && now - pending[0].requestEnd > Pairing.ProofMargin * this.provenWait;
    if (wait >= this.provenWait || hasExpired || isRefuted || unheard === pending[0]) {
      this.provenWait = wait;
      this.provenAt = now;
    }
    return this.provenWait;
  }

  private passOver(request: Transaction, now: Micros): void {
    const { passedOver } = this;
    request.doubt(Doubt.Pairing);
    passedOver.push(request);
    while (
      passedOver.length > Pairing.MostRequests ||
      (passedOver.length > 0 && this.isStale(passedOver[0], now))
    )
      passedOver.shift()!.abandon();
  }

  private isStale({ running, requestEnd }: Transaction, now: Micros): boolean {
    return !running || now - requestEnd > Pairing.PassedOver;
  }
}
