import type { AlarmTable } from '../config/sections/alarms';
import type { Clock } from '../util/clock';
import { Alarm, type AlarmListener, type Lifetime, type Listing, type Watch } from './alarm';
import { describeSample } from './alert-text';
import { type Events, MAX_LOG_ENTRIES, type Trap } from './events';
import type { Formula } from './sampling/formula';
import type { Crossing } from './sampling/hysteresis';
import type { Failure } from './sampling/sampler';
import type { Sampled } from './sampling/variable';
import type { AlarmEvent } from './status';

/** These MIBs have a row invalidated once its variable is gone. The others count a failed sample. */
const ENDS_WITH_VARIABLE: readonly AlarmTable[] = ['rmon', 'huawei'];

export interface AlarmObserver {
  /** An alarm rose, fell, was changed or ended. */
  changed?(): void;
  crossed?(event: AlarmEvent): void;
  failed?(alarm: Alarm, failure: Failure): void;
}

/** Every running alarm, whoever made it, and their latest events. */
export class AlarmSet implements AlarmListener {
  readonly all = new Set<Alarm>();
  /** Oldest first. */
  readonly log: AlarmEvent[] = [];
  readonly observers: AlarmObserver[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly events: Events,
    private readonly trapOf: (alarm: Alarm, crossing: Crossing) => Trap,
  ) {}

  in(table: AlarmTable): Alarm[] {
    return [...this.all].filter(({ listing }) => listing.table === table);
  }

  add(listing: Listing, watch: Watch, formula: Formula<Sampled>, life?: Lifetime): Alarm {
    const alarm = new Alarm(listing, watch, formula, this.clock, this, life);
    this.all.add(alarm);
    return alarm;
  }

  remove(alarm: Alarm): void {
    alarm.stop();
    this.all.delete(alarm);
    this.changed();
  }

  changed(): void {
    for (const observer of this.observers) observer.changed?.();
  }

  crossed(alarm: Alarm, crossing: Crossing, value: bigint): void {
    const { name, description } = alarm.listing;
    const threshold = alarm.watch[crossing];
    const moved = crossing === 'rising' ? 'rose' : 'fell';
    const summary = `${name} ${moved} to ${value} (threshold ${threshold}): ${describeSample(alarm.watch)}`;
    const serial = (this.log.at(-1)?.serial ?? 0) + 1;
    const event = {
      serial,
      time: this.clock.wallTime(),
      alarm: name,
      crossing,
      value,
      threshold,
      description,
      summary,
    };
    if (this.log.push(event) > MAX_LOG_ENTRIES) this.log.shift();
    this.events.fire(alarm.eventIndexes[crossing], summary, () => this.trapOf(alarm, crossing));
    for (const observer of this.observers) observer.crossed?.(event);
    this.changed();
  }

  failed(alarm: Alarm, failure: Failure): void {
    const { table, isConfigured } = alarm.listing;
    for (const observer of this.observers) observer.failed?.(alarm, failure);
    if (failure.isMissing && !isConfigured && ENDS_WITH_VARIABLE.includes(table)) this.remove(alarm);
  }

  expired(alarm: Alarm): void {
    this.remove(alarm);
  }
}
