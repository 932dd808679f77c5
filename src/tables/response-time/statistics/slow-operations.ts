import type { TransactionRecord } from '../../../records/transaction';
import type { Address } from '../../../util/address';
import type { Micros } from '../../../util/time';
import { foldTarget } from '../../../util/url-path';
import { addTransaction, TransactionStats } from './transaction-stats';
import { type Slices, type Window, WindowedStats } from './windows';

/** The list grows to twice this before it is trimmed, which gives a newcomer time to add up. */
const KEPT = 128;

/** What a row sums after its TransactionStats. */
const enum OperationStats {
  /** The time that counted against the limit. */
  Delay = TransactionStats.Length,
  Length = Delay + 1,
}

/** The slow transactions of one server that share an operation and a folded target. */
export class SlowOperation {
  private readonly windowed: WindowedStats;
  private readonly latest: Float64Array;

  constructor(
    readonly application: string,
    readonly server: Address,
    readonly operation: string,
    readonly target: string,
    slices: Slices,
  ) {
    this.windowed = new WindowedStats(slices, 1, OperationStats.Length);
    this.latest = new Float64Array(this.windowed.stride);
  }

  add(record: TransactionRecord, delay: Micros): void {
    const at = this.windowed.openAt(0, this.latest, 0);
    addTransaction(this.latest, at, record);
    this.latest[at + OperationStats.Delay] += delay;
  }

  /** By TransactionStats. */
  stats(window: Window): Float64Array {
    return this.windowed.read(0, this.latest, 0, window, new Float64Array(OperationStats.Length));
  }
}

/** Only slow transactions come here, so the quick ones never pay for folding a path. */
export class SlowOperations {
  private rows = new Map<string, SlowOperation>();

  constructor(private readonly slices: Slices) {}

  add(record: TransactionRecord, delay: Micros): void {
    const { application, session, operation } = record;
    const target = foldTarget(record.target);
    if (operation === '' && target === '') return;
    const key = `${application.id} ${session.server.toString()} ${operation} ${target}`;
    let row = this.rows.get(key);
    if (!row) {
      if (this.rows.size >= 2 * KEPT) this.trim();
      row = new SlowOperation(application.name, session.server, operation, target, this.slices);
      this.rows.set(key, row);
    }
    row.add(record, delay);
  }

  /** Those whose delays add up to most come first. */
  read(window: Window): SlowOperation[] {
    return [...this.rows.values()]
      .map((row) => ({ row, delay: row.stats(window)[OperationStats.Delay] }))
      .filter(({ delay }) => delay > 0)
      .sort((a, b) => b.delay - a.delay)
      .map(({ row }) => row);
  }

  /** Keeps the worst of each window. */
  private trim(): void {
    const kept = new Set([...this.read('recent').slice(0, KEPT / 4), ...this.read('total')].slice(0, KEPT));
    this.rows = new Map([...this.rows].filter(([, row]) => kept.has(row)));
  }
}
