import { Part } from '../../records/account';
import { Outcome } from '../../records/outcome';
import { Result, type TransactionRecord } from '../../records/transaction';

/** A tally is so many doubles that sum up transactions. */
export const enum TransactionStats {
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
  Limits = TransactionStats.Length,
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
  tally[TransactionStats.Transactions] = result <= Result.Failure ? 1 : 0;
  tally[TransactionStats.Failed] = result === Result.Failure ? 1 : 0;
  tally[TransactionStats.Timeouts] = outcome === Outcome.Timeout ? 1 : 0;
  tally[TransactionStats.Unfinished] = outcome === Outcome.Unfinished ? 1 : 0;
  tally[TransactionStats.Slow] = record.slowness ? 1 : 0;
  tally[TransactionStats.Responses] = responded ? 1 : 0;
  tally[TransactionStats.ResponseSum] = tally[TransactionStats.ResponseMax] = responded
    ? record.responseTime
    : 0;
  tally[TransactionStats.Splits] = rtm ? 1 : 0;
  tally[TransactionStats.NetworkSum] = rtm ? rtm.network : 0;
  tally[TransactionStats.ServerSum] = rtm ? rtm.server : 0;
  tally[TransactionStats.RoundTripSum] = rtm ? rtm.roundTrip : 0;
  tally[TransactionStats.Accounts] = account ? 1 : 0;
  for (let part = 0; part < Part.Count; part++)
    tally[TransactionStats.FirstPart + part] = account ? account[part] : 0;
  return tally;
}

export function addTally(
  to: Float64Array,
  at: number,
  from: Float64Array,
  fromAt: number,
  length: number = TransactionStats.Length,
): void {
  const longest = Math.max(
    to[at + TransactionStats.ResponseMax],
    from[fromAt + TransactionStats.ResponseMax],
  );
  for (let field = 0; field < length; field++) to[at + field] += from[fromAt + field];
  to[at + TransactionStats.ResponseMax] = longest;
}
