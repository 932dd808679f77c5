import type { Config } from '../../../config/schema';
import { MAX_TRANSACTION_HISTORY } from '../../../config/sections/response-time/limits';
import type { TransactionRecord } from '../../../records/transaction';
import type { ProbeContext, SourceContext } from '../../table';

export interface PastTransaction {
  readonly transaction: TransactionRecord;
  readonly source: SourceContext;
  readonly hasFailed: boolean;
}

/** The latest transactions, in slots that are used over and over. */
class TransactionRing {
  /** How many transactions have been added since the start. */
  added = 0;
  private slots: { -readonly [Key in keyof PastTransaction]: PastTransaction[Key] }[] = [];
  private next = 0;

  constructor(private capacity: number) {}

  get size(): number {
    return this.slots.length;
  }

  add(transaction: TransactionRecord, source: SourceContext, hasFailed: boolean): void {
    if (this.capacity === 0) return;
    if (this.next === this.slots.length) this.slots.push({ transaction, source, hasFailed });
    const slot = this.slots[this.next];
    slot.transaction = transaction;
    slot.source = source;
    slot.hasFailed = hasFailed;
    if (++this.next === this.capacity) this.next = 0;
    this.added++;
  }

  /** Copies, oldest first. */
  list(): PastTransaction[] {
    return [...this.slots.slice(this.next), ...this.slots.slice(0, this.next)].map((slot) => ({ ...slot }));
  }

  resize(capacity: number): void {
    this.slots = capacity === 0 ? [] : this.list().slice(-capacity);
    this.capacity = capacity;
    this.next = this.slots.length === capacity ? 0 : this.slots.length;
  }
}

/** The finished transactions that are kept, of all sources. */
export class TransactionHistory {
  /** For apmTransactionTable. */
  readonly recent = new TransactionRing(0);
  requestedSize = 0;
  private configuredSize: number | undefined = undefined;

  constructor(probe: ProbeContext) {
    this.configure(probe.config);
  }

  request(size: number): void {
    this.requestedSize = size;
    this.recent.resize(Math.min(size, MAX_TRANSACTION_HISTORY));
  }

  configure({ apm }: Config): void {
    if (apm.transaction_history !== this.configuredSize) this.request(apm.transaction_history);
    this.configuredSize = apm.transaction_history;
  }
}
