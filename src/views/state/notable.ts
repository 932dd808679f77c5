import type { Micros } from '../../common/time';
import type { Transaction } from '../../protocols/core/transaction';
import type { Window } from '../model';
import { Tally } from './tally';

/** Of each kind. */
const KEPT = 50;

export interface Noted {
  readonly transaction: Transaction;
  /** Calendar time of the request. */
  readonly time: Micros;
  /** The session's round trips move on, so the split is kept as it was. */
  readonly network: Micros | undefined;
  readonly server: Micros | undefined;
  readonly delay: Micros;
  readonly failed: boolean;
}

/** Slow and failed transactions, in lists of their own so that neither kind pushes out the other. */
export class Notable {
  private readonly failed: Noted[] = [];
  private readonly slow: Noted[] = [];
  private readonly slowest: Noted[] = [];
  private leastOfSlowest: Micros = 0;

  add(transaction: Transaction, tally: Float64Array, time: Micros): void {
    const isSplit = tally[Tally.Splits] > 0;
    const noted: Noted = {
      transaction,
      time,
      failed: tally[Tally.Failed] > 0,
      network: isSplit ? tally[Tally.NetworkSum] : undefined,
      server: isSplit ? tally[Tally.ServerSum] : undefined,
      delay: isSplit ? tally[Tally.ServerSum] + tally[Tally.RoundTripSum] : tally[Tally.ResponseSum],
    };
    const latest = noted.failed ? this.failed : this.slow;
    if (latest.push(noted) >= 2 * KEPT) latest.splice(0, KEPT);
    if (latest === this.slow && noted.delay > this.leastOfSlowest && this.slowest.push(noted) >= 2 * KEPT)
      this.trimSlowest();
  }

  /** The latest failures, with the latest slow ones or the slowest of all. */
  read(window: Window): Noted[] {
    this.trimSlowest();
    return [...this.failed.slice(-KEPT), ...(window === 'total' ? this.slowest : this.slow.slice(-KEPT))];
  }

  private trimSlowest(): void {
    const { slowest } = this;
    slowest.sort((a, b) => b.delay - a.delay).splice(KEPT);
    if (slowest.length === KEPT) this.leastOfSlowest = slowest[KEPT - 1].delay;
  }
}
