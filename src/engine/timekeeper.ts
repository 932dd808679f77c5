import type { Clock } from '../util/clock';
import { type Micros, Time } from '../util/time';

const enum Step {
  /** Frames merged from several interfaces may be this far out of order. More is a clock that was set. */
  Back = -10 * Time.Second,
  /** A longer jump counts as this long, which keeps engine time small enough to hold nanoseconds. */
  Forward = 25 * Time.Hour,
  /** A shorter pause needs no second look. */
  Pause = 10 * Time.Second,
  /** Each jump closes every interval, which takes a pass over the tables. After so many in a row they take no time. */
  Storm = 16,
}

export interface Timestamp {
  readonly seconds: number;
  readonly nanoseconds: number;
  time: Micros;
}

/** An engine time, and its calendar time. */
export interface Moment {
  readonly time: Micros;
  readonly wallTime: Micros;
}

/** Turns a meter's timestamps into engine time, and drives its clock with it. */
export class Timekeeper {
  /** How often the timestamps stepped too far to be believed. */
  steps = 0;
  /** The timestamp `baseSeconds` is the engine time `baseTime`. NaN until the first frame of a file. */
  private baseSeconds = NaN;
  private baseTime: Micros = 0.5;
  private lastStep: Micros = NaN;
  private lastStepAt: Micros = NaN;
  private stepsInRow = 0;

  constructor(
    private readonly clock: Clock,
    origin: Moment,
    isLive: boolean,
    /** Called when the timestamps have set the clock's calendar. */
    private readonly onCalendar: (isStart: boolean) => void,
  ) {
    clock.startAt(origin.time, origin.wallTime);
    if (isLive) this.anchor(Math.floor(clock.wallTime() / Time.Second), clock.wallTime() % Time.Second);
  }

  /** Sets the engine time of a timestamp, which may be a little before the clock's. */
  advance(stamp: Timestamp): void {
    const { seconds, nanoseconds } = stamp;
    let time = (seconds - this.baseSeconds) * Time.Second + nanoseconds / 1000 + this.baseTime;
    const step = time - this.clock.now;
    if (!(step >= Step.Back && step <= Step.Pause) && !this.isSilence(step))
      time = this.follow(seconds, nanoseconds / 1000, step);
    // A number that is returned is allocated, and one that is stored is not.
    stamp.time = time;
    this.clock.advanceTo(time);
  }

  private get hasJustStepped(): boolean {
    return this.clock.now - this.lastStepAt < Step.Pause;
  }

  /** Frames from two clocks that disagree step back and then forward by as much, and no time has passed. */
  private undoesLastStep(step: Micros): boolean {
    return this.hasJustStepped && Math.abs(step + this.lastStep) < Step.Pause;
  }

  private isSilence(step: Micros): boolean {
    return step > 0 && step <= Step.Forward && !this.undoesLastStep(step);
  }

  private follow(seconds: number, fraction: Micros, step: Micros): Micros {
    const { clock } = this;
    const wallTime = seconds * Time.Second + fraction;
    const isStart = Number.isNaN(this.baseSeconds);
    if (!isStart) {
      this.steps++;
      this.stepsInRow = this.hasJustStepped ? this.stepsInRow + 1 : 1;
      if (step > 0 && this.stepsInRow <= Step.Storm && !this.undoesLastStep(step))
        clock.advanceTo(clock.now + Step.Forward);
      this.lastStep = step;
      this.lastStepAt = clock.now;
    }
    clock.setWallTime(wallTime);
    this.onCalendar(isStart);
    this.anchor(seconds, fraction);
    return clock.now;
  }

  private anchor(seconds: number, fraction: Micros): void {
    this.baseSeconds = seconds;
    this.baseTime = this.clock.now - fraction;
  }
}
