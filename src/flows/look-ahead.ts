import type { Packet } from '../decode/packet';
import { Slot } from '../store/hash-rows';
import { CacheLine, keep, PREFETCH_RUN } from '../store/prefetch';
import type { Ageing } from './ageing';
import type { FlowTable } from './flow-table';
import { rowAt, Word } from './row';

const enum Recent {
  /** A power of two. About so many of the latest flows are still cached. */
  Flows = 512,
}

/** Fetches into the processor's cache what a run of packets will need. It changes no result. */
export class LookAhead {
  private readonly recentHashes = new Int32Array(Recent.Flows);
  private readonly hashes = new Int32Array(PREFETCH_RUN);
  private readonly flows = new Int32Array(PREFETCH_RUN);

  constructor(
    private readonly table: FlowTable,
    private readonly ageing: Ageing,
  ) {}

  /** The packets must have been identified. */
  fetch(packets: readonly Packet[], count: number): void {
    const { table, flows } = this;
    const cold = this.listCold(packets, count);
    table.prefetchBuckets(this.hashes, 0, cold);
    const found = this.findFlows(cold);
    this.fetchRows(found);
    this.ageing.prefetch(flows, found);
  }

  // These loops have no branch on what they load, which would make each load wait for the one before.

  private listCold(packets: readonly Packet[], count: number): number {
    const { hashes, recentHashes } = this;
    let cold = 0;
    for (let i = 0; i < count; i++) {
      const hash = packets[i].flowHash;
      hashes[cold] = hash;
      cold += +(recentHashes[hash & (Recent.Flows - 1)] !== hash);
      recentHashes[hash & (Recent.Flows - 1)] = hash;
    }
    return cold;
  }

  private findFlows(count: number): number {
    const { table, hashes, flows } = this;
    let found = 0;
    for (let i = 0; i < count; i++) {
      const flow = table.likelySlot(hashes[i]);
      flows[found] = flow;
      found += +(flow !== Slot.None);
    }
    return found;
  }

  private fetchRows(count: number): void {
    const { flows } = this;
    const { ints } = this.table;
    let loaded = 0;
    for (let i = 0; i < count; i++) {
      const row = rowAt(flows[i]);
      for (let word = 0; word < Word.Stride; word += CacheLine.Words) loaded ^= ints[row + word];
      loaded ^= ints[row + Word.Stride - 1];
    }
    keep(loaded);
  }
}
