import { Slot } from '../../store/hash-rows';
import { RowTable } from '../../store/row-table';
import { type Micros, Time } from '../../util/time';
import { DirectionField } from './batch';

/** A row's counters. Add `Counter.PerSide` for what came in, or for what the second of a pair sent. */
export const enum Counter {
  Frames,
  Octets,
  PerSide,
  /** Single ends only. */
  NonUnicastFrames = 2 * PerSide,
}

/** The words after a row's key. Times are in ticks, and a pair has them for each side. */
const enum Extra {
  Link,
  CreatedAt,
  ChangedAt,
  PerSide = 2,
  OfEnd = 3,
  OfPair = 5,
}

/**
 * The rows of one layer of a collection. A row of a pair stands for two of the MIB's entries, one for
 * each `side` (0 or 1) that has sent something; a row of a single end is one entry, of side 0.
 */
export class LayerRows {
  readonly table: RowTable;
  /** Of entries. */
  inserts = 0;
  deletes = 0;
  droppedFrames = 0;

  constructor(
    name: string,
    private readonly keyWords: number,
    readonly isPair: boolean,
    maxEntries: number,
    onRemove: (slot: number) => void,
  ) {
    const counters = Counter.NonUnicastFrames + (isPair ? 0 : 1);
    const extraWords = isPair ? Extra.OfPair : Extra.OfEnd;
    this.table = new RowTable({ name, keyWords, counters, extraWords }, this.rowsFor(maxEntries));
    this.table.onRemove = (slot) => {
      this.deletes += Number(this.hasEntry(slot, 0)) + Number(this.hasEntry(slot, 1));
      onRemove(slot);
    };
  }

  hasEntry(slot: number, side: number): boolean {
    return this.isPair ? this.frames(slot, side) > 0 : side === 0;
  }

  frames(slot: number, side: number): number {
    return this.table.counter(slot, side * Counter.PerSide + Counter.Frames);
  }

  octets(slot: number, side: number): number {
    return this.table.counter(slot, side * Counter.PerSide + Counter.Octets);
  }

  createdAt(slot: number, side: number): Micros {
    return (this.table.ints[this.extraAt(slot) + Extra.CreatedAt + side * Extra.PerSide] >>> 0) * Time.Tick;
  }

  changedAt(slot: number, side: number): Micros {
    return (this.table.ints[this.extraAt(slot) + Extra.ChangedAt + side * Extra.PerSide] >>> 0) * Time.Tick;
  }

  /** A slot that the collection keeps with the row. It starts as Slot.None. */
  link(slot: number): number {
    return this.table.ints[this.extraAt(slot) + Extra.Link] - 1;
  }

  setLink(slot: number, link: number): void {
    this.table.ints[this.extraAt(slot) + Extra.Link] = link + 1;
  }

  resize(maxEntries: number, time: Micros): void {
    this.table.resize(this.rowsFor(maxEntries), time);
  }

  /** Counts a batch's row, whose directions are at `at`, under the key in `table.key`. Returns the slot. */
  add(directions: Float64Array, at: number): number {
    const { table } = this;
    const framesOut = directions[at + DirectionField.Out + DirectionField.Frames];
    const framesIn = directions[at + DirectionField.In + DirectionField.Frames];
    const lastAt = Math.max(
      directions[at + DirectionField.Out + DirectionField.LastAt],
      directions[at + DirectionField.In + DirectionField.LastAt],
    );
    const slot = table.touch(lastAt, framesOut + framesIn);
    if (slot === Slot.None) return slot;
    const { floats } = table;
    const counters = table.countersAt(slot);
    const second = counters + Counter.PerSide;
    if (this.isPair) {
      if (framesOut > 0)
        this.stamp(
          slot,
          0,
          floats[counters] === 0,
          directions[at + DirectionField.FirstAt],
          directions[at + DirectionField.LastAt],
        );
      const from = at + DirectionField.In;
      if (framesIn > 0)
        this.stamp(
          slot,
          1,
          floats[second] === 0,
          directions[from + DirectionField.FirstAt],
          directions[from + DirectionField.LastAt],
        );
    } else {
      const firstOut = framesOut > 0 ? directions[at + DirectionField.Out + DirectionField.FirstAt] : lastAt;
      const firstIn = framesIn > 0 ? directions[at + DirectionField.In + DirectionField.FirstAt] : lastAt;
      this.stamp(slot, 0, floats[counters] + floats[second] === 0, Math.min(firstOut, firstIn), lastAt);
      floats[counters + Counter.NonUnicastFrames] +=
        directions[at + DirectionField.Out + DirectionField.NonUnicastFrames];
    }
    floats[counters + Counter.Frames] += framesOut;
    floats[counters + Counter.Octets] += directions[at + DirectionField.Out + DirectionField.Octets];
    floats[second + Counter.Frames] += framesIn;
    floats[second + Counter.Octets] += directions[at + DirectionField.In + DirectionField.Octets];
    return slot;
  }

  private stamp(slot: number, side: number, isNew: boolean, firstAt: Micros, lastAt: Micros): void {
    const { ints } = this.table;
    const at = this.extraAt(slot) + side * Extra.PerSide;
    const changedAt = (lastAt / Time.Tick) | 0;
    // Batches do not come in order of time. The difference wraps as the ticks do.
    if (isNew || ((changedAt - ints[at + Extra.ChangedAt]) | 0) > 0) ints[at + Extra.ChangedAt] = changedAt;
    if (!isNew) return;
    ints[at + Extra.CreatedAt] = firstAt / Time.Tick;
    this.inserts++;
  }

  private extraAt(slot: number): number {
    return this.table.keyAt(slot) + this.keyWords;
  }

  private rowsFor(maxEntries: number): number {
    return this.isPair ? maxEntries >> 1 : maxEntries;
  }
}
