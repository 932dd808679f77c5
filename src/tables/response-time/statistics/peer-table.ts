import { Cause } from '../../../records/account';
import type { TransactionRecord } from '../../../records/transaction';
import type { Address } from '../../../util/address';
import type { Micros } from '../../../util/time';
import type { SourceContext } from '../../table';
import { type Dimension, fillKey, keyWordsOf, PairKey } from './pair-key';
import { StatsTable } from './stats-table';
import { TransactionStats } from './transaction-stats';

/** What a pair sums after its TransactionStats. */
export const enum PairStats {
  /** Plus a Cause: the slow transactions that had it. */
  FirstCause = TransactionStats.Length,
  Length = FirstCause + Cause.Count,
}

/** What a row counts for RTM's worst lists. Unlike its other figures, these restart with their class. */
export const enum RtmCounter {
  /** 0 while there are no transactions. */
  ClassNumber,
  Transactions,
  OverThreshold,
  Delay,
  Length,
}

/** A key starts with the application's id. In a row for a further class, its number is above that. */
const enum Head {
  Application = 0xffff,
  ClassShift = 16,
}

const LAYOUTS = {
  server: { name: 'delay_servers', capacity: 4096, counters: RtmCounter.Length },
  client: { name: 'delay_clients', capacity: 16_384, counters: RtmCounter.Length },
  pair: { name: 'overview', capacity: 16_384, statsLength: PairStats.Length },
} as const;

/** The transactions of each server, client or pair, by application. When it is full, quiet peers go first. */
export class PeerTable extends StatsTable {
  /** Rises whenever RTM's counters change. */
  rtmVersion = 0;
  private latestSlot = 0;

  constructor(
    source: SourceContext,
    private readonly dimension: Dimension,
  ) {
    super(source, { ...LAYOUTS[dimension], keyWords: keyWordsOf(dimension) });
  }

  /** Returns the row's slot. */
  add(record: TransactionRecord): number {
    fillKey(this.rows.key, this.dimension, record.application.id, record.session);
    const slot = (this.latestSlot = this.addUnderKey(record));
    if (record.slowness && this.dimension === 'pair')
      this.rows.floats[this.openAt(slot) + PairStats.FirstCause + record.slowness.cause]++;
    return slot;
  }

  /**
   * For the record that `add` has just had. A row holds one class, so if a peer is in several, each further one gets
   * a row with RTM's counters alone.
   */
  addToClass(record: TransactionRecord, classNumber: number, delay: Micros, isOverThreshold: boolean): void {
    const { rows } = this;
    let slot = this.latestSlot;
    const heldClass = rows.counter(slot, RtmCounter.ClassNumber);
    if (heldClass !== 0 && heldClass !== classNumber) {
      const head = record.application.id | (classNumber << Head.ClassShift);
      fillKey(rows.key, this.dimension, head, record.session);
      slot = rows.touch(this.source.clock.now, 1);
    }
    const at = rows.countersAt(slot);
    rows.floats[at + RtmCounter.ClassNumber] = classNumber;
    rows.floats[at + RtmCounter.Transactions]++;
    rows.floats[at + RtmCounter.Delay] += delay;
    if (isOverThreshold) rows.floats[at + RtmCounter.OverThreshold]++;
    this.rtmVersion++;
  }

  forgetClass(classNumber: number): void {
    const { rows } = this;
    rows.removeWhere((slot) => this.head(slot) >> Head.ClassShift === classNumber, this.source.clock.now);
    rows.forEach((slot) => {
      const at = rows.countersAt(slot);
      if (rows.floats[at + RtmCounter.ClassNumber] === classNumber)
        rows.floats.fill(0, at, at + RtmCounter.Length);
    });
    this.rtmVersion++;
  }

  applicationId(slot: number): number {
    return this.head(slot) & Head.Application;
  }

  /** The slot of a server or a client, or Slot.None. */
  find(applicationId: number, address: Address): number {
    this.rows.key[PairKey.Application] = applicationId;
    address.store(this.rows.key, PairKey.Server);
    return this.rows.find();
  }
}
