import { Outcome } from '../../protocols/framework/transaction';
import { Part } from '../../records/account';
import { Result, type TransactionRecord } from '../../records/transaction';

/** A tally is so many doubles that sum up transactions. */
export const enum Tally {
  Transactions,
  Failed,
  Timeouts,
  Unfinished,
  Slow,
  Responses,
  ResponseSum,
  /** Transactions that have RTM's delays. */
  Splits,
  NetworkSum,
  ServerSum,
  RoundTripSum,
  /** Transactions that have an account. */
  Accounts,
  /** Plus a Part. */
  FirstPart,
  /** The one that is not a sum. */
  ResponseMax = FirstPart + Part.Count,
  Length = ResponseMax + 1,
}

/** Further sums, which only the tallies behind a finding have. */
export const enum Evidence {
  Limits = Tally.Length,
  RoundTrips = Limits + 1,
  Segments = Limits + 2,
  ResentSegments = Limits + 3,
  Octets = Limits + 4,
  Undelivered = Limits + 5,
  /** Failures that got an error, or part of an answer. */
  BadAnswers = Limits + 6,
  Length = Limits + 7,
}

/** Fills in the tally of one transaction. */
export function tallyOf(record: TransactionRecord, tally: Float64Array): Float64Array {
  const { outcome, responded, result, rtm } = record;
  const account = result === Result.Ignored ? undefined : record.account;
  tally[Tally.Transactions] = result <= Result.Failure ? 1 : 0;
  tally[Tally.Failed] = result === Result.Failure ? 1 : 0;
  tally[Tally.Timeouts] = outcome === Outcome.Timeout ? 1 : 0;
  tally[Tally.Unfinished] = outcome === Outcome.Unfinished ? 1 : 0;
  tally[Tally.Slow] = record.slowness ? 1 : 0;
  tally[Tally.Responses] = responded ? 1 : 0;
  tally[Tally.ResponseSum] = tally[Tally.ResponseMax] = responded ? record.responseTime : 0;
  tally[Tally.Splits] = rtm ? 1 : 0;
  tally[Tally.NetworkSum] = rtm ? rtm.network : 0;
  tally[Tally.ServerSum] = rtm ? rtm.server : 0;
  tally[Tally.RoundTripSum] = rtm ? rtm.roundTrip : 0;
  tally[Tally.Accounts] = account ? 1 : 0;
  for (let part = 0; part < Part.Count; part++) tally[Tally.FirstPart + part] = account ? account[part] : 0;
  return tally;
}

export function addTally(
  to: Float64Array,
  at: number,
  from: Float64Array,
  fromAt: number,
  length: number = Tally.Length,
): void {
  const longest = Math.max(to[at + Tally.ResponseMax], from[fromAt + Tally.ResponseMax]);
  for (let field = 0; field < length; field++) to[at + field] += from[fromAt + field];
  to[at + Tally.ResponseMax] = longest;
}
