import { Direction } from '../../capture/frame';
import { MAX_HISTORY_BUCKETS } from '../../config/sections/rmon/limits';
import { LinkCounter } from '../../records/link-counts';
import type { Timer } from '../../util/clock';
import { type Micros, Time, toSeconds } from '../../util/time';
import type { Collection } from '../control-set';
import type { SourceContext } from '../table';
import { LinkMode } from './link-mode';
import { LinkStatistics, type SourceSettings } from './link-statistics';

/** Ethernet's preamble and the gap between frames. */
const FRAMING_OCTETS = 20;

export interface HistorySettings extends SourceSettings {
  readonly interval: Micros;
  readonly buckets: number;
}

export interface HistorySample {
  /** From 1. */
  readonly number: number;
  readonly startedAt: Micros;
  readonly drops: number;
  readonly frames: bigint;
  readonly octets: bigint;
  readonly broadcast: bigint;
  readonly multicast: bigint;
  /** From 0 to 1. It is 0 where the speed is unknown. */
  readonly utilisation: number;
}

const SILENCE = { drops: 0, frames: 0n, octets: 0n, broadcast: 0n, multicast: 0n, utilisation: 0 };

/** Samples a link's counters at a fixed interval, one of which starts on the next full hour. */
export class LinkHistory implements Collection<HistorySettings> {
  /** Oldest first. */
  readonly samples: HistorySample[] = [];
  private taken = 0;
  private timer: Timer;
  private open: { readonly since: Micros; readonly counters: LinkStatistics } | undefined = undefined;

  constructor(
    readonly index: number,
    readonly source: SourceContext,
    public settings: HistorySettings,
  ) {
    // A file tells the time of day only with its first frame.
    this.timer = source.clock.after(0, () => this.align());
  }

  get bucketsGranted(): number {
    return Math.min(this.settings.buckets, MAX_HISTORY_BUCKETS);
  }

  adopt(settings: HistorySettings): boolean {
    if (settings.source !== this.settings.source || settings.interval !== this.settings.interval)
      return false;
    this.settings = settings;
    this.trim();
    return true;
  }

  finish(): void {
    const { open } = this;
    if (open && (this.source.clock.now > open.since || open.counters.total(LinkCounter.Frames) > 0n))
      this.sample(0);
    this.close();
  }

  close(): void {
    this.timer.cancel();
    this.open = undefined;
  }

  private align(): void {
    const { clock, kind } = this.source;
    const { interval } = this.settings;
    const wait = (Time.Hour - (clock.wallTime() % Time.Hour)) % interval;
    // A live history waits for its first whole interval. A file's would lose its start that way.
    if (wait === 0 || kind === 'file') this.begin();
    // Only an interval that divides the hour can follow the calendar when that is set.
    const aligned = Time.Hour % interval === 0;
    const repeat = (): void => {
      this.timer = clock.every(interval, (skipped) => this.sample(skipped), {
        aligned,
        ignoresTraffic: true,
      });
    };
    if (aligned || wait === 0) return repeat();
    this.timer = clock.after(wait, () => {
      this.sample(0);
      repeat();
    });
  }

  private begin(): void {
    this.open = { since: this.source.clock.now, counters: new LinkStatistics(this.index, this.source) };
  }

  private sample(skipped: number): void {
    if (!this.open) return this.begin();
    const { since, counters } = this.open;
    const { now } = this.source.clock;
    const { interval } = this.settings;
    this.samples.push({
      number: ++this.taken,
      startedAt: since,
      drops: counters.drops,
      frames: counters.total(LinkCounter.Frames),
      octets: counters.total(LinkCounter.Octets),
      broadcast: counters.total(LinkCounter.Broadcast),
      multicast: counters.total(LinkCounter.Multicast),
      utilisation: this.utilisation(counters, now - skipped * interval - since),
    });
    this.taken += skipped;
    for (let left = Math.min(skipped, this.bucketsGranted); left > 0; left--) {
      this.samples.push({ ...SILENCE, number: this.taken - left + 1, startedAt: now - left * interval });
    }
    this.trim();
    this.begin();
  }

  /** The directions of a half-duplex link share its speed. On any other, the busier one counts. */
  private utilisation(counters: LinkStatistics, duration: Micros): number {
    const { speed, duplex } = this.source.table(LinkMode);
    if (!speed || duration <= 0) return 0;
    const [received, sent] = [Direction.In, Direction.Out].map(
      (direction) =>
        Number(counters.total(LinkCounter.Octets, direction)) +
        Number(counters.total(LinkCounter.Frames, direction)) * FRAMING_OCTETS,
    );
    const octets = duplex === 'half' ? received + sent : Math.max(received, sent);
    return Math.min(1, (octets * 8) / (speed * toSeconds(duration)));
  }

  private trim(): void {
    this.samples.splice(0, this.samples.length - this.bucketsGranted);
  }
}
