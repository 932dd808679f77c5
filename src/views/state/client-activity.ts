import { AddressLayout } from '../../common/address';
import { copyWords } from '../../common/copy-words';
import { loadDoubles } from '../../common/prefetch';
import type { Transaction } from '../../protocols/core/transaction';
import {
  forEachRun,
  PairKey,
  PairStage,
  Stage,
  type StageListener,
  Tag,
} from '../../tables/delay/pair-stage';
import type { SourceContext } from '../../tables/table';
import { Breakdown } from './breakdown';
import { addTally, Tally } from './tally';
import type { Windows } from './windows';

const enum Capacity {
  Clients = 8192,
  Pairs = 16_384,
}

/** The doubles of a staged pair. */
const enum Staged {
  Count = Tally.Length,
  Length = Count + 1,
}

/** Tallies by client and by pair. These tables outgrow the processor's cache, so they are fed from the stage. */
export class ClientActivity implements StageListener {
  private readonly clients: Breakdown;
  /** The server comes first. */
  private readonly pairs: Breakdown;
  private readonly staged = new Float64Array(Stage.Pairs * Staged.Length);
  private stage: PairStage | undefined = undefined;

  constructor(
    private readonly source: SourceContext,
    windows: Windows,
  ) {
    this.clients = new Breakdown(windows, 1, Capacity.Clients);
    this.pairs = new Breakdown(windows, 2, Capacity.Pairs);
  }

  add(transaction: Transaction, tally: Float64Array): void {
    const at = (this.stage ?? this.join()).slotOf(transaction) * Staged.Length;
    addTally(this.staged, at, tally, 0);
    this.staged[at + Staged.Count]++;
  }

  /** With every transaction so far. Also call it before the open slice changes. */
  settled(): { readonly clients: Breakdown; readonly pairs: Breakdown } {
    this.stage?.flush();
    return { clients: this.clients, pairs: this.pairs };
  }

  drain(stage: PairStage): void {
    this.pour(stage, this.clients, PairKey.Client);
    this.pour(stage, this.pairs, PairKey.Server);
    this.staged.fill(0, 0, stage.pairs.size * Staged.Length);
  }

  prefetch(slot: number): number {
    return loadDoubles(this.staged, slot * Staged.Length, Staged.Length);
  }

  /** Only on the first transaction, as a summary has none and needs no stage. */
  private join(): PairStage {
    this.stage = this.source.table(PairStage);
    this.stage.listen(this);
    return this.stage;
  }

  private pour({ pairs }: PairStage, breakdown: Breakdown, firstAddress: PairKey): void {
    const { staged } = this;
    const { rows } = breakdown;
    const { now } = this.source.clock;
    const setKey = (slot: number): boolean => {
      if (staged[slot * Staged.Length + Staged.Count] === 0) return false;
      const at = slot * PairKey.Stride;
      rows.key[0] = pairs.ints[at + PairKey.Tag] & Tag.Application;
      copyWords(rows.key, 1, pairs.ints, at + firstAddress, breakdown.addresses * AddressLayout.Words);
      return true;
    };
    forEachRun(pairs, (start, end) => {
      for (let slot = start; slot < end; slot++) if (setKey(slot)) rows.expect();
      rows.prefetch();
      for (let slot = start; slot < end; slot++) {
        const at = slot * Staged.Length;
        if (setKey(slot)) breakdown.addToKey(staged, at, now, staged[at + Staged.Count]);
      }
    });
  }
}
