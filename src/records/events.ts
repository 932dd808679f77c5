import type { Address } from '../util/address';
import type { Micros } from '../util/time';
import type { SessionFacts } from './session';

export const enum TcpEvent {
  Retransmission,
  ZeroWindow,
  Reset,
  /** The SYN was answered by a reset, or rejected by ICMP. */
  Refused,
  /** The SYN was not answered in time. */
  Unanswered,
  /** The amount is how many bytes the receiver acknowledged that the probe never saw. */
  UnseenBytes,
}

/** What a media stream has done since its last report. */
export interface MediaReport {
  readonly packets: number;
  readonly lostPackets: number;
  /** The current interarrival jitter of RFC 3550, or -1 where the clock rate is unknown. */
  readonly jitter: Micros;
}

/** What the protocols tell the tables beside their transactions, which are judged first. */
export interface EventSink {
  /** Called once for each accepted TCP connection, when its application is known or it ends. */
  connected(session: SessionFacts): void;
  tcpEvent(session: SessionFacts, event: TcpEvent, amount: number, fromClient: boolean): void;
  /** A TLS or QUIC handshake has finished. */
  handshake(session: SessionFacts, duration: Micros): void;
  media(session: SessionFacts, report: MediaReport): void;
  /** A machine has been given an address, and has said its name. */
  machineNamed(address: Address, name: string): void;
  /** A DNS answer has given this address for the name. One that keeps coming is reported every few minutes. */
  nameResolved(address: Address, name: string, ttl: Micros): void;
}
