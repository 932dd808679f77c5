import type { Micros } from '../util/time';
import type { Account, Cause, Part } from './account';
import { classOf, type ValuesOf } from './codec';
import * as type from './field-types';
import { Outcome } from './outcome';
import type { PacketLocator } from './packet-locator';
import { PARSED_FIELDS } from './parsed-fields';
import { type SessionFacts, sessionField } from './session';

/** A meter lists so many of its running transactions: first those that await their response, the oldest in front. */
export const MOST_RUNNING = 4096;

/** What is measured of any transaction, whatever its protocol. */
export const MEASURED_FIELDS = {
  /** Counts up per source. */
  serial: type.double,
  /** That of its session when the request was made. */
  application: type.application,
  session: sessionField,
  outcome: type.oneOf<Outcome>(Outcome.Running),
  requestStart: type.micros,
  requestEnd: type.micros,
  responded: type.flag,
  /** ART: from the last packet of the request to the first of the response. */
  responseTime: type.micros,
  /** APM: from the first packet of the request to the last of the response. */
  span: type.micros,
  requestOctets: type.double,
  responseOctets: type.double,
  /** Of the latest retry. They are not among `requestOctets`. */
  retryOctets: type.int32,
  /** The longest timeout of an ART row that it has been reported to have outwaited, or -1. */
  missedTimeout: type.micros,
  /** For a media stream, which has no response: the parts per million of it that were lost. Otherwise -1. */
  lostPartsPerMillion: type.int32,
};

const { serial, application, session, requestEnd, responseTime, missedTimeout } = MEASURED_FIELDS;

/** What crosses when the first packet of the final response has been seen. */
export const RESPONSE_FIELDS = {
  ...{ serial, application, session, requestEnd, responseTime, missedTimeout },
  traceId: PARSED_FIELDS.traceId,
  /** When the transaction's first packet was seen, set-up included. */
  startedAt: type.micros,
  responseStart: type.micros,
  /** It is surely an answer, and the client did not ask to be kept waiting for it. */
  isAwaited: type.flag,
};

export type Response = ValuesOf<typeof RESPONSE_FIELDS>;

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

export const FACT_FIELDS = {
  ...MEASURED_FIELDS,
  ...PARSED_FIELDS,
  /** A decrypted target is here and not in `target`. It is for matching filters, and never shown. */
  decryptedTarget: type.local(''),
};

const RECORD_FIELDS = {
  ...FACT_FIELDS,
  /** When its outcome became known. */
  endedAt: type.micros,
  result: type.local<Result>(Result.Unknown),
  /** Only for one that ran to the end of its response. */
  account: type.local<Account | undefined>(),
  /** Only over TCP, and when both round trips are known. */
  rtm: type.local<RtmDelays | undefined>(),
  /** Only a transaction that succeeded can be slow. */
  slowness: type.local<Slowness | undefined>(),
  /** A detail, like the parsed fields that say so. */
  locator: type.local<PacketLocator | undefined>(),
};

/** A transaction that has been read, and is still to be judged. */
export type DecodedTransaction = ValuesOf<typeof RECORD_FIELDS>;
export const DecodedTransaction = classOf(RECORD_FIELDS);

/** What is known of a transaction, also while it runs. */
export type TransactionFacts = Readonly<ValuesOf<typeof FACT_FIELDS>>;

/**
 * A transaction that has ended and has been judged. Every output reads this, and none judges again. Only one that
 * has its details may be kept: the object of any other is reused.
 */
export type TransactionRecord = Readonly<DecodedTransaction>;

/** The little that the tables count before a transaction has ended. It is valid only during the call. */
export type ResponseFacts = Pick<
  TransactionFacts,
  'application' | 'session' | 'responseTime' | 'missedTimeout' | 'traceId'
>;

/** A record whose details have been decoded. */
export type DetailedRecord = TransactionRecord & { readonly locator: PacketLocator };

/** Whether it was slow or failed. The tables get such a record with its details. */
export function isNotable(record: TransactionRecord): record is DetailedRecord {
  return record.result === Result.Failure || record.slowness !== undefined;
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
