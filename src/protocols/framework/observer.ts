import type { Micros } from '../../util/time';
import type { Transaction } from './transaction';

export interface TransactionObserver {
  began(transaction: Transaction): void;
  /** The first packet of the final response has been seen. */
  responded(transaction: Transaction): void;
  retried(transaction: Transaction): void;
  /** It has waited for longer than `timeout`, and goes on waiting. */
  overdue(transaction: Transaction, timeout: Micros): void;
  /** Called exactly once for each transaction, whatever its outcome. */
  ended(transaction: Transaction): void;
}
