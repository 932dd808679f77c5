// What a parser sees of a transaction.
import type { Arrival } from '../../flows/listener';
import type { Outcome } from '../../records/outcome';
import type { ParsedValues } from '../../records/parsed-fields';
import type { Requested } from '../../records/timing';
import type { Micros } from '../../util/time';
import type { Session } from './session';

/** What may be otherwise than it seems, where the messages cannot be read. These are flags. */
export const enum Doubt {
  None = 0,
  /** What follows a pause in the request may be another message. */
  RequestPauses = 1,
  /** The response may be a stream, or be followed by messages that nobody asked for. */
  ResponsePauses = 2,
  /** What the server said may be no answer to the request. */
  Pairing = 4,
}

/**
 * One request and its response. A parser sets the parsed fields, labels before the response counts, and reports
 * the packets. Once the transaction has ended, every method does nothing.
 */
export interface Transaction extends ParsedValues {
  requested: Requested;
  /** A number of the parser's choosing, for what it must know of the request to read the response. */
  parserNote: number;

  readonly session: Session;
  /** Tells apart requests that have one id. It is given when the transaction begins. */
  readonly digest: number;
  readonly running: boolean;
  readonly outcome: Outcome;
  readonly responded: boolean;
  readonly requestStart: Micros;
  readonly requestEnd: Micros;
  readonly requestOctets: number;
  /** These two hold once `responded`. */
  readonly responseTime: Micros;
  readonly responseEnd: Micros;
  readonly isOpenEnded: boolean;
  readonly isPostponed: boolean;

  /** More of the request. What comes after the response has begun does not move its end. */
  addRequest(arrival: Arrival): void;
  /** The start of the final response, or more of it. */
  addResponse(arrival: Arrival): void;
  /** A message by which one end calls the transaction off. It is among its packets, but not in its times. */
  addCancellation(arrival: Arrival, fromClient: boolean): void;
  retry(octets: number): void;
  doubt(doubts: Doubt): void;
  clearDoubt(doubts: Doubt): void;
  /** Nothing will mark the end of the response, so it is whole when it has gone quiet. */
  leaveOpenEnded(): void;
  /** Gives the parser more time to abandon an overdue request. No response counts any more. */
  postpone(): void;
  /** The response is whole. */
  finish(serverError?: boolean): void;
  abandon(): void;
  end(outcome: Outcome): void;
}
