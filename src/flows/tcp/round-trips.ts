// The round trip from the probe to each end: a windowed minimum, as every error in a sample adds time.
import { type Micros, Time } from '../../util/time';
import { Certainty, EndpointFlag, type TcpEndpoint } from './endpoint';
import type { Segment } from './segment';
import { distance } from './sequence';

const enum Rtt {
  /** A path that has become longer is believed after one or two of these. Until then it counts as a queue. */
  Period = 30 * Time.Second,
  /** So short a sample is near enough, whatever it includes. */
  Negligible = 1 * Time.Millisecond,
  /** Among this many upper bounds, the least is likely to be that of an immediate answer. */
  EnoughBounds = 8,
}

/** Takes a sample of the round trip to an endpoint's peer: from `since` until the segment that answers. */
export function addSample(
  endpoint: TcpEndpoint,
  since: Micros,
  { time }: Segment,
  certainty: Certainty,
): void {
  const known = endpoint.certainty;
  // No time at all shows only that the timestamps are coarse, or that a mirror port has swapped two frames.
  if (time <= since && known !== Certainty.None) return;
  const sample = Math.max(0, time - since);
  if (known === Certainty.None) endpoint.periodStart = time;
  if (known === Certainty.None || sample < endpoint.rttToPeer) endpoint.rttToPeer = sample;
  if (known === Certainty.None || sample < endpoint.periodRtt) endpoint.periodRtt = sample;
  // Only a measurement may raise the figure, or a server that turns slow would look far away.
  if (certainty === Certainty.Measured && time - endpoint.periodStart > Rtt.Period) {
    endpoint.rttToPeer = endpoint.periodRtt;
    endpoint.periodRtt = sample;
    endpoint.periodStart = time;
  }
  if (known !== Certainty.Measured)
    raiseCertainty(endpoint, sample <= Rtt.Negligible ? Certainty.Measured : certainty);
}

function raiseCertainty(endpoint: TcpEndpoint, certainty: Certainty): void {
  const samples = (endpoint.samples = Math.min(endpoint.samples + 1, Rtt.EnoughBounds));
  const least = samples === Rtt.EnoughBounds ? Certainty.Estimate : endpoint.certainty;
  endpoint.certainty = Math.max(certainty, least);
}

/** Times a bare ACK until its timestamp is echoed. In a download nothing else shows how far the data's sender is. */
export function timeTimestamp(sender: TcpEndpoint, { options: { timestamp }, time }: Segment): void {
  if (sender.has(EndpointFlag.AwaitsEcho) || sender.resends > 0) return;
  // Several segments can share a value, and the echo may be that of the first.
  const isNew = sender.has(EndpointFlag.HasTimestamp) && timestamp !== sender.timestamp;
  sender.set(isNew ? EndpointFlag.AwaitsEcho : EndpointFlag.HasTimestamp);
  sender.timestamp = timestamp;
  sender.timestampAt = time;
}

/** Takes the echo of a timestamp that the segment's receiver is waiting for. */
export function takeEcho(receiver: TcpEndpoint, segment: Segment): void {
  const { echo } = segment.options;
  if (distance(receiver.timestamp, echo) < 0) return;
  receiver.clear(EndpointFlag.AwaitsEcho | EndpointFlag.HasTimestamp);
  // The peer may have been idle in between, so this can lower a figure but should not be the first.
  if (echo === receiver.timestamp && segment.time - receiver.timestampAt < receiver.rttToPeer)
    addSample(receiver, receiver.timestampAt, segment, Certainty.UpperBound);
}
