import type { Micros } from '../../util/time';
import type { TrackedTransaction } from './tracked-transaction';

export interface TransactionObserver {
  began(transaction: TrackedTransaction): void;
  /** The first packet of the final response has been seen. */
  responded(transaction: TrackedTransaction): void;
  retried(transaction: TrackedTransaction): void;
  /** It has waited for longer than `timeout`, and goes on waiting. */
  overdue(transaction: TrackedTransaction, timeout: Micros): void;
  /** Called exactly once for each transaction, whatever its outcome. */
  ended(transaction: TrackedTransaction): void;
}
