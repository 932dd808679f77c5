import type { SampleType } from '../config/sections/alarms';
import type { Clock, Timer } from '../util/clock';
import { type Micros, Time } from '../util/time';
import { Sampler } from './sampling/sampler';
import type { Sampled } from './sampling/variable';

const MAX_BUCKETS = 3600;
const MAX_VALUES = 16_384;

export interface UserHistorySettings {
  readonly objects: number;
  readonly buckets: number;
  readonly interval: Micros;
}

export interface HistoryObject {
  readonly variable: Sampled;
  readonly sample: SampleType;
}

export interface Bucket {
  readonly index: number;
  readonly start: Micros;
  readonly end: Micros;
  /** By object. Undefined where the sample failed. */
  readonly values: readonly (bigint | undefined)[];
}

export function grantedBuckets({ buckets, objects = 1 }: { buckets: number; objects?: number }): number {
  return Math.min(buckets, MAX_BUCKETS, Math.floor(MAX_VALUES / objects));
}

/** The latest samples of variables that a manager chose. */
export class UserHistory {
  /** Oldest first. */
  readonly buckets: Bucket[] = [];
  private samplers?: Sampler[];
  private openedAt: Micros = 0;
  private readonly timer: Timer;

  constructor(
    readonly index: number,
    public settings: UserHistorySettings,
    private readonly objects: readonly HistoryObject[],
    private readonly clock: Clock,
  ) {
    // RFC 4502 asks that a sample start on the hour, which may delay the first.
    const aligned = Time.Hour % settings.interval === 0;
    this.timer = clock.every(settings.interval, (skipped) => this.close(skipped + 1), { aligned });
    if (!aligned || clock.wallTime() % settings.interval === 0) this.open();
  }

  get granted(): number {
    return grantedBuckets(this.settings);
  }

  configure(settings: UserHistorySettings): void {
    this.settings = settings;
    this.trim();
  }

  stop(): void {
    this.timer.cancel();
  }

  private open(): void {
    this.openedAt = this.clock.now;
    this.samplers = this.objects.map(
      ({ variable, sample }) => new Sampler({ kind: 'variable', variable }, sample, this.settings.interval),
    );
  }

  private close(intervals: number): void {
    if (!this.samplers) return this.open();
    const values = this.samplers
      .map((sampler) => sampler.take(intervals))
      .map((sample) => (typeof sample === 'bigint' ? sample : undefined));
    const last = (this.buckets.at(-1)?.index ?? 0) + intervals;
    const { interval } = this.settings;
    for (let ago = Math.min(intervals, this.granted) - 1; ago >= 0; ago--) {
      const end = this.clock.now - ago * interval;
      this.buckets.push({
        index: last - ago,
        start: intervals > 1 ? end - interval : this.openedAt,
        end,
        values,
      });
    }
    this.openedAt = this.clock.now;
    this.trim();
  }

  private trim(): void {
    this.buckets.splice(0, Math.max(0, this.buckets.length - this.granted));
  }
}
