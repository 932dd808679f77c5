import type { CaptureKind, CaptureSource, CaptureStatus } from '../capture/capture-source';
import type { Frame } from '../capture/frame';
import { Judge } from '../diagnosis/judge';
import type { Protocol } from '../protocols/framework/protocol';
import { type MeterCounts, sumOfCounts, withoutTables } from '../records/meter-status';
import { RecordReader } from '../records/reader';
import type { TransactionFacts } from '../records/transaction';
import type { TableUsage } from '../store/table-usage';
import { LinkCounters } from '../tables/link-counters';
import { HttpFilters } from '../tables/response-time/apm/http-filters';
import type { ProbeContext, SourceContext, Table, TableClass } from '../tables/table';
import { Clock } from '../util/clock';
import { type Constructor, Registry } from '../util/registry';
import type { Micros } from '../util/time';
import { FrameTaps } from './frame-taps';
import { Inlet, type InletOwner } from './inlet';
import { Meter, type MeterSetUp } from './meter';
import { type MeterSettings, meterSettings } from './meter-settings';
import { TableListeners } from './table-listeners';

export type SourceIdentity = Pick<CaptureSource, 'name' | 'kind' | 'status'>;

export interface SourceOptions {
  /** Its clock moves the engine's. */
  readonly drivesEngine: boolean;
  readonly isWatched: boolean;
  readonly protocols: readonly Protocol[];
}

/** One capture source's tables and clock. Records from one meter or several feed them. */
export class Source implements SourceContext, InletOwner {
  readonly name: string;
  readonly kind: CaptureKind;
  readonly status: CaptureStatus;
  readonly clock = new Clock();
  readonly link = new LinkCounters();
  readonly frameTaps = new FrameTaps();
  readonly listeners = new TableListeners();
  readonly judge: Judge;
  /** The calendar time at which the source began. */
  firstWallTime: Micros | undefined = undefined;
  finished = false;
  /** Worker threads that died, and were replaced. */
  workerRestarts = 0;
  /** What a parser last threw, until somebody reports it. */
  parserFault: string | undefined = undefined;
  /** Takes a new configuration to the meters. */
  onSettings: (settings: MeterSettings) => void = () => {};
  private artTimeouts: readonly Micros[] = [];
  private inlets: Inlet[] = [];
  private countsOfClosedInlets = sumOfCounts([]);
  private inlineMeter: Meter | undefined = undefined;
  private readonly tables = new Registry<SourceContext>(this);

  constructor(
    readonly probe: ProbeContext,
    readonly index: number,
    { name, kind, status }: SourceIdentity,
    private readonly options: SourceOptions,
  ) {
    this.name = name;
    this.kind = kind;
    this.status = status;
    this.judge = new Judge(probe, probe.shared(HttpFilters), this.clock);
    this.clock.startAt(probe.clock.now, probe.clock.wallTime());
    this.clock.beforeTimers = () => this.flush();
    if (kind !== 'file') this.firstWallTime = this.clock.wallTime();
  }

  /** A meter on this thread, which is made on first use. Give it the frames, unless worker threads measure them. */
  get meter(): Meter {
    return (this.inlineMeter ??= this.openInlineMeter());
  }

  /** What a meter that starts now is made from. */
  get meterSetUp(): MeterSetUp {
    const isLive = this.kind !== 'file';
    // Files are read one after another, each from where the engine has got to.
    const clock = isLive ? this.clock : this.probe.clock;
    return {
      origin: { time: clock.now, wallTime: clock.wallTime() },
      isLive,
      isWatched: this.options.isWatched,
    };
  }

  get meterSettings(): MeterSettings {
    return meterSettings(this.probe.config, this.probe.applications, this.artTimeouts);
  }

  /** Of all its meters, past and present. */
  get meterCounts(): MeterCounts {
    return sumOfCounts([this.countsOfClosedInlets, ...this.inlets.map(({ counts }) => counts)]);
  }

