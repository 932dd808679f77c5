// What a protocol must say about its messages to have them framed and paired.
import type { Classification } from '../framework/protocol';
import type { StreamParser } from '../framework/stream-parser';
import type { Transaction } from '../framework/transaction';
import type { Message } from './message';

/** In place of an id, where responses come in the order of their requests. */
export const IN_ORDER = -1;
/** In place of a length, for bytes that are no message. */
export const MALFORMED = -1;

/** Where a format reports what a message is. Each method returns the running transaction, if there is one. */
export interface Exchanges {
  /**
   * The message begins a request, or repeats the one that has its id. Over UDP, another `digest` makes it a
   * new request all the same.
   */
  request(id: number, operation: string, digest?: number): Transaction | undefined;
  /** The message begins the final response or goes on with it, and another will end it. */
  partialResponse(id: number): Transaction | undefined;
  /** The message ends the response. It may end several. */
  response(id: number, status: string, isServerError?: boolean): Transaction | undefined;
  /** Only looks: for an interim response, or to abandon a request that will get no answer. */
  find(id: number): Transaction | undefined;
}

export interface StreamExchanges extends Exchanges {
  /** The requests that are paired by id, the oldest first. */
  readonly byId: ReadonlyMap<number, Transaction>;
  /** The message goes on with the client's latest request. */
  moreOfRequest(): void;
  /** What follows the message is for another parser, such as that of TLS. */
  switchAfterMessage(successor: () => StreamParser): void;
}

/**
 * Says who sent a message, or that it is not of this protocol. The bytes may come from anywhere in a
 * stream, so be strict, above all if the port has not `hinted` at the protocol.
 */
export type Recognise = (message: Message, hinted: boolean) => Classification;

/** Reads one TCP connection's messages. A long message may be taken as several, to get at its later parts. */
export interface StreamFormat {
  /** The most bytes of a message that are shown. */
  readonly longestHead: number;
  /** The whole length, or MALFORMED. It is asked again if it reads bytes that have not come, so it changes nothing. */
  lengthOf(message: Message): number;
  /** Called once for each message. */
  read(message: Message, exchanges: StreamExchanges): void;
  /** That side's bytes were lost. The next message from it is one that has been recognised. */
  forget?(fromClient: boolean): void;
  /** Whether a message begins here, after lost bytes. It stands in for `Recognise`, which knows nothing of the connection. */
  resumes?(message: Message): boolean;
  /** The memory that its own state takes, if that can grow. Forgetting the client must free it. */
  readonly keptBytes?: number;
}
