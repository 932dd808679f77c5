import type { Micros } from '../../common/time';
import { IpProtocol } from '../../decode/numbers';
import { isFailure, Outcome, type Transaction } from '../../protocols/core/transaction';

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
export function tallyOf(transaction: Transaction, slowAfter: Micros, tally: Float64Array): Float64Array {
  const { outcome, responded, session } = transaction;
  const response = responded ? transaction.responseTime : 0;
  const isOver = outcome < Outcome.Abandoned;
  const isSplit =
    responded &&
    outcome === Outcome.Success &&
    session.ipProtocol === IpProtocol.Tcp &&
    session.clientRoundTrip >= 0 &&
    session.serverRoundTrip >= 0;
  const server = isSplit ? Math.max(0, response - session.serverRoundTrip) : 0;
  // Slowness is judged by the wait for the first byte, so that a long download is not slow.
  const wait = response + Math.max(0, session.clientRoundTrip);
  tally[Tally.Transactions] = isOver ? 1 : 0;
  tally[Tally.Failed] = isFailure(outcome) ? 1 : 0;
  tally[Tally.Timeouts] = outcome === Outcome.Timeout ? 1 : 0;
  tally[Tally.Unfinished] = outcome === Outcome.Unfinished ? 1 : 0;
  tally[Tally.Slow] = responded && outcome === Outcome.Success && wait > slowAfter ? 1 : 0;
  tally[Tally.Responses] = responded ? 1 : 0;
  tally[Tally.ResponseSum] = tally[Tally.ResponseMax] = response;
  tally[Tally.Splits] = isSplit ? 1 : 0;
  tally[Tally.NetworkSum] = isSplit ? transaction.span + session.clientRoundTrip - server : 0;
  tally[Tally.ServerSum] = server;
  tally[Tally.RoundTripSum] = isSplit ? session.clientRoundTrip + session.serverRoundTrip : 0;
  return tally;
}

export function addTally(to: Float64Array, at: number, from: Float64Array, fromAt: number): void {
  for (let field = 0; field < Tally.ResponseMax; field++) to[at + field] += from[fromAt + field];
  const longest = from[fromAt + Tally.ResponseMax];
  if (longest > to[at + Tally.ResponseMax]) to[at + Tally.ResponseMax] = longest;
}