  /** A list for each meter. Each flush replaces it. */
  get runningTransactions(): (readonly TransactionFacts[])[] {
    return this.inlets.map(({ runningTransactions }) => runningTransactions);
  }

  /** Separate from construction, so that a table can see every source. */
  openTables(classes: readonly TableClass[]): void {
    for (const each of classes) this.listeners.add(this.table(each));
  }

  table<T extends object>(tableClass: Constructor<SourceContext, T>): T {
    return this.tables.get(tableClass);
  }

  /** For meter number `position` of `meters`. The clock waits for it until it is closed. */
  openInlet(position: number, meters: number): Inlet {
    const inlet = new Inlet(this, this.clock.now, position, meters);
    this.inlets.push(inlet);
    return inlet;
  }

  closeInlet(inlet: Inlet): void {
    this.inlets = this.inlets.filter((other) => other !== inlet);
    this.countsOfClosedInlets = sumOfCounts([this.countsOfClosedInlets, withoutTables(inlet.counts)]);
  }

  readerOf(bytes: Buffer, inlet: Inlet): RecordReader {
    return new RecordReader(bytes, this.probe.applications.all, inlet, this.listeners);
  }

  flush(): void {
    this.frameTaps.expire(this.clock.now);
    for (const table of this.allTables()) table.flush?.();
  }

  /** The capture has ended: closes the open intervals. */
  finish(): void {
    if (this.finished) return;
    this.inlineMeter?.finish();
    this.finished = true;
    for (const table of this.allTables()) table.finish?.();
  }

  configure(): void {
    for (const table of this.allTables()) table.configure?.(this.probe.config);
    this.onSettings(this.meterSettings);
  }

  watchTimeouts(timeouts: readonly Micros[]): void {
    if (timeouts.join() === this.artTimeouts.join()) return;
    this.artTimeouts = timeouts;
    this.onSettings(this.meterSettings);
  }

  usage(): TableUsage[] {
    return [...this.meterCounts.usage, ...this.allTables().flatMap((table) => table.usage?.() ?? [])];
  }

  addLinkCounts(counts: Float64Array): void {
    // A history that was made just now starts on a timer, and must not miss these.
    this.advance();
    this.link.add(counts);
  }

  tapFrame(frame: Frame, time: Micros): void {
    this.frameTaps.show(frame, time);
  }

  parserFailed(message: string): void {
    this.parserFault = message;
  }

  /** The clock goes no further than the meter that is furthest behind. */
  advance(): void {
    // Timers must wait for a file's first frame, which tells the time of day.
    if (this.firstWallTime === undefined) return;
    const { inlets } = this;
    let { time } = inlets[0];
    for (let at = 1; at < inlets.length; at++) time = Math.min(time, inlets[at].time);
    this.clock.advanceTo(time);
    if (this.options.drivesEngine) this.probe.clock.advanceTo(time);
  }

  setCalendar(time: Micros, wallTime: Micros, isStart: boolean): void {
    if (isStart) {
      this.clock.startAt(time, wallTime);
      this.firstWallTime = wallTime;
    }
    const clocks = this.options.drivesEngine ? [this.clock, this.probe.clock] : [this.clock];
    for (const clock of clocks) clock.setWallTime(wallTime + (clock.now - time));
  }

  private allTables(): Table[] {
    return this.tables.all();
  }

  private openInlineMeter(): Meter {
    const { frameTaps } = this;
    const inlet = this.openInlet(0, 1);
    let reader: RecordReader | undefined;
    const outlet = {
      send: (bytes: Buffer, length: number) => (reader ??= this.readerOf(bytes, inlet)).read(0, length),
      get wantsFrames(): boolean {
        return frameTaps.areWanted;
      },
    };
    const meter = new Meter(this.meterSetUp, this.meterSettings, this.status, outlet, this.options.protocols);
    this.onSettings = (settings) => meter.configure(settings);
    return meter;
  }
}
