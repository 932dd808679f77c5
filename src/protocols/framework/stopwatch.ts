import { type Arrival, Chunk } from '../../flows/listener';
import { distance } from '../../flows/sequence';
import { Certainty } from '../../flows/tcp-sender';
import { type ConnectionTimes, noTime, type TimeByWait, Wait, WaitSums } from '../../flows/waits';
import { type Micros, Time } from '../../util/time';

/** A sender that is busy with a long message pauses for less than this between its writes. */
export const BRIEF_PAUSE: Micros = 20 * Time.Millisecond;

/**
 * Divides the time of one exchange over TCP. At each packet it takes what the flow's running sums have
 * explained since the one before. The rest is silence, and goes to whoever ended it.
 */
export class Stopwatch {
  /** From the response's first packet on. Most responses take no time, and so have none. */
  afterResponse: TimeByWait | undefined = undefined;
  /** Round trips in which the server asked for more of the request, as for a password. */
  prompts = 0;
  /** The part of the pauses that was in brief ones. */
  briefPauses: Micros = -0;
  /** The part of the round trips that may in truth be the time that an end took to answer. */
  unmeasuredRoundTrips: Micros = -0;
  segments = 0;
  resentSegments = 0;
  /** The sequence number after the response's bytes so far. */
  responseEnd = 0;
  /** Whether the client has acknowledged those. */
  isDelivered = false;
  private hasResponse = false;
  private beforeResponse: TimeByWait | undefined = undefined;
  private readonly sums = new WaitSums();

  constructor(
    /** All time before this has been divided. */
    protected until: Micros,
  ) {}

  /** Made on first use, as a flood keeps tens of thousands of requests waiting that have no time to show yet. */
  get untilResponse(): TimeByWait {
    return (this.beforeResponse ??= noTime());
  }

  /** For an exchange that starts with these bytes of its request. */
  static startingWith(request: Arrival): Stopwatch {
    const stopwatch = new Stopwatch(request.time);
    stopwatch.sums.copySums(request.times);
    stopwatch.segments = 1;
    // A chunk takes time only if it fills a hole. Bytes that a parser has held tell nothing of theirs.
    const wait = request instanceof Chunk ? Wait.Loss : Wait.Unexplained;
    if (request.time > request.firstTime) stopwatch.untilResponse[wait] += request.time - request.firstTime;
    return stopwatch;
  }

  /** More of the request. `mayBePrompted` means that all that the server has said meanwhile was about it. */
  request({ time, times }: Arrival, mayBePrompted: boolean): void {
    const wasPrompted = mayBePrompted && times.serverSentAt > this.until;
    const silence = this.silenceUntil(time, times, true);
    if (!wasPrompted) return this.pause(Wait.ClientPause, silence);
    const afterPrompt = Math.min(silence, Math.max(0, time - times.serverSentAt));
    this.serverAnswered(silence - afterPrompt, times);
    this.clientAnswered(afterPrompt, times);
    this.prompts++;
  }

  response({ time, times }: Arrival): void {
    this.responseEnd = times.serverSequence;
    this.isDelivered = false;
    if (this.hasResponse) return this.pause(Wait.ServerPause, this.silenceUntil(time, times, true));
    // The round trips of other exchanges on the connection did not hold up this one.
    this.serverAnswered(this.silenceUntil(time, times, false), times);
    this.hasResponse = true;
  }

  /** The client has acknowledged the response so far. Of that wait, only what the sums explain was not its timer. */
  delivered(now: Micros, times: ConnectionTimes): void {
    this.takeExplained(now, times, false);
    this.isDelivered = true;
  }

  /** Adds the way from the client to the probe and back, which no packet at the probe shows. */
  stop({ clientRoundTrip, clientCertainty }: ConnectionTimes): void {
    if (clientCertainty >= Certainty.Estimate)
      this.roundTrip(this.untilResponse, clientRoundTrip, clientCertainty);
  }

  /** Moves on to `time`, and returns how much of the way there the sums do not explain. */
  protected silenceUntil(time: Micros, times: ConnectionTimes, withRoundTrips: boolean): Micros {
    this.takeExplained(time, times, withRoundTrips);
    const silence = Math.max(0, time - this.until);
    this.until += silence;
    return silence;
  }

  protected serverAnswered(silence: Micros, { serverRoundTrip, serverCertainty }: ConnectionTimes): void {
    const underWay = serverCertainty === Certainty.None ? silence : Math.min(silence, serverRoundTrip);
    this.roundTrip(this.untilResponse, underWay, serverCertainty);
    this.untilResponse[Wait.Processing] += silence - underWay;
  }

  protected clientAnswered(silence: Micros, { clientRoundTrip, clientCertainty }: ConnectionTimes): void {
    const underWay = clientCertainty === Certainty.None ? silence : Math.min(silence, clientRoundTrip);
    this.roundTrip(this.untilResponse, underWay, clientCertainty);
    this.pause(Wait.ClientPause, silence - underWay);
  }

  protected pause(wait: Wait.ClientPause | Wait.ServerPause, silence: Micros): void {
    if (silence === 0) return;
    this.current()[wait] += silence;
    if (silence < BRIEF_PAUSE) this.briefPauses += silence;
  }

  private roundTrip(spent: TimeByWait, time: Micros, certainty: Certainty): void {
    spent[certainty >= Certainty.Estimate ? Wait.RoundTrip : Wait.Unexplained] += time;
    if (certainty === Certainty.Estimate) this.unmeasuredRoundTrips += time;
  }

  private current(): TimeByWait {
    return this.hasResponse ? (this.afterResponse ??= noTime()) : this.untilResponse;
  }

  private takeExplained(time: Micros, times: ConnectionTimes, withRoundTrips: boolean): void {
    const { sums } = this;
    const segments = distance(sums.segments, times.segments);
    // A parser may hand over bytes that it has held since before the last step.
    if (segments < 0) return;
    const roundTrip = withRoundTrips ? Math.max(0, distance(sums.roundTrip, times.roundTrip)) : 0;
    const transit = Math.max(0, distance(sums.transit, times.transit));
    const loss = Math.max(0, distance(sums.loss, times.loss));
    const clientWindow = Math.max(0, distance(sums.clientWindow, times.clientWindow));
    const serverWindow = Math.max(0, distance(sums.serverWindow, times.serverWindow));
    const explained = roundTrip + transit + loss + clientWindow + serverWindow;
    this.segments += segments;
    this.resentSegments += distance(sums.resentSegments, times.resentSegments);
    sums.copySums(times);
    if (explained === 0 || time <= this.until) return;
    // A wait may have begun before this exchange did.
    const share = Math.min(1, (time - this.until) / explained);
    const spent = this.current();
    spent[Wait.RoundTrip] += share * roundTrip;
    spent[Wait.Transit] += share * transit;
    spent[Wait.Loss] += share * loss;
    spent[Wait.ClientWindow] += share * clientWindow;
    spent[Wait.ServerWindow] += share * serverWindow;
    this.until = share < 1 ? time : this.until + explained;
  }
}
