import type { Micros } from '../util/time';
import type { Account, Cause, Part } from './account';
import type { Application } from './applications';
import type { Evidence, GatheredEvidence } from './evidence';
import type { Outcome } from './outcome';
import type { SessionFacts } from './session';

/** A longer HTTP target is cut to this many octets. */
export const MAX_TARGET_LENGTH = 256;

/** A meter lists so many of its running transactions: first those that await their response, the oldest in front. */
export const MOST_RUNNING = 4096;

/** What is known of a transaction, also while it runs. `Transaction` says what each field means. */
export interface TransactionFacts {
  readonly serial: number;
  readonly application: Application;
  readonly session: SessionFacts;
  readonly outcome: Outcome;
  readonly requestStart: Micros;
  readonly requestEnd: Micros;
  readonly responded: boolean;
  readonly responseTime: Micros;
  readonly span: Micros;
  readonly requestOctets: number;
  readonly responseOctets: number;
  readonly retryOctets: number;
  readonly missedTimeout: Micros;
  readonly operation: string;
  readonly status: string;
  readonly statusCode: number;
  readonly errorCode: string;
  readonly target: string;
  /** In a record, a decrypted target is here and not in `target`. It is for matching filters, and never shown. */
  readonly decryptedTarget?: string;
  readonly hostName: string;
  readonly traceId: string;
  readonly parentSpanId: string;
  readonly isSampled: boolean;
  readonly lostPartsPerMillion: number;
}

/** What a meter has of a transaction at its end. */
export interface EndedTransaction extends TransactionFacts {
  readonly retriedAt: Micros | undefined;
  readonly trail: GatheredEvidence;
}

/** The little that the tables count before a transaction has ended. */
export type ResponseFacts = Pick<
  TransactionFacts,
  'application' | 'session' | 'responseTime' | 'missedTimeout' | 'traceId'
>;

/** How a transaction counts in APM and wherever else transactions are counted. */
export const enum Result {
  Success,
  Failure,
  /** An HTTP transaction that no filter matches, when only those count that do. */
  Ignored,
  /** The probe never learnt how it ended. */
  Unknown,
}

/** RTM's delays: the account from the request's first byte on. */
export interface RtmDelays {
  readonly network: Micros;
  readonly server: Micros;
  /** Between the client and the server. */
  readonly roundTrip: Micros;
}

/** Why a transaction was slow, and the evidence. */
export interface Slowness {
  readonly cause: Cause;
  /** The cause's largest part. */
  readonly reason: Part;
  /** The time that counted against the limit. */
  readonly delay: Micros;
  readonly limit: Micros;
  /** Whether a fault of the network is likelier between the probe and the client than on the server's side. */
  readonly isClientSide: boolean;
  /** Between the client and the server, or 0 if that is not known. */
  readonly roundTrip: Micros;
  /** TCP segments with data, and those of them that were sent again. */
  readonly segments: number;
  readonly resentSegments: number;
  /** For the cause `dependency`: the server's own call. */
  readonly dependency: SessionFacts | undefined;
}

/** What was made of a transaction that ran to the end of its response. */
export interface Diagnosis {
  readonly account: Account;
  /** Only over TCP, and when both round trips are known. */
  readonly rtm: RtmDelays | undefined;
  /** Only a transaction that succeeded can be slow. */
  readonly slowness: Slowness | undefined;
}

/** A transaction that has ended and has been judged. Every output reads this, and none judges again. */
export interface TransactionRecord extends TransactionFacts, Omit<Diagnosis, 'account'> {
  readonly result: Result;
  /** When its outcome became known. */
  readonly endedAt: Micros;
  readonly account: Account | undefined;
  readonly evidence: Evidence;
}

export interface TransactionSink {
  /** The first packet of the final response has been seen. */
  responded(transaction: ResponseFacts): void;
  retried(transaction: TransactionFacts): void;
  /** It has now waited for longer than its `missedTimeout`, and goes on waiting. */
  overdue(transaction: TransactionFacts): void;
  /** Called exactly once for each transaction, whatever its outcome. */
  ended(record: TransactionRecord): void;
}
