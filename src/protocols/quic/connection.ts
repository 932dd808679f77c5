import { noAccount, Part } from '../../records/account';
import { NO_ROUND_TRIP } from '../../records/session';
import { type Micros, Time } from '../../util/time';
import type { ProtocolContext } from '../framework/context';
import type { Datagram } from '../framework/datagram';
import { PacketType, packetTypeOf, packetEnd, Quic, sourceIdLength } from './packets';
import { QuicTurns } from '../inference/quic-turns';

/** An Initial this long after the handshake is not a straggler, but another connection between these ports. */
const LONGEST_STRAGGLE = 3 * Time.Second;
/** Datagrams that are this close were sent in one go. */
const BURST_GAP = 2 * Time.Millisecond;
/** A short header without its connection ID, the authentication tag, and an ACK frame with a few ranges. */
const LONGEST_ACK_ONLY = 3 + 16 + 24;

/**
 * Times a handshake, from the client's first Initial to its Finished, and takes the round trips from it.
 * The Finished is in the last Handshake packet before the client's first short header.
 */
export class QuicConnection {
  private turns: QuicTurns | undefined = undefined;
  private clientIdLength: number = Quic.LongestConnectionId;
  private serverIdLength: number = Quic.LongestConnectionId;
  /** The client's latest Handshake packet. */
  private finishedAt: Micros | undefined = undefined;
  /** The client's last datagram before the server's first. */
  private lastInitialAt: Micros;
  private firstAnswerAt: Micros | undefined = undefined;
  private serverSentAt: Micros | undefined = undefined;
  private clientRoundTrip: Micros = NO_ROUND_TRIP;
  private hasSecondSample = false;

  constructor(
    private readonly context: ProtocolContext,
    private readonly startedAt: Micros,
  ) {
    this.lastInitialAt = startedAt;
  }

  isOver(now: Micros): boolean {
    return this.turns !== undefined && now - this.finishedAt! > LONGEST_STRAGGLE;
  }

  take(datagram: Datagram): void {
    const { chunk } = datagram;
    const { bytes, start, end, time, fromClient } = chunk;
    let at = start;
    for (
      let kind;
      (kind = packetTypeOf(bytes, at, end)) < PacketType.Retry;
      at = packetEnd(bytes, at, end, kind)
    ) {
      if (fromClient) this.clientIdLength = sourceIdLength(bytes, at, end);
      else this.serverIdLength = sourceIdLength(bytes, at, end);
      if (fromClient && kind === PacketType.Handshake && !this.turns) this.finishedAt = time;
    }
    // Zeros after the last packet are padding.
    const hasShortHeader = at < end && !(bytes[at] & Quic.LongHeader) && (at === start || bytes[at] !== 0);
    if (fromClient) this.clientSent(time);
    else this.serverSent(time);
    if (!hasShortHeader) return;
    if (!this.turns && fromClient) this.endHandshake(datagram);
    const length = end + chunk.cutLength - at - (fromClient ? this.serverIdLength : this.clientIdLength);
    this.turns?.take(chunk, length > LONGEST_ACK_ONLY);
  }

  close(): void {
    this.turns?.close();
  }

  private clientSent(time: Micros): void {
    if (this.firstAnswerAt === undefined) this.lastInitialAt = time;
    else if (this.clientRoundTrip === NO_ROUND_TRIP)
      this.clientRoundTrip = Math.max(0, time - this.firstAnswerAt);
  }

  private serverSent(time: Micros): void {
    const { turns, serverSentAt = time } = this;
    this.firstAnswerAt ??= time;
    this.serverSentAt = time;
    if (!turns || this.hasSecondSample || time - serverSentAt < BURST_GAP) return;
    // The first sample includes the server's signing. The answer to the Finished does not.
    this.hasSecondSample = true;
    turns.limitServerRoundTrip(Math.max(0, time - this.finishedAt!));
  }

  private endHandshake(datagram: Datagram): void {
    const { finishedAt, firstAnswerAt, startedAt } = this;
    // With no time between them, this was a repeat of the client's last flight.
    if (finishedAt === undefined || finishedAt <= startedAt) return;
    const session = datagram.session();
    this.context.events.event('handshake', { session, hostName: '', duration: finishedAt - startedAt });
    let setUp: Micros[] | undefined;
    if (firstAnswerAt !== undefined) {
      session.serverRoundTrip = Math.max(0, firstAnswerAt - this.lastInitialAt);
      session.clientRoundTrip = this.clientRoundTrip;
      setUp = noAccount();
      setUp[Part.Path] = session.serverRoundTrip + session.clientRoundTrip;
      setUp[Part.Unknown] = Math.max(0, finishedAt - startedAt - setUp[Part.Path]);
    }
    this.turns = new QuicTurns(this.context.transactions, session, setUp);
  }
}
