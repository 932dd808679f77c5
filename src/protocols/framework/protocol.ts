import type { Chunk } from '../../flows/listener';
import type { Service } from '../../records/services';
import type { Micros } from '../../util/time';
import type { Connection } from './connection';
import type { ProtocolContext } from './context';
import type { Datagram } from './datagram';
import type { StreamParser } from './stream-parser';

/** What some payload says about itself. */
export const enum Classification {
  No,
  /** Streams only: more bytes are needed. */
  Undecided,
  FromClient,
  FromServer,
  /** Datagrams only: it is this protocol, but does not say which end sent it. */
  FromEither,
}

export interface StreamProtocol {
  /**
   * Judges the first bytes of a turn, without changing the chunk. More bytes must never change a
   * classification other than Undecided. `hinted` means that the server's port is one of the protocol's.
   */
  recognise(chunk: Chunk, hinted: boolean): Classification;
  /** Whether a turn that nobody recognised could be its greeting. The next turn is then `hinted`. */
  mayGreet?(chunk: Chunk): boolean;
  /** Whether these bytes are what its idle connections say. They are passed over, however many come. */
  isKeepAlive?(chunk: Chunk): boolean;
  /** Only a connection's first bytes can be recognised, so others on its port may well be its own. */
  readonly isKnownOnlyByOpening?: boolean;
  /** The parser then gets the recognised bytes from their start. */
  open(connection: Connection): StreamParser;
}

/** Reads all of one protocol's datagrams in a source. */
export interface DatagramParser {
  /** `hinted` means that one of the flow's ports is the protocol's. */
  recognise(datagram: Datagram, hinted: boolean): Classification;
  /** Gets every later datagram of a recognised flow, well-formed or not, and the recognised one. */
  message(datagram: Datagram): void;
  /** One of its flows is gone. */
  closed?(flowSerial: number): void;
  /** Called each second, and before the tables are read. */
  flush?(now: Micros): void;
}

/** An application protocol. Its name is the `application` label, and its ports are only a hint. */
export interface Protocol extends Service {
  readonly stream?: StreamProtocol;
  readonly datagrams?: {
    /** What carries it, if not UDP. */
    readonly ipProtocols?: readonly number[];
    open(context: ProtocolContext): DatagramParser;
  };
}
