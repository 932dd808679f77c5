import type { Micros } from '../common/time';
import { PREFETCH_RUN, prefetchRows } from '../common/prefetch';
import type { FlowTable } from './flow-table';
import { FlowFlag, Word } from './record';
import { Traffic } from './traffic';

/** A power of two. Settling this many takes a few milliseconds. */
const MOST_FLOWS = 8192;

export interface TrafficSink {
  traffic(traffic: Traffic): void;
}

/** The flows that hold traffic which the tables have not had. They are settled in the order that they came. */
export class Unsettled {
  private readonly ring = new Int32Array(MOST_FLOWS);
  private oldest = 0;
  private count = 0;
  private readonly rows = new Int32Array(PREFETCH_RUN);
  private readonly traffic = new Traffic();

  constructor(
    private readonly table: FlowTable,
    private readonly tables: TrafficSink,
  ) {}

  add(flow: number, time: Micros): void {
    if (this.count === MOST_FLOWS) this.settleRun();
    this.ring[(this.oldest + this.count++) & (MOST_FLOWS - 1)] = flow;
    this.table.mark(flow, FlowFlag.Unsettled);
    this.table.floats[(flow * Word.Stride + Word.UnsettledSinceFloat) >> 1] = time;
  }

  settleAll(): void {
    while (this.count > 0) this.settleRun();
  }

  /** Settles a flow, and so all that came before it. */
  settle(flow: number): void {
    while (this.table.is(flow, FlowFlag.Unsettled)) this.settleRun();
  }

  /** Passes on what a flow has so far, and keeps its place. */
  handOver(flow: number, time: Micros): void {
    this.traffic.take(this.table, flow);
    this.tables.traffic(this.traffic);
    this.table.floats[(flow * Word.Stride + Word.UnsettledSinceFloat) >> 1] = time;
  }

  private settleRun(): void {
    const { table, ring, rows, traffic } = this;
    const count = Math.min(this.count, PREFETCH_RUN);
    for (let i = 0; i < count; i++) rows[i] = ring[(this.oldest + i) & (MOST_FLOWS - 1)] * Word.Stride;
    prefetchRows(table.ints, rows, count, Word.Stride);
    for (let i = 0; i < count && this.count > 0; i++) {
      const flow = ring[this.oldest];
      this.oldest = (this.oldest + 1) & (MOST_FLOWS - 1);
      this.count--;
      table.unmark(flow, FlowFlag.Unsettled);
      traffic.take(table, flow);
      this.tables.traffic(traffic);
    }
  }
}
