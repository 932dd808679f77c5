import { Packet } from '../../decode/packet';
import { HashRows, Slot } from '../../store/hash-rows';
import type { TableUsage } from '../../store/table-usage';
import { type Micros, Time } from '../../util/time';
import type { FlowTable } from '../flow-table';
import { Ends, loadEnds, storeEnds } from './ends';

/** The key is the ends that a packet shows. */
const enum Row {
  FlowEnds = Ends.Words,
  LearnedAtFloat = 2 * Ends.Words,
  Stride = LearnedAtFloat + 2,
}

/** One for each side of the translation. */
const ROWS_PER_FLOW = 2;
/** A flow whose first packet is held back has opened by then. */
const OPENING_TIME = 2 * Time.Second;
/** For each row that is added, so that rows go faster than they come. */
const ROWS_SWEPT = 2;

/** The other addresses and ports under which a flow's packets appear. A row holds while its flow lasts. */
export class Translations implements TableUsage {
  readonly name = 'translations';
  readonly capacity: number;
  readonly refusals = 0;
  evictions = 0;
  private readonly rows: HashRows;
  private readonly scratch = new Packet();
  private hand = 0;

  constructor(private readonly flows: FlowTable) {
    this.capacity = flows.capacity * ROWS_PER_FLOW;
    this.rows = new HashRows(this.capacity, Ends.Words, Row.Stride);
  }

  get size(): number {
    return this.rows.size;
  }

  /** Gives a packet the ends of its flow. False if it has no others. */
  apply(packet: Packet): boolean {
    return this.rows.size > 0 && (this.applyOneWay(packet, false) || this.applyOneWay(packet, true));
  }

  /** From now on, packets like `seen` and their replies belong to the flow of `real`. */
  learn(seen: Packet, real: Packet): void {
    const { rows } = this;
    this.forget(seen);
    if (
      seen.ports === real.ports &&
      seen.source.equals(real.source) &&
      seen.destination.equals(real.destination)
    )
      return;
    this.makeRoom(seen.time);
    this.find(seen, false);
    const row = rows.insert() * Row.Stride;
    storeEnds(real, rows.ints, row + Row.FlowEnds);
    rows.floats[(row + Row.LearnedAtFloat) >> 1] = seen.time;
  }

  forget(seen: Packet): void {
    if (this.rows.size === 0) return;
    const forward = this.find(seen, false);
    const slot = forward === Slot.None ? this.find(seen, true) : forward;
    if (slot !== Slot.None) this.rows.remove(slot);
  }

  private find(packet: Packet, isReversed: boolean): number {
    storeEnds(packet, this.rows.key, 0, isReversed);
    return this.rows.find();
  }

  private applyOneWay(packet: Packet, isReversed: boolean): boolean {
    const slot = this.find(packet, isReversed);
    if (slot === Slot.None || this.removeIfStale(slot, packet.time)) return false;
    loadEnds(packet, this.rows.ints, slot * Row.Stride + Row.FlowEnds, isReversed);
    return true;
  }

  private removeIfStale(slot: number, now: Micros): boolean {
    const { rows, flows, scratch } = this;
    const row = slot * Row.Stride;
    if (now - rows.floats[(row + Row.LearnedAtFloat) >> 1] < OPENING_TIME) return false;
    loadEnds(scratch, rows.ints, row + Row.FlowEnds);
    flows.identify(scratch);
    if (flows.lookUp(scratch) !== Slot.None) return false;
    rows.remove(slot);
    return true;
  }

  private makeRoom(now: Micros): void {
    const { rows } = this;
    for (let swept = 0; swept < ROWS_SWEPT && rows.size > 0; swept++) {
      this.hand = (this.hand + 1) % rows.slotLimit;
      if (rows.isLive(this.hand)) this.removeIfStale(this.hand, now);
    }
    if (rows.size < rows.capacity) return;
    this.evictions++;
    rows.remove(this.hand);
  }
}
