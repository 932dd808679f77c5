import type { Config } from '../../../config/schema';
import { MAX_TRANSACTION_HISTORY } from '../../../config/sections/response-time/limits';
import { classOf, copierOf, type ValuesOf } from '../../../records/codec';
import { micros } from '../../../records/field-types';
import { FACT_FIELDS, type TransactionRecord } from '../../../records/transaction';
import type { ProbeContext, SourceContext } from '../../table';

const PAST_FIELDS = { ...FACT_FIELDS, endedAt: micros };
const Past = classOf(PAST_FIELDS);
const copyPast = copierOf(PAST_FIELDS);

export interface PastTransaction {
  readonly transaction: ValuesOf<typeof PAST_FIELDS>;
  source: SourceContext;
  hasFailed: boolean;
}

/** The latest transactions, in slots that are used over and over. */
class TransactionRing {
  /** How many transactions have been added since the start. */
  added = 0;
  private slots: PastTransaction[] = [];
  private next = 0;

  constructor(private capacity: number) {}

  get size(): number {
    return this.slots.length;
  }

  add(transaction: TransactionRecord, source: SourceContext, hasFailed: boolean): void {
    if (this.capacity === 0) return;
    if (this.next === this.slots.length) this.slots.push({ transaction: new Past(), source, hasFailed });
    const slot = this.slots[this.next];
    copyPast(slot.transaction, transaction);
    slot.source = source;
    slot.hasFailed = hasFailed;
    if (++this.next === this.capacity) this.next = 0;
    this.added++;
  }

  /** Oldest first. Later transactions overwrite them. */
  inOrder(): PastTransaction[] {
    return [...this.slots.slice(this.next), ...this.slots.slice(0, this.next)];
  }

  /** Copies that may be kept, oldest first. */
  list(): PastTransaction[] {
    return this.inOrder().map((slot) => ({
      ...slot,
      transaction: Object.assign(new Past(), slot.transaction),
    }));
  }

  resize(capacity: number): void {
    this.slots = capacity === 0 ? [] : this.inOrder().slice(-capacity);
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
