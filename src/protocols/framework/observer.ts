import type { Transaction } from './transaction';

export interface TransactionObserver {
  began(transaction: Transaction): void;
  /** The first packet of the final response has been seen. */
  responded(transaction: Transaction): void;
  retried(transaction: Transaction): void;
  /** Called exactly once for each transaction, whatever its outcome. */
  ended(transaction: Transaction): void;
}
