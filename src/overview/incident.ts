import { type Culprit, CulpritStats } from '../tables/response-time/statistics/culprits';
import { type Noted, slowestFirst } from '../tables/response-time/statistics/notable';
import { mergeStats } from '../tables/response-time/statistics/transaction-stats';
import { Recent } from '../tables/response-time/statistics/windows';
import { type Micros, Time, toSeconds } from '../util/time';
import { findingOf } from './finding-text';
import { formatSpan } from './format';
import type { SourceView } from './listing';
import type { DependencyRow, Finding, IncidentRow, Page } from './model';
import { timestampSeconds } from './seconds';
import { applicationRequests, countOf, requestsAround, suspectOf } from './topics';

const enum Most {
  OpenCulprits = 256,
  ClosedCulprits = 8,
  Examples = 5,
}

/** Where requests are rare, a lull proves nothing. An incident can resume until either of these has gone by. */
const enum Recovery {
  Requests = 10,
  Slices = 300 / Recent.SliceSeconds,
}

/** The culprits of each slice of the recent window, by its number. */
export type CulpritsBySlice = ReadonlyMap<number, readonly Culprit[]>;

/** The requests at an incident's servers (see `requestsAround`), and those of its applications. */
interface Requests {
  around: number;
  ofApplications: number;
}

function keyOf(culprit: Culprit): string {
  return `${suspectOf(culprit)} ${culprit.applicationId} ${culprit.reason} ${culprit.waitsFor?.address}`;
}

function spanOf(culprits: readonly Culprit[]): { start: Micros; end: Micros } {
  return {
    start: Math.min(...culprits.map(({ stats }) => stats[CulpritStats.Start])),
    end: Math.max(...culprits.map(({ stats }) => stats[CulpritStats.End])),
  };
}

/** Whether the times of their transactions overlap, or are within a second of each other. */
function adjoins(some: readonly Culprit[], others: readonly Culprit[]): boolean {
  const [a, b] = [spanOf(some), spanOf(others)];
  return a.start <= b.end + Time.Second && b.start <= a.end + Time.Second;
}

/** One finding, followed from slice to slice. */
export class Incident {
  /** Whether the recent window still has its finding. */
  isOngoing = true;
  /** Calendar times. */
  start: Micros = Infinity;
  end: Micros = -Infinity;
  /** From its first slice to its last. */
  requests: Requests = { around: 0, ofApplications: 0 };
  examples: Noted[] = [];
  /** The map of its worst recent window. */
  dependencies: Page<DependencyRow> = { total: 0, offset: 0, items: [] };
  /** Worded while it lasts, as an address may have another name later. */
  finding!: Finding;
  suspects = new Set<string>();
  private culprits = new Map<string, Culprit>();
  private rest: Float64Array | undefined = undefined;
  private readonly requestsSinceStart: Requests = { around: 0, ofApplications: 0 };
  /** The last slice that it has transactions in, and the last that it has seen. */
  private lastSlice = -1;
  private seenSlice = -1;
  private worstCount = 0;

  constructor(
    private readonly view: SourceView,
    readonly id: number,
    readonly topic: string,
    private readonly firstSlice: number,
  ) {}

  /** A further host that turns slow early on, or that no longer fits, is part of the same trouble. */
  get takesNewcomers(): boolean {
    return this.firstSlice >= this.view.activity.slices.oldest || this.rest !== undefined;
  }

  get isOver(): boolean {
    const lull = this.view.activity.slices.open - this.lastSlice;
    const requestsSince = this.requestsSinceStart.around - this.requests.around;
    return lull > Recovery.Slices || (lull >= Recent.Slices && requestsSince >= Recovery.Requests);
  }

  get row(): IncidentRow {
    return {
      ...this.finding,
      incident: this.id,
      start_timestamp_seconds: timestampSeconds(this.start),
      end_timestamp_seconds: this.isOngoing && !this.view.source.finished ? null : timestampSeconds(this.end),
    };
  }

  /** Takes the culprits that the recent window's findings name. True if that window is its worst so far. */
  follow(told: readonly Culprit[], bySlice: CulpritsBySlice): boolean {
    const { activity } = this.view;
    const keys = new Set(told.map(keyOf));
    const slices = [...bySlice].map(([slice, all]) => ({
      slice,
      own: keys.size > 0 ? all.filter((each) => keys.has(keyOf(each))) : [],
    }));
    // A stray slow request before or after the trouble must not move its dates.
    const most = Math.max(...slices.map(({ own }) => countOf(own)));
    const core = slices.flatMap(({ own }) => (countOf(own) > most / 10 ? own : []));
    const involved = [...this.culprits.values(), ...told];
    for (const { slice, own } of slices.filter((each) => each.slice > this.lastSlice)) {
      const isTroubled = adjoins(own, core);
      if (slice > this.seenSlice && (isTroubled || this.lastSlice >= 0)) {
        this.requestsSinceStart.around += requestsAround(activity, slice, involved);
        this.requestsSinceStart.ofApplications += applicationRequests(activity, slice, involved);
      }
      if (isTroubled) this.addSlice(slice, own);
    }
    this.seenSlice = activity.slices.open;
    this.isOngoing = told.length > 0;
    if (this.isOngoing) this.word();
    const isWorst = countOf(told) > this.worstCount;
    if (isWorst) this.worstCount = countOf(told);
    return isWorst;
  }

  /** Lets go of what only an open incident needs. */
  close(): void {
    this.isOngoing = false;
    this.suspects = new Set(this.worstFirst().slice(0, Most.ClosedCulprits).map(suspectOf));
    this.culprits = new Map();
  }

  private addSlice(slice: number, culprits: readonly Culprit[]): void {
    this.lastSlice = slice;
    this.requests = { ...this.requestsSinceStart };
    const { start, end } = spanOf(culprits);
    this.start = Math.min(this.start, start);
    this.end = Math.max(this.end, end);
    for (const culprit of culprits)
      mergeStats(this.sumsFor(culprit), 0, culprit.stats, 0, CulpritStats.Length);
    const examples = new Set([...this.examples, ...culprits.map(({ example }) => example)]);
    this.examples = [...examples].sort(slowestFirst).slice(0, Most.Examples);
  }

  private sumsFor(culprit: Culprit): Float64Array {
    const key = keyOf(culprit);
    if (!this.culprits.has(key) && this.culprits.size < Most.OpenCulprits) {
      this.culprits.set(key, { ...culprit, stats: new Float64Array(CulpritStats.Length) });
      this.suspects.add(suspectOf(culprit));
    }
    return this.culprits.get(key)?.stats ?? (this.rest ??= new Float64Array(CulpritStats.Length));
  }

  private worstFirst(): Culprit[] {
    return [...this.culprits.values()].sort((a, b) => countOf([b]) - countOf([a]));
  }

  private word(): void {
    const topic = { culprits: this.worstFirst(), requests: this.requests.around, rest: this.rest };
    const finding = findingOf(this.view, topic);
    const length = formatSpan(Math.max(1, Math.round(toSeconds(this.end - this.start))));
    this.finding = { ...finding, detail: `Within ${length}, ${finding.detail}` };
  }
}
