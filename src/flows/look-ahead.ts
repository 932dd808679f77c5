import { Slot } from '../common/hash-rows';
import { CacheLine, keep, PREFETCH_RUN, prefetchRows } from '../common/prefetch';
import type { Packet } from '../decode/packet';
import type { Ageing } from './ageing';
import type { FlowTable } from './flow-table';
import { Word } from './record';
import type { TcpStreams } from './tcp-streams';

/** A flow that was used this few packets ago is still cached. */
const RECENT = 512;

/** Fetches into the processor's cache what a run of packets will need. It changes no result. */
export class LookAhead {
  /** By position in the run. */
  readonly hashes = new Int32Array(PREFETCH_RUN);
  private readonly flows = new Int32Array(PREFETCH_RUN);
  private readonly rows = new Int32Array(PREFETCH_RUN);

  constructor(
    private readonly table: FlowTable,
    private readonly ageing: Ageing,
    private readonly streams: TcpStreams,
  ) {}

  /** `tracked` is how many packets came before these. */
  fetch(packets: readonly Packet[], count: number, tracked: number): void {
    const { table, hashes, flows, rows, streams } = this;
    for (let i = 0; i < count; i++) hashes[i] = table.hashOfPacket(packets[i]);
    table.prefetchBuckets(hashes, 0, count);
    const cold = this.keepCold(this.findFlows(count), tracked);
    prefetchRows(table.ints, rows, cold, Word.Stride - CacheLine.Words);
    this.ageing.prefetch(flows, cold);
    let loaded = 0;
    for (let i = 0; i < cold; i++) loaded ^= streams.readerOf(flows[i])?.prefetch() ?? 0;
    keep(loaded);
  }

  private findFlows(count: number): number {
    const { table, hashes, flows } = this;
    let found = 0;
    for (let i = 0; i < count; i++) {
      if (i > 0 && hashes[i] === hashes[i - 1]) continue;
      const flow = table.likelySlot(hashes[i]);
      flows[found] = flow;
      found += +(flow !== Slot.None);
    }
    return found;
  }

  /** Without a branch, which would make each load wait for the one before. */
  private keepCold(count: number, tracked: number): number {
    const { flows, rows } = this;
    const { ints } = this.table;
    let loaded = 0;
    for (let i = 0; i < count; i++) {
      const row = flows[i] * Word.Stride;
      loaded ^= ints[row] ^ ints[row + Word.LastPacket];
    }
    keep(loaded);
    let cold = 0;
    for (let i = 0; i < count; i++) {
      const flow = flows[i];
      flows[cold] = flow;
      rows[cold] = flow * Word.Stride + CacheLine.Words;
      cold += +(((tracked - ints[flow * Word.Stride + Word.LastPacket]) | 0) > RECENT);
    }
    return cold;
  }
}
