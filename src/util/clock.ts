import { type Micros, Time } from './time';

export interface Timer {
  cancel(): void;
}

export interface RepeatOptions {
  /** Fire at multiples of the period since midnight UTC, not counting from now. */
  readonly aligned?: boolean;
  /** How many periods fire one by one in a jump of time. The rest fold into one last call. */
  readonly catchUp?: number;
  /** The callback reads nothing that the tables put off until a flush, so it needs no `beforeTimers`. */
  readonly ignoresTraffic?: boolean;
}

/** `skipped` is how many periods passed without a call, just before the one that ends now. */
export type TimerCallback = (skipped: number) => void;

interface Entry {
  due: Micros;
  /** 0 for a timer that fires once. */
  readonly period: Micros;
  readonly aligned: boolean;
  readonly catchUp: number;
  readonly ignoresTraffic: boolean;
  readonly callback: TimerCallback;
  firedInStep: number;
  skipped: number;
  step: number;
}

const DEFAULT_CATCH_UP = 2;

/**
 * Engine time: microseconds since the engine started, as told by packets. It never runs backwards.
 * Inside a timer's callback, `now` is the time that the timer was due.
 */
export class Clock {
  now: Micros = 0;
  /** Runs before timers fire, so that they see flushed tables. */
  beforeTimers: () => void = () => {};
  private nextDue: Micros = Infinity;
  private wallOffset: Micros = 0;
  private step = 0;
  /** Ordered by due time, then by when each was scheduled. */
  private readonly entries: Entry[] = [];

  /** The calendar time of an engine time, in microseconds since 1970. */
  wallTime(time: Micros = this.now): Micros {
    return time + this.wallOffset;
  }

  advanceTo(time: Micros): void {
    if (time >= this.nextDue) this.fireUntil(time);
    if (time > this.now) this.now = time;
  }

  /** Declares the calendar time of `now`, and moves aligned timers to match. */
  setWallTime(wallTime: Micros): void {
    this.wallOffset = wallTime - this.now;
    for (const entry of this.entries) if (entry.aligned) entry.due = this.nextBoundary(entry.period);
    this.reorder();
  }

  /** Starts a clock that has not run yet at `time`. Timers set so far count from there. */
  startAt(time: Micros, wallTime: Micros): void {
    for (const entry of this.entries) entry.due += time - this.now;
    this.now = time;
    this.setWallTime(wallTime);
  }

  after(delay: Micros, callback: () => void): Timer {
    return this.schedule(this.now + delay, 0, {}, callback);
  }

  every(period: Micros, callback: TimerCallback, options: RepeatOptions = {}): Timer {
    return this.schedule(
      options.aligned ? this.nextBoundary(period) : this.now + period,
      period,
      options,
      callback,
    );
  }

  private nextBoundary(period: Micros): Micros {
    const sinceMidnight = ((this.wallTime() % Time.Day) + Time.Day) % Time.Day;
    return this.now + period - (sinceMidnight % period);
  }

  private schedule(due: Micros, period: Micros, options: RepeatOptions, callback: TimerCallback): Timer {
    const { aligned = false, catchUp = DEFAULT_CATCH_UP, ignoresTraffic = false } = options;
    const entry: Entry = {
      due,
      period,
      aligned,
      catchUp,
      ignoresTraffic,
      callback,
      firedInStep: 0,
      skipped: 0,
      step: -1,
    };
    this.insert(entry);
    return {
      cancel: () => {
        const position = this.entries.indexOf(entry);
        if (position >= 0) this.entries.splice(position, 1);
      },
    };
  }

  private insert(entry: Entry): void {
    const { entries } = this;
    let position = entries.length;
    for (; position > 0 && entries[position - 1].due > entry.due; position--) {
      entries[position] = entries[position - 1];
    }
    entries[position] = entry;
    this.nextDue = entries[0].due;
  }

  private reorder(): void {
    this.entries.sort((a, b) => a.due - b.due);
    this.nextDue = this.entries[0]?.due ?? Infinity;
  }

  private fireUntil(time: Micros): void {
    this.step++;
    if (this.entries.some(({ due, ignoresTraffic }) => due <= time && !ignoresTraffic)) this.beforeTimers();
    while (this.entries.length > 0 && this.entries[0].due <= time) {
      const entry = this.entries.shift()!;
      const { skipped } = entry;
      this.now = Math.max(this.now, entry.due);
      if (entry.period > 0) this.repeat(entry, time);
      entry.callback(skipped);
    }
    this.nextDue = this.entries[0]?.due ?? Infinity;
  }

  private repeat(entry: Entry, target: Micros): void {
    entry.firedInStep = entry.step === this.step ? entry.firedInStep + 1 : 1;
    entry.step = this.step;
    const periodsLeft = Math.floor((target - entry.due) / entry.period);
    entry.skipped = entry.firedInStep >= entry.catchUp ? Math.max(0, periodsLeft - 1) : 0;
    entry.due += (entry.skipped + 1) * entry.period;
    this.insert(entry);
  }
}
