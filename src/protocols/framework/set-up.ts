import type { Arrival } from '../../flows/listener';
import type { ConnectionTimes } from '../../flows/tcp/times';
import { Part } from '../../records/account';
import { type Micros, Time } from '../../util/time';
import { Stopwatch } from './stopwatch';

/** A client that is silent for longer has opened the connection ahead of need, or waits for its user. */
const LONGEST_CLIENT_PAUSE: Micros = 100 * Time.Millisecond;

/** Times a connection from its SYN to its first request: TCP's handshake, a greeting, and TLS's handshake. */
export class SetUp extends Stopwatch {
  /** At first that is the last ACK of TCP's handshake. */
  private clientSpokeLast = true;

  constructor(openedAt: Micros) {
    super();
    this.until = openedAt;
  }

  serverFlight({ time, times }: Arrival): void {
    const silence = this.silenceUntil(time, times, true);
    if (this.clientSpokeLast) this.serverAnswered(silence, times);
    else this.untilResponse[Part.Processing] += silence;
    this.clientSpokeLast = false;
  }

  clientFlight(time: Micros, times: ConnectionTimes): void {
    const { until } = this;
    const silence = this.silenceUntil(time, times, true);
    const underWay = this.clientSpokeLast ? 0 : Math.min(silence, times.clientRoundTrip);
    // Nobody knows whether the client was waiting for what the server has sent besides its flights.
    const hasServerSentMore = times.serverSentAt > Math.max(until, time - silence) + 1;
    const pause = silence - underWay > LONGEST_CLIENT_PAUSE || hasServerSentMore ? 0 : silence - underWay;
    if (this.clientSpokeLast) this.clientPaused(pause);
    else this.clientAnswered(underWay + pause, times);
    this.clientSpokeLast = true;
  }
}
