import { IpProtocol } from '../../decode/numbers';
import type { Arrival } from '../../flows/listener';
import { Outcome } from '../../records/outcome';
import { Time } from '../../util/time';
import type { PendingTransactions } from './pending-transactions';
import type { Session } from './session';
import type { TrackedTransaction, TransactionOwner } from './tracked-transaction';
import type { Transaction } from './transaction';

const RETRY_WINDOW = 5 * Time.Second;

/** Pairs datagram requests with their responses by a key, and tells retries from new requests. */
export class RequestIndex<Key extends number | string> implements TransactionOwner {
  private readonly pending = new Map<Key, TrackedTransaction>();

  constructor(private readonly transactions: PendingTransactions) {}

  get size(): number {
    return this.pending.size;
  }

  /**
   * The new transaction, or undefined if the request repeats one that is still timed from its first sending.
   * `distinctAt` is the offset of four bytes that tell it from others, where its first eight do not.
   */
  request(
    key: Key,
    session: Session,
    arrival: Arrival,
    digest: number = 0,
    distinctAt?: number,
  ): Transaction | undefined {
    const earlier = this.pending.get(key);
    if (earlier && arrival.time - earlier.requestStart <= RETRY_WINDOW) {
      if (!earlier.responded) earlier.retriedAt = arrival.time;
      earlier.retry(arrival.octets);
      return undefined;
    }
    earlier?.end(earlier.responded ? Outcome.Abandoned : Outcome.Timeout);
    const transaction = this.transactions.begin(session, arrival);
    if (session.ipProtocol !== IpProtocol.Tcp) transaction.trail.takeFingerprint(arrival, distinctAt);
    transaction.key = key;
    transaction.digest = digest;
    transaction.owner = this;
    this.pending.set(key, transaction);
    return transaction;
  }

  find(key: Key): Transaction | undefined {
    return this.pending.get(key);
  }

  release(transaction: TrackedTransaction): void {
    this.pending.delete(transaction.key as Key);
  }
}
