import { Part } from '../../../records/account';
import { Outcome } from '../../../records/outcome';
import { Result, type TransactionRecord } from '../../../records/transaction';

/** The doubles that sum up a set of ended transactions. Times are microseconds. */
export const enum TransactionStats {
  /** Those that succeeded or failed. */
  Transactions,
  Failed,
  Timeouts,
  Unfinished,
  Slow,
  Responses,
  ResponseSum,
  /** Transactions that have RTM's delays, which the next three add up. */
  Timed,
  NetworkSum,
  ServerSum,
  RoundTripSum,
  /** Transactions that have an account. */
  Accounts,
  /** Plus a Part. */
  FirstPart,
  /** The only one that is not a sum. */
  ResponseMax = FirstPart + Part.Count,
  Length = ResponseMax + 1,
}

/** Counts a transaction in the TransactionStats that start at `at`. */
export function addTransaction(stats: Float64Array, at: number, record: TransactionRecord): void {
  const { outcome, result, account, rtm, responseTime } = record;
  if (result === Result.Success || result === Result.Failure) stats[at + TransactionStats.Transactions]++;
  if (result === Result.Failure) stats[at + TransactionStats.Failed]++;
  if (outcome === Outcome.Timeout) stats[at + TransactionStats.Timeouts]++;
  if (outcome === Outcome.Unfinished) stats[at + TransactionStats.Unfinished]++;
  if (record.slowness) stats[at + TransactionStats.Slow]++;
  if (record.responded) {
    stats[at + TransactionStats.Responses]++;
    stats[at + TransactionStats.ResponseSum] += responseTime;
    if (responseTime > stats[at + TransactionStats.ResponseMax])
      stats[at + TransactionStats.ResponseMax] = responseTime;
  }
  if (rtm) {
    stats[at + TransactionStats.Timed]++;
    stats[at + TransactionStats.NetworkSum] += rtm.network;
    stats[at + TransactionStats.ServerSum] += rtm.server;
    stats[at + TransactionStats.RoundTripSum] += rtm.roundTrip;
  }
  if (!account || result === Result.Ignored) return;
  stats[at + TransactionStats.Accounts]++;
  for (let part = 0; part < Part.Count; part++)
    stats[at + TransactionStats.FirstPart + part] += account[part];
}

/** Merges `length` doubles: TransactionStats, and any plain sums that follow them. */
export function mergeStats(
  to: Float64Array,
  at: number,
  from: ArrayLike<number>,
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
