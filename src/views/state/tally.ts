import type { Micros } from '../../common/time';
import { Outcome, type Transaction } from '../../protocols/core/transaction';
import { Verdict } from '../../tables/apm/http-filters';
import { hasRoundTrips, isComplete, serverDelay, totalDelay } from '../../tables/rtm/split';

/** A tally is so many doubles that sum up transactions. */
export const enum Tally {
  Transactions,
  Failed,
  Timeouts,
  Unfinished,
  Slow,
  Responses,
  ResponseSum,
  /** Transactions whose delay could be split between network and server. */
  Splits,
  NetworkSum,
  ServerSum,
  RoundTripSum,
  /** The one that is not a sum. */
  ResponseMax,
  Length,
}

/** Fills in the tally of one transaction. */
export function tallyOf(
  transaction: Transaction,
  verdict: Verdict,
  slowAfter: Micros,
  tally: Float64Array,
): Float64Array {
  const { outcome, responded, session } = transaction;
  const response = responded ? transaction.responseTime : 0;
  const isSplit = isComplete(transaction) && hasRoundTrips(transaction);
  const server = isSplit ? serverDelay(transaction) : 0;
  // Slowness is judged by the wait for the first byte, so that a long download is not slow.
  const wait = response + Math.max(0, session.clientRoundTrip);
  tally[Tally.Transactions] = verdict <= Verdict.Failure ? 1 : 0;
  tally[Tally.Failed] = verdict === Verdict.Failure ? 1 : 0;
  tally[Tally.Timeouts] = outcome === Outcome.Timeout ? 1 : 0;
  tally[Tally.Unfinished] = outcome === Outcome.Unfinished ? 1 : 0;
  tally[Tally.Slow] = responded && verdict === Verdict.Success && wait > slowAfter ? 1 : 0;
  tally[Tally.Responses] = responded ? 1 : 0;
  tally[Tally.ResponseSum] = tally[Tally.ResponseMax] = response;
  tally[Tally.Splits] = isSplit ? 1 : 0;
  tally[Tally.NetworkSum] = isSplit ? totalDelay(transaction) - server : 0;
  tally[Tally.ServerSum] = server;
  tally[Tally.RoundTripSum] = isSplit ? session.clientRoundTrip + session.serverRoundTrip : 0;
  return tally;
}

export function addTally(to: Float64Array, at: number, from: Float64Array, fromAt: number): void {
  for (let field = 0; field < Tally.ResponseMax; field++) to[at + field] += from[fromAt + field];
  const longest = from[fromAt + Tally.ResponseMax];
  if (longest > to[at + Tally.ResponseMax]) to[at + Tally.ResponseMax] = longest;
}
