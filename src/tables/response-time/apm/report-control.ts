import type { Aggregation } from '../../../config/sections/response-time/apm';
import { MAX_REPORT_SIZE } from '../../../config/sections/response-time/limits';
import type { TableUsage } from '../../../store/table-usage';
import type { Clock, Timer } from '../../../util/clock';
import type { Micros } from '../../../util/time';
import type { Collection } from '../../control-set';
import type { ProbeContext, SourceContext } from '../../table';
import { ClientNames } from './names';
import { ApmReport } from './report';

/** The most that one row's saved reports may hold together. */
const MAX_SAVED_ENTRIES = 65_536;
const MAX_SAVED_REPORTS = 1024;

export interface ReportSettings {
  /** 0 for all sources together. */
  readonly source: number;
  readonly aggregation: Aggregation;
  readonly interval: Micros;
  readonly size: number;
  readonly history: number;
  /** Intervals count from midnight UTC. A manager's count from when it starts the row, as the MIB says. */
  readonly isAligned: boolean;
}

/** What a row gets of the entries and reports that it asks for. */
export function grantsOf(asked: Pick<ReportSettings, 'size' | 'history'>): { size: number; reports: number } {
  const size = Math.min(asked.size, MAX_REPORT_SIZE);
  const affordable = Math.floor(MAX_SAVED_ENTRIES / Math.max(1, size));
  return { size, reports: Math.min(asked.history, affordable, MAX_SAVED_REPORTS) };
}

/** One row of apmReportControlTable: the report in progress, and those that are saved. */
export class ReportControl implements Collection<ReportSettings> {
  /** Oldest first. An interval without transactions leaves none. */
  saved: ApmReport[] = [];
  open: ApmReport;
  startedAt: Micros;
  deniedInserts = 0;
  grantedSize = 0;
  grantedReports = 0;
  /** Whose transactions it counts. */
  readonly sources: readonly SourceContext[];
  /** Reports that are no longer shown. Reusing them keeps a sparse capture from paying for each interval. */
  private spare: ApmReport[] = [];
  private readonly clock: Clock;
  private readonly timer: Timer;

  constructor(
    readonly index: number,
    public settings: ReportSettings,
    private readonly probe: ProbeContext,
  ) {
    this.sources = probe.sources.filter(
      (source) => settings.source === 0 || settings.source === source.index,
    );
    this.clock = settings.source === 0 ? probe.clock : this.sources[0].clock;
    this.grant(settings);
    this.open = new ApmReport(1, settings.aggregation, this.grantedSize);
    this.startedAt = this.clock.now;
    this.timer = this.clock.every(settings.interval, (skipped) => this.publish(skipped), {
      aligned: settings.isAligned,
      ignoresTraffic: true,
    });
  }

  get usage(): TableUsage {
    const { size, capacity } = this.open;
    return { name: 'apm_report_entries', size, capacity, evictions: 0, refusals: this.deniedInserts };
  }

  /** Only the two sizes can change in place. */
  adopt(settings: ReportSettings): boolean {
    const { source, aggregation, interval, isAligned } = this.settings;
    if (settings.source !== source || settings.aggregation !== aggregation) return false;
    if (settings.interval !== interval || settings.isAligned !== isAligned) return false;
    this.grant(settings);
    this.settings = settings;
    const { grantedSize } = this;
    if (this.open.capacity !== grantedSize) this.open = this.open.resized(grantedSize);
    this.dropOldReports(this.open.number);
    this.spare = [];
    this.saved = this.saved.map((report) =>
      report.size > grantedSize ? report.resized(grantedSize) : report,
    );
    return true;
  }

  publish(skipped = 0): void {
    const { open, clock } = this;
    const names = this.probe.shared(ClientNames);
    const since = clock.wallTime(this.startedAt);
    open.identifyClients((client) => names.list(client, since));
    open.number += skipped;
    (open.size > 0 ? this.saved : this.spare).push(open);
    this.dropOldReports(open.number + 1);
    this.open = this.emptyReport(open.number + 1);
    this.startedAt = clock.now;
  }

  close(): void {
    this.timer.cancel();
  }

  private grant(settings: ReportSettings): void {
    ({ size: this.grantedSize, reports: this.grantedReports } = grantsOf(settings));
  }

  private dropOldReports(nextNumber: number): void {
    const { saved } = this;
    while (saved.length > 0 && saved[0].number < nextNumber - this.grantedReports)
      this.spare.push(saved.shift()!);
  }

  private emptyReport(number: number): ApmReport {
    const spare = this.spare.pop();
    if (spare?.capacity !== this.grantedSize)
      return new ApmReport(number, this.settings.aggregation, this.grantedSize);
    spare.clear();
    spare.number = number;
    return spare;
  }
}
