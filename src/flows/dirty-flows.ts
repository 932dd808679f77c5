import type { Packet } from '../decode/packet';
import { FlowDelta } from '../records/flow-delta';
import { PREFETCH_RUN, prefetchRows } from '../store/prefetch';
import { Ramp } from '../util/ramp';
import type { Micros } from '../util/time';
import type { FlowTable } from './flow-table';
import { FlowFlag, rowAt, Word } from './row';

/** A power of two. */
const MOST_FLOWS = 8192;
/** Settling so many takes no time worth slicing. */
const FEW_FLOWS = 256;

export interface TrafficSink {
  /** Takes the first `count` of `run`. */
  traffic(run: readonly FlowDelta[], count: number): void;
}

/** The flows that hold traffic which the tables have not had. They are settled in the order that they came. */
export class DirtyFlows {
  private size = 0;
  private readonly ring = new Int32Array(MOST_FLOWS);
  private oldest = 0;
  private readonly rows = new Int32Array(PREFETCH_RUN);
  private readonly run = Array.from({ length: PREFETCH_RUN }, () => new FlowDelta());
  private readonly ramp = new Ramp(MOST_FLOWS);

  constructor(
    private readonly table: FlowTable,
    private readonly tables: TrafficSink,
  ) {}

  add(flow: number, packet: Packet): void {
    if (this.size >= this.ramp.limit) this.makeRoom();
    this.ring[(this.oldest + this.size++) & (MOST_FLOWS - 1)] = flow;
    this.inherit(flow, packet);
  }

  settleAll(): void {
    while (this.size > 0) this.settleRun();
  }

  /** Settles the flows that have waited since `time` or longer. */
  settleSince(time: Micros): void {
    while (this.size > 0 && this.table.dirtySince(this.ring[this.oldest]) <= time) this.settleRun();
  }

  /** Settles a flow, and so all that came before it. */
  settle(flow: number): void {
    while (this.table.is(flow, FlowFlag.Dirty)) this.settleRun();
  }

  /** For a flow whose slot is about to hold another. True if that one is to `inherit` its place. */
  settleAlone(flow: number, packet: Packet): boolean {
    // Settling all that came before it could take long enough to stall capture.
    if (this.size <= FEW_FLOWS || !this.table.is(flow, FlowFlag.Dirty)) return false;
    this.handOver(flow, packet);
    this.table.unmark(flow, FlowFlag.Dirty);
    return true;
  }

  inherit(flow: number, { time }: Packet): void {
    this.table.mark(flow, FlowFlag.Dirty);
    this.noteSince(flow, time);
  }

  /** Passes on what a flow has so far, and keeps its place. */
  handOver(flow: number, { time }: Packet): void {
    this.run[0].take(this.table, flow);
    this.tables.traffic(this.run, 1);
    this.noteSince(flow, time);
  }

  /** Settles a few, if more than this share of the most are waiting. False if it did not. */
  workOff(share: number): boolean {
    if (this.size <= Math.max(FEW_FLOWS, share * MOST_FLOWS)) return false;
    this.settleRun();
    return true;
  }

  /** Settles the oldest few. */
  private settleRun(): void {
    const { table, ring, rows, run, oldest } = this;
    const count = Math.min(this.size, PREFETCH_RUN);
    for (let i = 0; i < count; i++) rows[i] = ring[(oldest + i) & (MOST_FLOWS - 1)] * Word.Stride;
    prefetchRows(table.ints, rows, count, Word.Stride);
    for (let i = 0; i < count; i++) {
      const flow = ring[(oldest + i) & (MOST_FLOWS - 1)];
      table.unmark(flow, FlowFlag.Dirty);
      run[i].take(table, flow);
    }
    this.oldest = (oldest + count) & (MOST_FLOWS - 1);
    this.size -= count;
    this.tables.traffic(run, count);
  }

  private noteSince(flow: number, time: Micros): void {
    this.table.floats[(rowAt(flow) + Word.DirtySinceFloat) >> 1] = time;
  }

  private makeRoom(): void {
    this.settleRun();
    this.ramp.count(PREFETCH_RUN);
  }
}
