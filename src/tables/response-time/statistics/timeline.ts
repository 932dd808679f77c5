import { clientTime } from '../../../records/account';
import { LinkCounter } from '../../../records/link-counts';
import { Result, type TransactionRecord } from '../../../records/transaction';
import type { LinkCounters } from '../../link-counters';

const STEPS = 600;

/** What is summed in each step. */
export const enum TimelineField {
  Frames,
  Bytes,
  /** Transactions that have RTM's delays, which the rest add up. */
  Timed,
  NetworkSum,
  ServerSum,
  ClientSum,
  Length,
}

/** A fixed number of steps. When they run out, a live link drops its oldest, and a file merges them in pairs. */
export class TimelineRecorder {
  private readonly steps = new Float64Array(STEPS * TimelineField.Length);
  stepSeconds = 1;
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

  add({ rtm, account, result }: TransactionRecord): void {
    if (!rtm) return;
    const { steps, at } = this;
    steps[at + TimelineField.Timed]++;
    steps[at + TimelineField.NetworkSum] += rtm.network;
    steps[at + TimelineField.ServerSum] += rtm.server;
    if (account && result !== Result.Ignored) steps[at + TimelineField.ClientSum] += clientTime(account);
  }

  advanceTo(second: number): void {
    this.countLink();
    this.second = second;
    while (this.openStep >= STEPS) {
      if (this.keepsAll) this.halve();
      else this.drop(this.openStep - STEPS + 1);
    }
    this.at = this.openStep * TimelineField.Length;
  }

  finish(): void {
    this.countLink();
  }

  /** The whole seconds that the steps cover. */
  get seconds(): number {
    return this.second - this.firstSecond;
  }

  sum(step: number, field: TimelineField): number {
    return this.steps[step * TimelineField.Length + field];
  }

  private get openStep(): number {
    return Math.floor((this.second - this.firstSecond) / this.stepSeconds);
  }

  private countLink(): void {
    const frames = this.link.total(LinkCounter.Frames);
    const bytes = this.link.total(LinkCounter.Octets);
    this.steps[this.at + TimelineField.Frames] += Number(frames - this.frames);
    this.steps[this.at + TimelineField.Bytes] += Number(bytes - this.bytes);
    this.frames = frames;
    this.bytes = bytes;
  }

  private halve(): void {
    const { steps } = this;
    for (let at = 0; at < steps.length / 2; at++) {
      const from = 2 * at - (at % TimelineField.Length);
      steps[at] = steps[from] + steps[from + TimelineField.Length];
    }
    steps.fill(0, steps.length / 2);
    this.stepSeconds *= 2;
  }

  private drop(count: number): void {
    const dropped = Math.min(count, STEPS) * TimelineField.Length;
    this.steps.copyWithin(0, dropped).fill(0, this.steps.length - dropped);
    this.firstSecond += count;
  }
}
