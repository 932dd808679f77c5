import type { Arrival } from '../../flows/listener';
import { type Micros, Time } from '../../util/time';
import type { Transaction } from '../framework/transaction';
import { LONG_PAUSE, ORDERLY_TURNS } from '../parsing/turn-taking';
import { Hint } from './hints';

const enum Limit {
  /** Octets of frames. Heartbeats, acknowledgements and goodbyes are no longer. */
  Short = 180,
  /** Beyond the round trip. What follows a message this soon was caused by it. */
  Prompt = 100 * Time.Millisecond,
  /** Heartbeats are at least this far apart. */
  HeartbeatPeriod = 1 * Time.Second,
  /** One answer may have been to a login, after which nothing is answered. */
  ProvingAnswers = 2,
}

/** Whether a response that began after `wait` came too soon to be chance. */
export function isPrompt(wait: Micros, { times }: Arrival): boolean {
  return wait < times.serverRoundTrip + Limit.Prompt;
}

/** What a connection that cannot be read has shown of itself: requests and responses, or something else. */
export class Behaviour {
  /** Prompt answers that it takes before short messages are believed to be requests again. */
  private unpairedTurns = 0;
  private answers = 0;
  private shortestPromptRequest = Infinity;
  private lastRequestOctets = 0;
  private clientSilence: Micros = 0.5;
  private clientSpokeAt: Micros = -Infinity;
  private serverSpokeAt: Micros | undefined = undefined;
  private followedServer = false;
  private resentSegments = 0;

  constructor(private readonly hint: Hint) {}

  get isUnpaired(): boolean {
    return this.hint === Hint.Unpaired || this.unpairedTurns > 0;
  }

  /** Whether requests on this connection are known to get answers. */
  get isPaired(): boolean {
    return this.hint === Hint.Paired || this.answers >= Limit.ProvingAnswers;
  }

  /** Whether a message of the client's is a request only if an answer follows it closely. */
  needsProof(octets: number): boolean {
    return this.hint === Hint.Unpaired || (this.unpairedTurns > 0 && octets <= Limit.Short);
  }

  /** Short, and shorter than any that was answered at once: more like a heartbeat or a goodbye. */
  isUnusual({ requestOctets }: Transaction): boolean {
    const shortest = this.shortestPromptRequest;
    return requestOctets <= Limit.Short && requestOctets < shortest && shortest !== Infinity;
  }

  outOfTurn(): void {
    this.unpairedTurns = ORDERLY_TURNS;
  }

  clientBegins({ firstTime, times }: Arrival): void {
    this.clientSilence = firstTime - this.clientSpokeAt;
    this.clientSpokeAt = firstTime;
    this.followedServer =
      firstTime - (this.serverSpokeAt ?? -Infinity) < times.clientRoundTrip + Limit.Prompt;
  }

  /** `wasAsked` if the client has spoken since the server last did. A pause that ends in a retransmission is no push. */
  serverSpeaks({ firstTime, time, times }: Arrival, wasAsked: boolean): void {
    const pause = firstTime - (this.serverSpokeAt ?? firstTime);
    if (!wasAsked && pause >= LONG_PAUSE && times.resentSegments === this.resentSegments) this.outOfTurn();
    this.serverSpokeAt = time;
    this.resentSegments = times.resentSegments;
  }

  /** Takes the first bytes that the server sends in a turn, and says whether they are an answer. */
  isAnswer(turn: Transaction, arrival: Arrival): boolean {
    const { requestOctets } = turn;
    const isRepeat = requestOctets === this.lastRequestOctets;
    this.lastRequestOctets = requestOctets;
    if (isPrompt(arrival.firstTime - turn.requestEnd, arrival)) {
      this.shortestPromptRequest = Math.min(this.shortestPromptRequest, requestOctets);
      if (this.unpairedTurns > 0) this.unpairedTurns--;
    } else if (
      this.areHeartbeats(turn, arrival) ||
      (isRepeat && this.followedServer && this.isUnusual(turn))
    ) {
      // In the second case, the client acknowledges each thing that the server pushes.
      this.outOfTurn();
      return false;
    }
    this.answers++;
    return true;
  }

  /** Two ends that keep a connection alive send the same short message, each by its own clock. */
  private areHeartbeats({ requestOctets }: Transaction, { octets }: Arrival): boolean {
    const isIdle = this.clientSilence >= Limit.HeartbeatPeriod;
    return isIdle && octets === requestOctets && octets <= Limit.Short;
  }
}
