import type { Application } from '../../records/applications';
import { Time } from '../../util/time';
import type { Window } from '../model';
import { Distribution } from './distribution';
import { TransactionStats } from './tally';
import { Latest, type Windows, WindowedTallies } from './windows';

/** What an application has beyond a tally. */
export class Spread {
  readonly responses = new Distribution();
  retries = 0;

  constructor(readonly slice = 0) {}

  add(other: Spread): this {
    this.responses.add(other.responses);
    this.retries += other.retries;
    return this;
  }
}

export class ApplicationActivity {
  private readonly latest = new Float64Array(Latest.Tally + TransactionStats.Length);
  private readonly tallies: WindowedTallies;
  private open = new Spread();
  private readonly closed: Spread[] = [];
  /** All that has left `closed`. */
  private readonly earlier = new Spread();

  constructor(
    readonly application: Application,
    private readonly windows: Windows,
  ) {
    this.tallies = new WindowedTallies(windows, 1);
  }

  add(tally: Float64Array): void {
    this.tallies.add(0, this.latest, 0, tally, 0);
    if (tally[TransactionStats.Responses] > 0)
      this.current().responses.observe(tally[TransactionStats.ResponseSum] / Time.Second);
  }

  retry(): void {
    this.current().retries++;
  }

  tally(window: Window): Float64Array {
    return this.tallies.read(0, this.latest, 0, window, new Float64Array(TransactionStats.Length));
  }

  spread(window: Window): Spread {
    const slices = [...this.closed, this.open];
    const parts =
      window === 'total'
        ? [this.earlier, ...slices]
        : slices.filter(({ slice }) => slice >= this.windows.oldestSlice);
    return parts.reduce((sum, part) => sum.add(part), new Spread());
  }

  private current(): Spread {
    const { closed, windows } = this;
    if (this.open.slice === windows.slice) return this.open;
    closed.push(this.open);
    while (closed.length > 0 && closed[0].slice < windows.oldestSlice) this.earlier.add(closed.shift()!);
    return (this.open = new Spread(windows.slice));
  }
}
