// What an acknowledgement proves about the network, given that receivers may delay it (RFC 9293 §3.8.6.3).
import { TcpFlag } from '../decode/numbers';
import type { Packet } from '../decode/packet';
import type { TcpOptions } from '../decode/tcp-options';
import { type Micros, Time } from '../util/time';
import type { ConnectionState } from './connection-state';
import { addSample } from './round-trips';
import { SideFlag } from './row';
import { distance } from './sequence';
import { Certainty, type TcpSender } from './tcp-sender';
import { Wait } from './waits';

export const enum AckDelay {
  /** No common stack sets a shorter timer, so a bare ACK that comes sooner was not delayed. */
  Shortest = 30 * Time.Millisecond,
  Longest = 200 * Time.Millisecond,
  /** An ACK that the longest timer sends comes a few clock ticks after it. */
  LongestWithSlack = 240 * Time.Millisecond,
}

const enum Limit {
  /** A sender with no ACK for this long would have sent again (RFC 6298). If it did not, the probe missed the ACK. */
  RetransmissionTimeout = 1 * Time.Second,
  /** An ACK this much overdue shows a queue that the next one is likely to meet too. */
  StandingQueue = 100 * Time.Millisecond,
  AssumedSegmentSize = 1460,
}

export function isBare({ payloadLength, tcpFlags }: Packet): boolean {
  return payloadLength === 0 && (tcpFlags & (TcpFlag.Syn | TcpFlag.Fin)) === 0;
}

/** Turns acknowledgements into round-trip samples, and into the network's time where they are late. */
export class Acknowledgements {
  constructor(
    private readonly connection: ConnectionState,
    private readonly options: TcpOptions,
  ) {}

  /** Takes a packet of `receiver` that acknowledges more of what `sender` has sent. */
  take(sender: TcpSender, receiver: TcpSender, packet: Packet): void {
    const { connection } = this;
    const { acknowledgement, time } = packet;
    const outstanding = distance(acknowledgement, sender.highest);
    // What acknowledges bytes that the probe missed times nothing.
    if (outstanding < 0 || !sender.hasUnacknowledged) return;
    if (sender.resends > 0 && !this.answersFirstSending(sender, time)) {
      this.afterLoss(sender, outstanding > 0, time);
    } else if (outstanding === 0) {
      this.ofAll(sender, receiver, packet);
    } else {
      if (sender.has(SideFlag.IsTimingFirstSegment))
        addSample(sender, time - sender.waitingSince, this.certaintyOf(sender, packet, Infinity), time);
      if (sender.certainty === Certainty.None) return;
      // The last segment had not arrived when this was sent, so no timer can be the reason.
      const due = sender.sentAt + sender.roundTrip;
      connection.explain(Wait.Transit, due, time);
      sender.set(SideFlag.WasAcknowledgedLate, time - due > Limit.StandingQueue);
    }
  }

  /** Whether a retransmission was needless. The timestamps tell (RFC 3522), or else an ACK that comes too soon. */
  private answersFirstSending(sender: TcpSender, now: Micros): boolean {
    const { options } = this;
    if (options.hasTimestamps && distance(sender.timestamp, options.echo) < 0) return true;
    const isTooSoon = sender.certainty === Certainty.Measured && now - sender.resentAt < sender.roundTrip / 2;
    return isTooSoon && sender.resends === 1;
  }

  private afterLoss(sender: TcpSender, isPartial: boolean, now: Micros): void {
    const { options } = this;
    const elapsed = now - sender.resentAt;
    // Karn's rule forbids a sample, unless the echo says which sending is answered.
    if (sender.resends === 1 && options.hasTimestamps && options.echo === sender.timestamp)
      addSample(sender, elapsed, Certainty.UpperBound, now);
    const isPrompt = elapsed - sender.roundTrip < Limit.RetransmissionTimeout;
    const repairedAt = isPartial ? now : isPrompt ? now - sender.roundTrip : sender.resentAt;
    this.connection.explain(Wait.Loss, sender.waitingSince, repairedAt);
  }

  private ofAll(sender: TcpSender, receiver: TcpSender, packet: Packet): void {
    const { time } = packet;
    const elapsed = time - sender.sentAt;
    const hasRoundTrip = sender.certainty !== Certainty.None;
    const due = sender.sentAt + sender.roundTrip;
    const overdue = time - Math.max(due, sender.waitingSince);
    const wasLate = sender.has(SideFlag.WasAcknowledgedLate);
    const isSurelyLate = this.isBeyondTimer(sender, receiver, packet, overdue);
    const isPrompt = isBare(packet) && this.coversTwoSegments(sender, packet);
    const isLateAgain = wasLate && overdue > AckDelay.Shortest && overdue <= AckDelay.LongestWithSlack;
    if (hasRoundTrip && (isSurelyLate || isPrompt || isLateAgain)) {
      // One late answer among prompt ones was lost beyond the probe and sent again. A queue delays them all.
      const wait = isSurelyLate && !wasLate && !isBare(packet) ? Wait.Loss : Wait.Transit;
      this.connection.explain(wait, due, time);
    }
    sender.set(SideFlag.WasAcknowledgedLate, isSurelyLate || (isPrompt && overdue > Limit.StandingQueue));
    addSample(
      sender,
      elapsed,
      isSurelyLate ? Certainty.Measured : this.certaintyOf(sender, packet, elapsed),
      time,
    );
  }

  /** Whether the ACK is later than any timer could make it, and no earlier one is missing from the capture. */
  private isBeyondTimer(sender: TcpSender, receiver: TcpSender, packet: Packet, overdue: Micros): boolean {
    if (isBare(packet)) return overdue > AckDelay.LongestWithSlack;
    if (overdue <= AckDelay.Longest) return false;
    if (sender.resends > 0) return true;
    if (packet.time - sender.sentAt > Limit.RetransmissionTimeout) return false;
    // A capture filter may leave out every bare ACK. With no better figure, that risk is taken for a modern stack.
    const isFirstFigure = sender.certainty === Certainty.None && this.options.hasTimestamps;
    return receiver.has(SideFlag.SendsBareAcks) || isFirstFigure;
  }

  private certaintyOf(sender: TcpSender, packet: Packet, elapsed: Micros): Certainty {
    if (!isBare(packet)) return Certainty.UpperBound;
    const isPrompt = elapsed < AckDelay.Shortest || this.coversTwoSegments(sender, packet);
    return isPrompt ? Certainty.Measured : Certainty.Estimate;
  }

  /** A receiver acknowledges every second full segment at once (RFC 5681 §4.2). */
  private coversTwoSegments(sender: TcpSender, { acknowledgement }: Packet): boolean {
    const size = (this.connection.segmentSize || Limit.AssumedSegmentSize) - this.options.length;
    return sender.has(SideFlag.Acknowledged) && distance(sender.acknowledged, acknowledgement) >= 2 * size;
  }
}
