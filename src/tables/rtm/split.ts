import type { Micros } from '../../common/time';
import { IpProtocol } from '../../decode/numbers';
import { Outcome, type Transaction } from '../../protocols/core/transaction';

/** Whether it ran over TCP to the end of its response. An error reply has its delays like any other. */
export function isComplete({ outcome, responded, session }: Transaction): boolean {
  const hasEnded = outcome === Outcome.Success || outcome === Outcome.ServerError;
  return hasEnded && responded && session.ipProtocol === IpProtocol.Tcp;
}

/** The functions below need this. */
export function hasRoundTrips({ session }: Transaction): boolean {
  return session.clientRoundTrip >= 0 && session.serverRoundTrip >= 0;
}

/** As the client sees it. What is not server delay is network delay. */
export function totalDelay(transaction: Transaction): Micros {
  return transaction.span + transaction.session.clientRoundTrip;
}

export function serverDelay(transaction: Transaction): Micros {
  return Math.max(0, transaction.responseTime - transaction.session.serverRoundTrip);
}
