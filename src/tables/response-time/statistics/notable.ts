import type { DetailedRecord } from '../../../records/transaction';
import type { Micros } from '../../../util/time';
import type { Window } from './windows';

/** How many transactions each list shows. A list grows to twice this before it is trimmed. */
const KEPT = 50;

export interface Noted {
  readonly transaction: DetailedRecord;
  /** Calendar time of the request. */
  readonly time: Micros;
  /** What counted against the limit. It is 0 for a failure. */
  readonly delay: Micros;
}

export const slowestFirst = (a: Noted, b: Noted): number => b.delay - a.delay;

/** Slow and failed transactions, in lists of their own so that neither kind pushes out the other. */
export class Notable {
  private readonly failed: Noted[] = [];
  private readonly slow: Noted[] = [];
  private readonly slowest: Noted[] = [];
  private leastOfSlowest: Micros = 0;

  add(noted: Noted): void {
    const latest = noted.transaction.slowness ? this.slow : this.failed;
    if (latest.push(noted) >= 2 * KEPT) latest.splice(0, KEPT);
    if (latest === this.slow && noted.delay > this.leastOfSlowest && this.slowest.push(noted) >= 2 * KEPT)
      this.trimSlowest();
  }

  /** The latest failures, with the latest slow ones or the slowest of all. */
  read(window: Window): Noted[] {
    const slow =
      window === 'total' ? this.slowest.toSorted(slowestFirst).slice(0, KEPT) : this.slow.slice(-KEPT);
    return [...this.failed.slice(-KEPT), ...slow];
  }

  private trimSlowest(): void {
    const { slowest } = this;
    slowest.sort(slowestFirst).splice(KEPT);
    if (slowest.length === KEPT) this.leastOfSlowest = slowest[KEPT - 1].delay;
  }
}
