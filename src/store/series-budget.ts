import type { Clock } from '../util/clock';
import { type Micros, Time } from '../util/time';
import { repeatableHash } from './hash';
import { HashRows, Slot } from './hash-rows';
import { Challengers } from './series-challengers';
import type { TableUsage } from './table-usage';

const enum Tuning {
  /** Over an hour, so that hourly traffic keeps its series and can be rated. */
  IdleExpiry = 90 * Time.Minute,
  /** Weights fade with this half-life, so that "heaviest" means lately. */
  HalfLife = 10 * Time.Minute,
  /** A key without a series must be this many times as heavy as the holder that it replaces. */
  Margin = 2,
  /** At most one budget's worth of series change hands in this time. */
  Turnover = 30 * Time.Minute,
  /** A key this many times as heavy as the mean holder gets a series at once, whatever the turnover. */
  Outstanding = 4,
  /** A key that lost its series stays without for this long, so that no scraper sees its counter fall. */
  Quarantine = 5 * Time.Minute,
  /** Weights fade and keys are promoted this often, or sooner after so many look-ups without a series. */
  ReviewInterval = 1 * Time.Second,
  ReviewAfterMisses = 4096,
}

/** A key that has a series. */
interface Holder<Series> {
  readonly key: Int32Array;
  readonly hash: number;
  readonly series: Series;
  /** Calendar time. */
  readonly startTime: Micros;
  weight: number;
  lastUsed: Micros;
  pinned: boolean;
}

export interface SeriesKind<Series> {
  /** The `table` label of the budget's own usage. */
  readonly name: string;
  readonly keyWords: number;
  /** `key` is undefined for `other`. This is the place to make label text. */
  create(key: Int32Array | undefined): Series;
  /** Adds the counts of a series that is going away to `other`. */
  merge(other: Series, leaving: Series): void;
}

/** Whether a key always gets a series, and keeps it. It is asked often, so keep it quick. */
export type Pins = (key: Int32Array) => boolean;

/**
 * Gives series to the heaviest keys and sums the rest under `other`. The series and `other` always add
 * up to the total, and none of them ever falls.
 */
export class SeriesBudget<Series> implements TableUsage {
  /** Fill this in, then call `seriesFor`. */
  readonly key: Int32Array;
  readonly other: Series;
  evictions = 0;
  /** Going to `other` is what the budget is for, not a loss. */
  readonly refusals = 0;
  private readonly clock: Clock;
  /** Hash collisions sway who gets a series. A file uses a fixed hash, so that its result repeats;
   * a live source a random one, so that no sender can aim at another key. */
  private readonly repeatable: boolean;
  private rows: HashRows;
  /** By slot. */
  private holders: (Holder<Series> | undefined)[] = [];
  private pins: Pins | undefined = undefined;
  private pinnedCount = 0;
  /** Of the holders that are not pinned. */
  private totalWeight = 0;
  private readonly challengers: Challengers;
  /** When each evicted key, by its hash, may return. */
  private readonly quarantine = new Map<number, Micros>();
  private lastReview: Micros = 0.5;
  private misses = 0;
  private replacementsLeft = 0.5;

  constructor(
    private readonly kind: SeriesKind<Series>,
    source: { readonly clock: Clock; readonly kind: string },
    public capacity: number,
    pins?: Pins,
  ) {
    this.clock = source.clock;
    this.repeatable = source.kind === 'file';
    this.key = new Int32Array(kind.keyWords);
    this.rows = this.makeRows();
    this.other = kind.create(undefined);
    this.challengers = new Challengers(kind.keyWords);
    this.pins = pins;
    this.lastReview = this.clock.now;
    this.replacementsLeft = capacity;
  }

  get name(): string {
    return this.kind.name;
  }

  get size(): number {
    return this.rows.size;
  }

  /** Where to count something of `key`. `weight` is how much it adds to the key's claim to a series. */
  seriesFor(weight: number): Series {
    const { now } = this.clock;
    if (now - this.lastReview >= Tuning.ReviewInterval || this.misses >= Tuning.ReviewAfterMisses)
      this.review();
    const slot = this.rows.find();
    const holder = slot === Slot.None ? this.missed(weight) : this.holders[slot];
    if (!holder) return this.other;
    holder.weight += weight;
    if (!holder.pinned) this.totalWeight += weight;
    holder.lastUsed = now;
    return holder.series;
  }

  /** Visits each series, then `other`. `startTime` is a calendar time, and undefined for `other`. */
  forEach(visit: (series: Series, startTime: Micros | undefined) => void): void {
    for (const holder of this.holders) if (holder) visit(holder.series, holder.startTime);
    visit(this.other, undefined);
  }

  /** Ends the series that have fallen idle. */
  expire(): void {
    const idleSince = this.clock.now - Tuning.IdleExpiry;
    this.holders.forEach((holder, slot) => {
      if (holder && !holder.pinned && holder.lastUsed < idleSince) this.retire(slot);
    });
  }

