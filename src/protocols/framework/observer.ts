import type { TcpEvent } from '../../flows/listener';
import type { Address } from '../../util/address';
import type { Micros } from '../../util/time';
import type { Session } from './session';
import type { Transaction } from './transaction';

/** What a media stream has done since its last report. */
export interface MediaReport {
  readonly packets: number;
  readonly lostPackets: number;
  /** The current interarrival jitter of RFC 3550, or -1 where the clock rate is unknown. */
  readonly jitter: Micros;
}

export interface TransactionObserver {
  /** The first packet of the final response has been seen. */
  responded(transaction: Transaction): void;
  retried(transaction: Transaction): void;
  /** Called exactly once for each transaction, whatever its outcome. */
  ended(transaction: Transaction): void;
}

/** What the protocols tell the tables beside their transactions, which are judged first. */
export interface Observer {
  /** Called once for each accepted TCP connection, when its application is known or it ends. */
  connected(session: Session): void;
  tcpEvent(session: Session, event: TcpEvent, amount: number, fromClient: boolean): void;
  /** A TLS or QUIC handshake has finished. */
  handshake(session: Session, duration: Micros): void;
  media(session: Session, report: MediaReport): void;
  /** A machine has been given an address, and has said its name. */
  machineNamed(address: Address, name: string): void;
}
