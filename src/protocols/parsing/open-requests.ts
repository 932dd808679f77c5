import type { Arrival } from '../../flows/listener';
import type { Connection } from '../framework/connection';
import type { TrackedTransaction, TransactionOwner } from '../framework/tracked-transaction';
import type { Transaction } from '../framework/transaction';

/** A connection's running transactions by their id. One that ends, for any reason, leaves at once. */
export class OpenRequests implements TransactionOwner {
  private readonly open = new Map<number, Transaction>();

  constructor(private readonly connection: Connection) {}

  get byId(): ReadonlyMap<number, Transaction> {
    return this.open;
  }

  begin(id: number, request: Arrival, digest: number = 0): Transaction {
    const transaction = this.connection.beginFor(this, request);
    transaction.digest = digest;
    transaction.key = id;
    this.open.set(id, transaction);
    return transaction;
  }

  leftOpenEnded(transaction: TrackedTransaction): void {
    this.connection.leftOpenEnded(transaction);
  }

  release(transaction: TrackedTransaction): void {
    this.open.delete(transaction.key as number);
    this.connection.release(transaction);
  }
}