  configure(capacity: number, pins?: Pins): void {
    const holders = this.holders.filter((holder) => holder !== undefined);
    for (const holder of holders) holder.pinned = pins?.(holder.key) ?? false;
    holders.sort((a, b) => Number(b.pinned) - Number(a.pinned) || b.weight - a.weight);
    for (const holder of holders.splice(capacity)) this.fold(holder);
    this.replacementsLeft = Math.max(0, this.replacementsLeft + capacity - this.capacity);
    this.capacity = capacity;
    this.pins = pins;
    this.pinnedCount = this.totalWeight = 0;
    this.rows = this.makeRows();
    this.holders = [];
    for (const holder of holders) this.place(holder);
  }

  private makeRows(): HashRows {
    const { keyWords } = this.kind;
    return new HashRows(this.capacity, keyWords, keyWords + (keyWords % 2), this.key);
  }

  private missed(weight: number): Holder<Series> | undefined {
    const { rows, key, capacity } = this;
    const hash = this.repeatable ? repeatableHash(key) : rows.keyHash;
    const places = capacity - this.pinnedCount;
    if (places === 0) return undefined;
    const pinned = this.pins !== undefined && this.pins(key);
    const isFull = rows.size === capacity;
    const claim = isFull && !pinned ? this.challengers.add(key, hash, weight) : 0;
    const deserves = pinned || !isFull || claim * places > Tuning.Outstanding * this.totalWeight;
    if (!deserves || this.quarantine.has(hash)) {
      this.misses++;
      return undefined;
    }
    if (isFull) this.evict(this.lightest());
    this.challengers.remove(hash);
    return this.admit(key.slice(), hash, Math.max(0, claim - weight), pinned);
  }

  private review(): void {
    const { now } = this.clock;
    const elapsed = now - this.lastReview;
    const fade = 2 ** (-elapsed / Tuning.HalfLife);
    for (const holder of this.holders) if (holder) holder.weight *= fade;
    this.totalWeight *= fade;
    this.challengers.fade(fade);
    for (const [hash, until] of this.quarantine) if (until <= now) this.quarantine.delete(hash);
    const earned = (this.capacity * elapsed) / Tuning.Turnover;
    this.replacementsLeft = Math.min(this.capacity, this.replacementsLeft + earned);
    if (this.misses > 0 && this.rows.size === this.capacity && this.replacementsLeft >= 1) this.promote();
    this.lastReview = now;
    this.misses = 0;
  }

  private promote(): void {
    const bar = (slot: number): number => Tuning.Margin * (this.holders[slot]?.weight ?? Infinity);
    const challengers = this.challengers.heavierThan(bar(this.lightest()));
    if (challengers.length === 0) return;
    const slots = this.lightestFirst();
    const askedKey = this.key.slice();
    for (const { key, hash, weight } of challengers) {
      if (this.replacementsLeft < 1 || weight <= bar(slots[0])) break;
      if (this.quarantine.has(hash)) continue;
      this.challengers.remove(hash);
      this.evict(slots.shift()!);
      this.admit(key, hash, weight, false);
      this.replacementsLeft--;
    }
    this.key.set(askedKey);
  }

  /** The slot of the lightest holder that is not pinned, or Slot.None. */
  private lightest(): number {
    const { holders } = this;
    let lightest: number = Slot.None;
    let least = Infinity;
    for (let slot = 0; slot < holders.length; slot++) {
      const holder = holders[slot];
      if (!holder || holder.pinned || holder.weight >= least) continue;
      least = holder.weight;
      lightest = slot;
    }
    return lightest;
  }

  private lightestFirst(): number[] {
    const { holders } = this;
    const slots = [...holders.keys()].filter((slot) => holders[slot]?.pinned === false);
    return slots.sort((a, b) => holders[a]!.weight - holders[b]!.weight);
  }

  private admit(key: Int32Array, hash: number, weight: number, pinned: boolean): Holder<Series> {
    const { clock } = this;
    const series = this.kind.create(key);
    const holder = { key, hash, series, startTime: clock.wallTime(), weight, lastUsed: clock.now, pinned };
    this.place(holder);
    return holder;
  }

  private place(holder: Holder<Series>): void {
    this.key.set(holder.key);
    this.rows.find();
    this.holders[this.rows.insert()] = holder;
    if (holder.pinned) this.pinnedCount++;
    else this.totalWeight += holder.weight;
  }

  private evict(slot: number): void {
    this.evictions++;
    this.retire(slot);
  }

  private retire(slot: number): void {
    const holder = this.holders[slot]!;
    this.fold(holder);
    this.totalWeight = Math.max(0, this.totalWeight - holder.weight);
    this.holders[slot] = undefined;
    this.rows.remove(slot);
  }

  private fold({ hash, series }: Holder<Series>): void {
    this.kind.merge(this.other, series);
    this.quarantine.set(hash, this.clock.now + Tuning.Quarantine);
  }
}
