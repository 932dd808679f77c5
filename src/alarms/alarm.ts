import type { AlarmTable, SampleType } from '../config/sections/alarms';
import type { Oid } from '../mib/declare';
import type { Clock, Timer } from '../util/clock';
import type { Micros } from '../util/time';
import type { Formula } from './sampling/formula';
import { type Crossing, Hysteresis, type Thresholds } from './sampling/hysteresis';
import { type Failure, Sampler } from './sampling/sampler';
import type { Sampled } from './sampling/variable';
import type { AlarmStatus } from './status';

/** What decides an alarm's samples and events. An alarm keeps it for life. */
export interface Watch extends Thresholds {
  readonly variable: string;
  readonly sample: SampleType;
  readonly interval: Micros;
}

/** How an alarm is known and announced. It may change while the alarm runs. */
export interface Listing extends Pick<AlarmStatus, 'name' | 'description' | 'labels' | 'annotations'> {
  readonly table: AlarmTable;
  readonly index: number;
  /** What a table that takes no formula shows as the variable. */
  readonly oid?: Oid;
  readonly isConfigured: boolean;
}

export interface Lifetime {
  readonly expires: boolean;
  readonly lifetime: Micros;
}

export interface AlarmListener {
  crossed(alarm: Alarm, crossing: Crossing, value: bigint): void;
  failed(alarm: Alarm, failure: Failure): void;
  expired(alarm: Alarm): void;
}

/** Samples one formula on engine time. */
export class Alarm {
  /** The rows of the event table that its events fire. */
  eventIndexes: Record<Crossing, number> = { rising: 0, falling: 0 };
  value?: bigint;
  failedSamples = 0;
  /** Those of them at which a variable had no instance. A delta also fails at the poll after. */
  failedPolls = 0;
  private failure?: string;
  private changedAt?: Micros;
  private readonly events = { rising: 0, falling: 0 };
  private readonly sampler: Sampler;
  private readonly hysteresis: Hysteresis;
  private readonly timers: Timer[];
  private sampledAt: Micros;

  constructor(
    public listing: Listing,
    readonly watch: Watch,
    formula: Formula<Sampled>,
    private readonly clock: Clock,
    private readonly listener: AlarmListener,
    readonly life: Lifetime = { expires: false, lifetime: 0 },
  ) {
    this.sampler = new Sampler(formula, watch.sample, watch.interval);
    this.hysteresis = new Hysteresis(watch);
    this.sampledAt = clock.now;
    this.timers = [clock.every(watch.interval, (skipped) => this.sample(skipped + 1))];
    if (life.expires) this.timers.push(clock.after(life.lifetime, () => listener.expired(this)));
  }

  get status(): AlarmStatus {
    const { name, description, labels, annotations } = this.listing;
    const { variable, sample, interval, rising, falling } = this.watch;
    const { value, failure, failedSamples, changedAt } = this;
    const state = {
      active: this.hysteresis.lastEvent === 'rising',
      changedAt,
      value,
      failure,
      failedSamples,
    };
    return {
      name,
      description,
      variable,
      sample,
      interval,
      rising,
      falling,
      ...state,
      events: { ...this.events },
      labels,
      annotations,
    };
  }

  /** Time has ended within an interval. Part of an interval's change can prove a rise, but never a fall. */
  finish(): void {
    if (this.clock.now === this.sampledAt) return;
    if (this.watch.sample === 'absolute') return this.sample(1);
    const sample = this.sampler.take();
    if (typeof sample === 'bigint' && sample >= this.watch.rising) this.accept(sample);
  }

  stop(): void {
    for (const timer of this.timers) timer.cancel();
  }

  private sample(intervals: number): void {
    this.sampledAt = this.clock.now;
    const sample = this.sampler.take(intervals);
    if (typeof sample === 'bigint') return this.accept(sample);
    this.value = undefined;
    this.failure = sample.reason;
    this.failedSamples += intervals;
    if (sample.isMissing) this.failedPolls += intervals;
    this.listener.failed(this, sample);
  }

  private accept(value: bigint): void {
    this.value = value;
    this.failure = undefined;
    const crossing = this.hysteresis.take(value);
    if (!crossing) return;
    this.events[crossing]++;
    this.changedAt = this.clock.wallTime();
    this.listener.crossed(this, crossing, value);
  }
}
