import { type Arrival, Chunk } from '../../flows/listener';
import { Certainty } from '../../flows/tcp/endpoint';
import { distance } from '../../flows/tcp/sequence';
import { type ConnectionTimes, WaitSums } from '../../flows/tcp/times';
import { noAccount, Part } from '../../records/account';
import { type Micros, Time } from '../../util/time';

/** A sender that is busy with a long message pauses for less than this between its writes. */
export const BRIEF_PAUSE: Micros = 20 * Time.Millisecond;

/**
 * Divides the time of one exchange over TCP. At each packet it takes what the flow's running sums have
 * attributed since the one before. The rest is silence, and goes to whoever ended it.
 */
export class Stopwatch extends WaitSums {
  /** By Part, up to the response's first packet and from there on. */
  readonly untilResponse: Micros[] = noAccount();
  readonly afterResponse: Micros[] = noAccount();
  /** Round trips in which the server asked for more of the request, as for a password. */
  prompts = 0;
  /** The part of each end's stall that was silence in the middle of its own message. */
  clientPauses: Micros = -0;
  serverPauses: Micros = -0;
  /** The part of those pauses that was in brief ones. */
  briefPauses: Micros = -0;
  /** The part of the round trips that may in truth be the time that an end took to answer. */
  unmeasuredRoundTrips: Micros = -0;
  /** Of this exchange, whereas `segments` and `resentSegments` are the connection's at its last step. */
  ownSegments = 0;
  ownResentSegments = 0;
  /** The sequence number after the response's bytes so far. */
  responseEnd = 0;
  /** Whether the client has acknowledged those. */
  isDelivered = false;
  private hasResponse = false;
  /** All time before this has been divided. */
  protected until: Micros = -0;

  /** Starts afresh, for an exchange that begins with these bytes of its request. */
  start(request: Arrival): this {
    for (let part = 0; part < Part.Count; part++) this.untilResponse[part] = this.afterResponse[part] = 0;
    this.clientPauses = this.serverPauses = this.briefPauses = this.unmeasuredRoundTrips = 0;
    this.prompts = this.ownResentSegments = this.responseEnd = 0;
    this.isDelivered = this.hasResponse = false;
    this.ownSegments = 1;
    this.until = request.time;
    this.copySums(request.times);
    // A chunk takes time only if it fills a hole. Bytes that a parser has held tell nothing of theirs.
    if (request.time > request.firstTime)
      this.untilResponse[request instanceof Chunk ? Part.Loss : Part.Unknown] =
        request.time - request.firstTime;
    return this;
  }

  /** More of the request. `mayBePrompted` means that all that the server has said meanwhile was about it. */
  request({ time, times }: Arrival, mayBePrompted: boolean): void {
    const wasPrompted = mayBePrompted && times.serverSentAt > this.until;
    const silence = this.silenceUntil(time, times, true);
    if (!wasPrompted) return this.clientPaused(silence);
    const afterPrompt = Math.min(silence, Math.max(0, time - times.serverSentAt));
    this.serverAnswered(silence - afterPrompt, times);
    this.clientAnswered(afterPrompt, times);
    this.prompts++;
  }

  response({ time, times }: Arrival): void {
    this.responseEnd = times.serverSequence;
    this.isDelivered = false;
    // Until the response begins, the round trips of other exchanges on the connection do not hold up this one.
    const silence = this.silenceUntil(time, times, this.hasResponse);
    if (!this.hasResponse) this.serverAnswered(silence, times);
    else if (silence > 0) this.serverPauses += this.pause(Part.ServerStall, silence);
    this.hasResponse = true;
  }

  /** The client has acknowledged the response so far. Of that wait, only what the sums have was not its timer. */
  delivered(now: Micros, times: ConnectionTimes): void {
    this.takeWaits(now, times, false);
    this.isDelivered = true;
  }

  /** Adds the way from the client to the probe and back, which no packet at the probe shows. */
  stop({ clientRoundTrip, clientCertainty }: ConnectionTimes): void {
    if (clientCertainty >= Certainty.Estimate) this.addRoundTrip(clientRoundTrip, clientCertainty);
  }

  /** Moves on to `time`, and returns how much of the way there is in none of the sums. */
  protected silenceUntil(time: Micros, times: ConnectionTimes, withRoundTrips: boolean): Micros {
    this.takeWaits(time, times, withRoundTrips);
    const silence = Math.max(0, time - this.until);
    this.until += silence;
    return silence;
  }

  protected serverAnswered(silence: Micros, { serverRoundTrip, serverCertainty }: ConnectionTimes): void {
    const underWay = serverCertainty === Certainty.None ? silence : Math.min(silence, serverRoundTrip);
    this.addRoundTrip(underWay, serverCertainty);
    this.untilResponse[Part.Processing] += silence - underWay;
  }

  protected clientAnswered(silence: Micros, { clientRoundTrip, clientCertainty }: ConnectionTimes): void {
    const underWay = clientCertainty === Certainty.None ? silence : Math.min(silence, clientRoundTrip);
    this.addRoundTrip(underWay, clientCertainty);
    this.clientPaused(silence - underWay);
  }

  protected clientPaused(silence: Micros): void {
    if (silence > 0) this.clientPauses += this.pause(Part.ClientStall, silence);
  }

  private pause(part: Part, silence: Micros): Micros {
    this.current()[part] += silence;
    if (silence < BRIEF_PAUSE) this.briefPauses += silence;
    return silence;
  }

  private addRoundTrip(time: Micros, certainty: Certainty): void {
    this.untilResponse[certainty >= Certainty.Estimate ? Part.Path : Part.Unknown] += time;
    if (certainty === Certainty.Estimate) this.unmeasuredRoundTrips += time;
  }

  private current(): Micros[] {
    return this.hasResponse ? this.afterResponse : this.untilResponse;
  }

  private takeWaits(time: Micros, times: ConnectionTimes, withRoundTrips: boolean): void {
    const segments = distance(this.segments, times.segments);
    // A parser may hand over bytes that it has held since before the last step.
    if (segments < 0) return;
    this.ownSegments += segments;
    this.ownResentSegments += distance(this.resentSegments, times.resentSegments);
    this.segments = times.segments;
    this.resentSegments = times.resentSegments;
    if (times.totalWaits === this.totalWaits) return;
    if (!withRoundTrips) this.waits[Part.Path] = times.waits[Part.Path];
    if (time > this.until) this.divideWaits(time, times);
    this.copySums(times);
  }

  private divideWaits(time: Micros, { waits }: WaitSums): void {
    let total = 0;
    for (let part = 0; part < Part.Count; part++)
      total += Math.max(0, distance(this.waits[part], waits[part]));
    if (total === 0) return;
    // A wait may have begun before this exchange did.
    const share = Math.min(1, (time - this.until) / total);
    const account = this.current();
    for (let part = 0; part < Part.Count; part++)
      account[part] += share * Math.max(0, distance(this.waits[part], waits[part]));
    this.until = share < 1 ? time : this.until + total;
  }
}
