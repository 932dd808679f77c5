import { LinkCounter } from '../../../records/link-counts';
import { type Micros, Time } from '../../../util/time';
import type { SourceContext } from '../../table';
import { ApplicationTable } from './application-table';
import { mergeStats, TransactionStats } from './transaction-stats';
import { Recent } from './windows';

/** How far one can look back. */
export const RETENTION: Micros = Time.Day;

const SLICES_PER_MINUTE = 60 / Recent.SliceSeconds;

export class Minute {
  frames = 0;
  bytes = 0;
  /** For each application that had a transaction: its id, and then its TransactionStats. */
  private rows = new Float32Array(0);

  /** `number` counts from the source's start, and `start` is a calendar time. */
  constructor(
    readonly number: number,
    readonly start: Micros,
  ) {}

  /** Adds its TransactionStats to those in `sums`, by application id. */
  addTo(sums: Map<number, Float64Array>): void {
    for (let at = 0; at < this.rows.length; at += 1 + TransactionStats.Length) {
      const id = this.rows[at];
      if (!sums.has(id)) sums.set(id, new Float64Array(TransactionStats.Length));
      mergeStats(sums.get(id)!, 0, this.rows, at + 1);
    }
  }

  add(applications: Map<number, Float64Array>): void {
    this.addTo(applications);
    this.rows = new Float32Array(applications.size * (1 + TransactionStats.Length));
    let at = 0;
    for (const [id, stats] of applications) {
      this.rows[at] = id;
      this.rows.set(stats.subarray(0, TransactionStats.Length), at + 1);
      at += 1 + TransactionStats.Length;
    }
  }
}

/** The link's and each application's figures for the last day, by the minute. A silent minute takes no memory. */
export class Minutes {
  /** Oldest first. */
  readonly all: Minute[] = [];
  /** The calendar time at which the last slice ended. */
  countedUntil: Micros = 0;
  private frames = 0n;
  private bytes = 0n;

  constructor(private readonly source: SourceContext) {}

  /** Takes in a slice that is ending, of a source that began at the engine time `sourceBeganAt`. */
  addSlice(slice: number, sourceBeganAt: Micros): void {
    const { link, clock } = this.source;
    const [frames, bytes] = [link.total(LinkCounter.Frames), link.total(LinkCounter.Octets)];
    const applications = this.source
      .table(ApplicationTable)
      .all.map((row) => [row.application.id, row.stats(slice)] as const)
      .filter(([, stats]) => stats[TransactionStats.Transactions] > 0);
    this.countedUntil = clock.wallTime();
    const oldest = Math.floor((clock.now - sourceBeganAt - RETENTION) / Time.Minute);
    while (this.all.length > 0 && this.all[0].number < oldest) this.all.shift();
    if (frames === this.frames && applications.length === 0) return;

    const number = Math.floor(slice / SLICES_PER_MINUTE);
    if (this.all.at(-1)?.number !== number)
      this.all.push(new Minute(number, clock.wallTime(sourceBeganAt + number * Time.Minute)));
    const minute = this.all[this.all.length - 1];
    minute.frames += Number(frames - this.frames);
    minute.bytes += Number(bytes - this.bytes);
    minute.add(new Map(applications));
    [this.frames, this.bytes] = [frames, bytes];
  }
}
