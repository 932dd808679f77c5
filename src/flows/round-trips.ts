import type { TcpOptions } from '../decode/tcp-options';
import { type Micros, Time } from '../util/time';
import { SideFlag } from './row';
import { distance } from './sequence';
import { Certainty, type TcpSender } from './tcp-sender';

const enum Limit {
  /** A path that has become longer is believed after one or two of these. Until then it counts as a queue. */
  Period = 30 * Time.Second,
  /** So short a sample is near enough, whatever it includes. */
  Negligible = 1 * Time.Millisecond,
  /** Among this many upper bounds, the least is likely to be that of a prompt answer. */
  EnoughBounds = 8,
}

/** Takes a sample of the round trip to the sender's peer. Every error adds time, so this is a windowed minimum. */
export function addSample(sender: TcpSender, elapsed: Micros, certainty: Certainty, now: Micros): void {
  // No time at all shows only that the timestamps are coarse, or that a mirror port has swapped two frames.
  if (elapsed <= 0 && sender.certainty !== Certainty.None) return;
  const sample = Math.max(0, elapsed);
  if (sender.certainty === Certainty.None) {
    sender.roundTrip = sender.periodRoundTrip = sample;
    sender.periodStart = now;
  }
  sender.roundTrip = Math.min(sender.roundTrip, sample);
  sender.periodRoundTrip = Math.min(sender.periodRoundTrip, sample);
  // Only a measurement may raise the figure, or a server that turns slow would look far away.
  if (certainty === Certainty.Measured && now - sender.periodStart > Limit.Period) {
    sender.roundTrip = sender.periodRoundTrip;
    sender.periodRoundTrip = sample;
    sender.periodStart = now;
  }
  if (sender.certainty === Certainty.Measured) return;
  if (sample <= Limit.Negligible) sender.certainty = Certainty.Measured;
  else if (++sender.samples >= Limit.EnoughBounds) sender.certainty = Math.max(certainty, Certainty.Estimate);
  else sender.certainty = Math.max(certainty, sender.certainty);
}

/** Times a bare ACK until its timestamp is echoed. In a download nothing else shows how far the sender is. */
export function timeTimestamp(sender: TcpSender, { timestamp }: TcpOptions, now: Micros): void {
  if (sender.has(SideFlag.AwaitsEcho) || sender.resends > 0) return;
  // Several segments can share a value, and the echo may be that of the first.
  const isNew = sender.has(SideFlag.HasTimestamp) && timestamp !== sender.timestamp;
  sender.set(isNew ? SideFlag.AwaitsEcho : SideFlag.HasTimestamp);
  sender.timestamp = timestamp;
  sender.timestampAt = now;
}

/** Takes the echo in a segment of the sender's peer. */
export function takeEcho(sender: TcpSender, { echo }: TcpOptions, now: Micros): void {
  if (!sender.has(SideFlag.AwaitsEcho) || distance(sender.timestamp, echo) < 0) return;
  sender.clear(SideFlag.AwaitsEcho | SideFlag.HasTimestamp);
  // The peer may have been idle in between, so this can lower a figure but should not be the first.
  if (
    echo === sender.timestamp &&
    sender.certainty !== Certainty.None &&
    now - sender.timestampAt < sender.roundTrip
  )
    addSample(sender, now - sender.timestampAt, Certainty.UpperBound, now);
}
