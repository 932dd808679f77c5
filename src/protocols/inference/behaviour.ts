import type { Arrival } from '../../flows/listener';
import type { Micros } from '../../util/time';
import type { Transaction } from '../framework/transaction';
import { Hint } from './hints';
import { Probation } from './probation';
import { Turn } from './thresholds';

/** Whether a response that began after `wait` came too soon to be chance. */
export function isQuickAnswer(wait: Micros, { times }: Arrival): boolean {
  return wait < times.serverRoundTrip + Turn.QuickAnswer;
}

/** What a connection that cannot be read has shown of itself: requests and responses, or something else. */
export class Behaviour {
  /** While it lasts, short messages are not believed to be requests. Only a quick answer serves a turn of it. */
  private readonly probation = new Probation();
  private answers = 0;
  private shortestQuicklyAnswered = Infinity;
  private lastRequestOctets = 0;
  private clientSilence: Micros = 0.5;
  private clientSpokeAt: Micros = -Infinity;
  private serverSpokeAt: Micros | undefined = undefined;
  private followedServer = false;
  private resentSegments = 0;

  constructor(private readonly hint: Hint) {}

  get isUnpaired(): boolean {
    return this.hint === Hint.Unpaired || this.probation.isOn;
  }

  /** Whether requests on this connection are known to get answers. */
  get isPaired(): boolean {
    return this.hint === Hint.Paired || this.answers >= Turn.ProvingAnswers;
  }

  /** Whether a message of the client's is a request only if an answer follows it closely. */
  needsProof(octets: number): boolean {
    return this.hint === Hint.Unpaired || (this.probation.isOn && octets <= Turn.ShortMessage);
  }

  /** Short, and shorter than any that was answered at once: more like a heartbeat or a goodbye. */
  isUnusual({ requestOctets }: Transaction): boolean {
    const shortest = this.shortestQuicklyAnswered;
    return requestOctets <= Turn.ShortMessage && requestOctets < shortest && shortest !== Infinity;
  }

  outOfTurn(): void {
    this.probation.begin();
  }

  clientBegins({ firstTime, times }: Arrival): void {
    this.clientSilence = firstTime - this.clientSpokeAt;
    this.clientSpokeAt = firstTime;
    this.followedServer =
      firstTime - (this.serverSpokeAt ?? -Infinity) < times.clientRoundTrip + Turn.QuickAnswer;
  }

  /** `wasAsked` if the client has spoken since the server last did. A pause that ends in a retransmission is no push. */
  serverSpeaks({ firstTime, time, times }: Arrival, wasAsked: boolean): void {
    const pause = firstTime - (this.serverSpokeAt ?? firstTime);
    if (!wasAsked && pause >= Turn.LongPause && times.resentSegments === this.resentSegments)
      this.outOfTurn();
    this.serverSpokeAt = time;
    this.resentSegments = times.resentSegments;
  }

  /** Takes the first bytes that the server sends in a turn, and says whether they are an answer. */
  isAnswer(turn: Transaction, arrival: Arrival): boolean {
    const { requestOctets } = turn;
    const isRepeat = requestOctets === this.lastRequestOctets;
    this.lastRequestOctets = requestOctets;
    if (isQuickAnswer(arrival.firstTime - turn.requestEnd, arrival)) {
      this.shortestQuicklyAnswered = Math.min(this.shortestQuicklyAnswered, requestOctets);
      this.probation.serveTurn();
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
    const isIdle = this.clientSilence >= Turn.HeartbeatPeriod;
    return isIdle && octets === requestOctets && octets <= Turn.ShortMessage;
  }
}
