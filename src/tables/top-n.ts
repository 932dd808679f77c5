import { heaviest } from '../store/heaviest';
import type { RowTable } from '../store/row-table';
import type { Clock, Timer } from '../util/clock';
import { type Micros, Time } from '../util/time';

export const MAX_TOP_N_SIZE = 1000;

/** How much one of a row's counters has grown in the interval. It is 0 for Slot.None. */
export type Gain = (slot: number, counter: number) => number;

export interface TopNSubject<Entry> {
  /** The table to rank, while there is one. It may be another from one call to the next. */
  table(): RowTable | undefined;
  rate(slot: number, gain: Gain, table: RowTable): number;
  /** Copies what the report shows of a row, since the row may go. */
  entry(slot: number, gain: Gain, table: RowTable): Entry;
}

export interface TopNReport<Entry> {
  readonly startedAt: Micros;
  readonly endedAt: Micros;
  /** Highest rate first. Rows that gained nothing are left out. */
  readonly entries: readonly Entry[];
}

export interface TopNOptions {
  /** Whether the next interval starts when one ends. */
  readonly repeats: boolean;
  /** How many reports are kept; 1 unless given. */
  readonly keep?: number;
}

/** Ranks a table's rows by what they gain in an interval. */
export class TopN<Entry> {
  /** Oldest first. */
  readonly reports: TopNReport<Entry>[] = [];
  /** Counts the empty reports of a jump in time too. */
  generated = 0;
  duration: Micros = 0;
  startedAt: Micros = 0;
  private timer: Timer | undefined = undefined;
  private gainIn: (table: RowTable) => Gain = gainsSince(undefined);

  constructor(
    private readonly clock: Clock,
    private readonly subject: TopNSubject<Entry>,
    public requestedSize: number,
    private readonly options: TopNOptions,
  ) {}

  get grantedSize(): number {
    return Math.max(0, Math.min(this.requestedSize, MAX_TOP_N_SIZE));
  }

  /** Of the latest report. */
  get entries(): readonly Entry[] {
    return this.reports.at(-1)?.entries.slice(0, this.grantedSize) ?? [];
  }

  /** In whole seconds, rounded up, so that it is 0 only once the report can be read. */
  get timeRemaining(): Micros {
    if (!this.timer) return 0;
    const seconds = Math.ceil((this.duration - (this.clock.now - this.startedAt)) / Time.Second);
    return Math.max(1, seconds) * Time.Second;
  }

  /** Drops the reports and any open interval. A duration of 0 starts none. */
  start(duration: Micros): void {
    this.close();
    this.reports.length = 0;
    this.duration = duration;
    if (duration <= 0) return;
    this.open();
    this.timer = this.options.repeats
      ? this.clock.every(duration, (skipped) => this.roll(skipped))
      : this.clock.after(duration, () => this.end(this.clock.now - duration));
  }

  /** The capture has ended: reports the open interval as far as it got. */
  finish(): void {
    if (this.timer) this.end(this.startedAt);
  }

  close(): void {
    this.timer?.cancel();
    this.timer = undefined;
    this.gainIn = gainsSince(undefined);
  }

  private open(): void {
    this.startedAt = this.clock.now;
    this.gainIn = gainsSince(this.subject.table());
  }

  private roll(skipped: number): void {
    this.generated += skipped;
    this.report(this.clock.now - this.duration);
    this.open();
  }

  private end(startedAt: Micros): void {
    this.report(startedAt);
    this.close();
  }

  private report(startedAt: Micros): void {
    const table = this.subject.table();
    this.generated++;
    this.reports.push({ startedAt, endedAt: this.clock.now, entries: table ? this.rank(table) : [] });
    if (this.reports.length > (this.options.keep ?? 1)) this.reports.shift();
  }

  private rank(table: RowTable): Entry[] {
    const { subject } = this;
    const gain = this.gainIn(table);
    const slots = heaviest(table, this.grantedSize, (slot) => subject.rate(slot, gain, table));
    return slots.map((slot) => subject.entry(slot, gain, table));
  }
}

/** Copies a table's counters. Rows added later, and the rows of any other table, count from 0. */
function gainsSince(copied: RowTable | undefined): (table: RowTable) => Gain {
  const { inserts = 0, counters = 0, slotLimit = 0 } = copied ?? {};
  const before = new Float64Array(slotLimit * counters);
  copied?.forEach((slot) => {
    for (let counter = 0; counter < counters; counter++)
      before[slot * counters + counter] = copied.counter(slot, counter);
  });
  return (table) => (slot, counter) => {
    if (slot < 0) return 0;
    const wasThere = table === copied && table.serial(slot) <= inserts;
    return table.counter(slot, counter) - (wasThere ? before[slot * counters + counter] : 0);
  };
}
