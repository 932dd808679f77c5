// What the protocols tell the tables beside their transactions.
import type { ValuesOf, WrittenOf } from './codec';
import * as type from './field-types';
import { sessionField as session } from './session';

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

/** Each is named as the method of the tables that takes it. */
export const EVENTS = {
  /** Once for each accepted TCP connection, when its application is known or it ends. */
  connected: {
    session,
    /** From the probe to that end and back, or NO_ROUND_TRIP. */
    clientRoundTrip: type.micros,
    serverRoundTrip: type.micros,
  },
  tcpEvent: {
    session,
    event: type.oneOf<TcpEvent>(TcpEvent.Retransmission),
    amount: type.double,
    fromClient: type.flag,
  },
  /** A TLS or QUIC handshake has finished. */
  handshake: { session, hostName: type.recurringText, duration: type.micros },
  /** What a media stream has done since its last report. */
  media: {
    session,
    packets: type.double,
    lostPackets: type.double,
    /** The current interarrival jitter of RFC 3550, or -1 where the clock rate is unknown. */
    jitter: type.micros,
  },
  /** A machine has been given an address, and has said its name. */
  machineNamed: { address: type.address, name: type.text },
  /** A DNS answer has given this address for the name. One that keeps coming is reported every few minutes. */
  nameResolved: { address: type.address, name: type.text, ttl: type.micros },
};

export type EventName = keyof typeof EVENTS;
export const EVENT_NAMES = Object.keys(EVENTS) as EventName[];

/** The object is reused, and so is an address in it. */
export type Event<Name extends EventName> = Readonly<ValuesOf<(typeof EVENTS)[Name]>>;

export type EventSink = { [Name in EventName]: (event: Event<Name>) => void };

export interface EventWriter {
  event<Name extends EventName>(name: Name, event: WrittenOf<(typeof EVENTS)[Name]>): void;
}
