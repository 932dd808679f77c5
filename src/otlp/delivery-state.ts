import type { FamilyInfo } from '../metrics/family';
import type { Series, Snapshot } from '../metrics/snapshot';
import { type Micros, Time } from '../util/time';

type Value = Series['value'];

/** One series from its start to its reset or expiry. Times are calendar times. */
export class Account {
  private delivered: Value | undefined = undefined;
  /** Up to when the collector has this series. */
  deliveredUntil: Micros;

  constructor(
    readonly family: FamilyInfo,
    public series: Series,
    readonly startTime: Micros,
  ) {
    this.deliveredUntil = startTime;
  }

  /** What the collector has not been given yet. A failed export leaves it for the next. */
  get undelivered(): Value {
    const { value } = this.series;
    if (typeof value === 'number') return value - Number(this.delivered ?? 0);
    return typeof this.delivered === 'object' ? value.since(this.delivered) : value;
  }

  markDelivered(time: Micros): void {
    this.delivered = this.series.value;
    this.deliveredUntil = time;
  }

  /** False when the series was reset or replaced since the last export. */
  continuesAs({ value, startTime }: Series): boolean {
    const earlier = this.series.value;
    if (startTime !== this.series.startTime) return false;
    if (this.family.type === 'gauge') return true;
    if (typeof value === 'number' || typeof earlier === 'number') return value >= earlier;
    return (
      value.layout.equals(earlier.layout) &&
      value.counts.every((count, bucket) => count >= earlier.counts[bucket])
    );
  }
}

/** Remembers, for each series that still exists, when it began and how much of it was delivered. */
export class DeliveryState {
  private accounts = new Map<string, Account>();
  private updatedAt: Micros = performance.timeOrigin * Time.Millisecond;

  /** One account for each series, in the snapshot's order. */
  update(snapshot: Snapshot, now: Micros): Account[] {
    const accounts = new Map<string, Account>();
    for (const [family, series] of allSeries(snapshot)) {
      const key = family.name + JSON.stringify(series.labels);
      const known = this.accounts.get(key);
      const account = known?.continuesAs(series)
        ? known
        : new Account(family, series, this.startOf(series, now));
      account.series = series;
      accounts.set(key, account);
    }
    this.accounts = accounts;
    this.updatedAt = now;
    return [...accounts.values()];
  }

  /** A new series began after the last export, whatever the packet times of an old capture file say. */
  private startOf({ startTime }: Series, now: Micros): Micros {
    return startTime > this.updatedAt && startTime < now ? startTime : Math.min(this.updatedAt + 1, now);
  }
}

function* allSeries(snapshot: Snapshot): Generator<[FamilyInfo, Series]> {
  for (const { family, series } of snapshot) for (const one of series) yield [family, one];
}
