import { Part } from '../../records/account';
import { LinkCounter } from '../../records/link-counts';
import type { LinkCounters } from '../../tables/link-counters';
import { Time } from '../../util/time';
import type { Timeline } from '../model';
import { TransactionStats } from './tally';

const STEPS = 600;

const enum Field {
  Frames,
  Bytes,
  Splits,
  NetworkSum,
  ServerSum,
  ClientSum,
  Length,
}

/** A fixed number of steps. When they run out, a live link loses its oldest and a file's grow longer. */
export class TimelineRecorder {
  private readonly steps = new Float64Array(STEPS * Field.Length);
  private stepSeconds = 1;
  /** Both count whole seconds since the source began. */
  private firstSecond = 0;
  private second = 0;
  private at = 0;
  private frames = 0n;
  private bytes = 0n;

  constructor(
    private readonly link: LinkCounters,
    private readonly keepsAll: boolean,
  ) {}

  add(tally: Float64Array): void {
    const { steps, at } = this;
    steps[at + Field.Splits] += tally[TransactionStats.Splits];
    steps[at + Field.NetworkSum] += tally[TransactionStats.NetworkSum];
    steps[at + Field.ServerSum] += tally[TransactionStats.ServerSum];
    steps[at + Field.ClientSum] +=
      tally[TransactionStats.Splits] * tally[TransactionStats.FirstPart + Part.ClientStall];
  }

  advanceTo(second: number): void {
    this.countLink();
    this.second = second;
    while (this.openStep >= STEPS) {
      if (this.keepsAll) this.halve();
      else this.drop(this.openStep - STEPS + 1);
    }
    this.at = this.openStep * Field.Length;
  }

  /** The open second counts only once the source has ended, as it would show too low a rate. */
  read(hasEnded: boolean): Omit<Timeline, 'start_timestamp_seconds'> & { readonly seconds: number } {
    if (hasEnded) this.countLink();
    const { steps, stepSeconds } = this;
    const seconds = this.second - this.firstSecond + (hasEnded ? 1 : 0);
    const series = <T>(value: (at: number, length: number) => T): T[] =>
      Array.from({ length: Math.ceil(seconds / stepSeconds) }, (_, step) =>
        value(step * Field.Length, Math.min(stepSeconds, seconds - step * stepSeconds)),
      );
    const rate = (field: Field): number[] => series((at, length) => steps[at + field] / length);
    const mean = (field: Field): (number | null)[] =>
      series((at) =>
        steps[at + Field.Splits] > 0
          ? Math.round(steps[at + field] / steps[at + Field.Splits]) / Time.Second
          : null,
      );
    return {
      seconds,
      step_seconds: stepSeconds,
      bytes_per_second: rate(Field.Bytes),
      frames_per_second: rate(Field.Frames),
      network_mean_seconds: mean(Field.NetworkSum),
      server_mean_seconds: mean(Field.ServerSum),
      client_mean_seconds: mean(Field.ClientSum),
    };
  }

  private get openStep(): number {
    return Math.floor((this.second - this.firstSecond) / this.stepSeconds);
  }

  private countLink(): void {
    const frames = this.link.total(LinkCounter.Frames);
    const bytes = this.link.total(LinkCounter.Octets);
    this.steps[this.at + Field.Frames] += Number(frames - this.frames);
    this.steps[this.at + Field.Bytes] += Number(bytes - this.bytes);
    this.frames = frames;
    this.bytes = bytes;
  }

  private halve(): void {
    const { steps } = this;
    for (let at = 0; at < steps.length / 2; at++) {
      const from = 2 * at - (at % Field.Length);
      steps[at] = steps[from] + steps[from + Field.Length];
    }
    steps.fill(0, steps.length / 2);
    this.stepSeconds *= 2;
  }

  private drop(count: number): void {
    const dropped = Math.min(count, STEPS) * Field.Length;
    this.steps.copyWithin(0, dropped).fill(0, this.steps.length - dropped);
    this.firstSecond += count;
  }
}
