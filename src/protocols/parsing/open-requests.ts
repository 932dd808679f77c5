import type { Arrival } from '../../flows/listener';
import type { Connection } from '../framework/connection';
import type { Transaction, TransactionOwner } from '../framework/transaction';

/** A connection's running transactions by their id. One that ends, for any reason, leaves at once. */
export class OpenRequests implements TransactionOwner {
  private readonly open = new Map<number, Transaction>();

  constructor(private readonly connection: Connection) {}

  get byId(): ReadonlyMap<number, Transaction> {
    return this.open;
  }

  begin(id: number, request: Arrival): Transaction {
    const transaction = this.connection.begin(request);
    transaction.owner = this;
    transaction.key = id;
    this.open.set(id, transaction);
    return transaction;
  }

  release(transaction: Transaction): void {
    this.open.delete(transaction.key as number);
    this.connection.release(transaction);
  }
}
