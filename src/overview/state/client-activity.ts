import type { TransactionFacts } from '../../records/transaction';
import { copyWords } from '../../store/copy-words';
import type { HashRows } from '../../store/hash-rows';
import { loadDoubles } from '../../store/prefetch';
import {
  PairKey,
  PairAccumulator,
  Accumulator,
  type PairListener,
  Tag,
} from '../../tables/response-time/statistics/pair-accumulator';
import type { SourceContext } from '../../tables/table';
import { AddressLayout } from '../../util/address';
import { Breakdown } from './breakdown';
import { addTally, TransactionStats } from './tally';
import type { Windows } from './windows';

const enum Capacity {
  Clients = 8192,
  Pairs = 16_384,
}

/** The doubles of a staged pair. */
const enum Staged {
  Count = TransactionStats.Length,
  Length = Count + 1,
}

/** Tallies by client and by pair. These tables outgrow the processor's cache, so they are fed from the stage. */
export class ClientActivity implements PairListener {
  private readonly clients: Breakdown;
  /** The server comes first. */
  private readonly pairs: Breakdown;
  private readonly staged = new Float64Array(Accumulator.Pairs * Staged.Length);
  private stage: PairAccumulator | undefined = undefined;

  constructor(
    private readonly source: SourceContext,
    windows: Windows,
  ) {
    this.clients = new Breakdown(windows, 1, Capacity.Clients);
    this.pairs = new Breakdown(windows, 2, Capacity.Pairs);
  }

  add(transaction: TransactionFacts, tally: Float64Array): void {
    const at = (this.stage ?? this.join()).slotOf(transaction) * Staged.Length;
    addTally(this.staged, at, tally, 0);
    this.staged[at + Staged.Count]++;
  }

  /** With every transaction so far. Also call it before the open slice changes. */
  settled(): { readonly clients: Breakdown; readonly pairs: Breakdown } {
    this.stage?.flush();
    return { clients: this.clients, pairs: this.pairs };
  }

  drainPairs(pairs: HashRows, start: number, end: number): void {
    this.pour(pairs, start, end, this.clients);
    this.pour(pairs, start, end, this.pairs);
    this.staged.fill(0, start * Staged.Length, end * Staged.Length);
  }

  prefetch(slot: number): number {
    return loadDoubles(this.staged, slot * Staged.Length, Staged.Length);
  }

  /** Only on the first transaction, as a summary has none and needs no stage. */
  private join(): PairAccumulator {
    this.stage = this.source.table(PairAccumulator);
    this.stage.listen(this);
    return this.stage;
  }

  private pour({ ints }: HashRows, start: number, end: number, breakdown: Breakdown): void {
    const { staged } = this;
    const { now } = this.source.clock;
    for (let slot = start; slot < end; slot++)
      if (this.setKey(breakdown, ints, slot)) breakdown.rows.expect();
    breakdown.rows.prefetch();
    for (let slot = start; slot < end; slot++) {
      const at = slot * Staged.Length;
      if (this.setKey(breakdown, ints, slot)) breakdown.addToKey(staged, at, now, staged[at + Staged.Count]);
    }
  }

  /** False for a pair that has had no transaction. */
  private setKey({ rows, addresses }: Breakdown, keys: Int32Array, slot: number): boolean {
    if (this.staged[slot * Staged.Length + Staged.Count] === 0) return false;
    const at = slot * PairKey.Stride;
    const firstAddress = addresses === 1 ? PairKey.Client : PairKey.Server;
    rows.key[0] = keys[at + PairKey.KeyHead] & Tag.Application;
    copyWords(rows.key, 1, keys, at + firstAddress, addresses * AddressLayout.Words);
    return true;
  }
}
