import type { Config } from '../../../config/schema';
import type { Aggregation, ApmConfig } from '../../../config/sections/response-time/apm';
import type { TableUsage } from '../../../store/table-usage';
import { Time } from '../../../util/time';
import { configuredRows, ControlSet, defaultRows } from '../../control-set';
import type { ProbeContext, SourceContext } from '../../table';
import { ApmDirectory } from './directory';
import type { ApmReport } from './report';
import { ReportControl, type ReportSettings } from './report-control';

/** Each source's default rows have these indexes, plus its number. */
const DEFAULT_ROWS: readonly { offset: number; aggregation: Aggregation; size: number; history: number }[] = [
  { offset: 0, aggregation: 'applications', size: 256, history: 12 },
  { offset: 1000, aggregation: 'servers', size: 2048, history: 12 },
  { offset: 2000, aggregation: 'clients', size: 4096, history: 2 },
  { offset: 3000, aggregation: 'flows', size: 4096, history: 2 },
];
const DEFAULT_INTERVAL = 5 * Time.Minute;

function settingsOf(
  entry: Omit<ApmConfig['reports'][number], 'index'>,
  source: SourceContext,
): ReportSettings {
  const { aggregation, interval, size, history } = entry;
  return { source: source.index, aggregation, interval, size, history, isAligned: true };
}

/** The active rows of apmReportControlTable. */
export class ApmReports {
  readonly rows: ControlSet<ReportSettings, ReportControl>;
  private readonly finished = new Set<SourceContext>();
  /** By the source's index. */
  private bySource: (ReportControl[] | undefined)[] = [];

  constructor(private readonly probe: ProbeContext) {
    this.rows = new ControlSet(
      (index, settings) => new ReportControl(index, settings, probe),
      () => (this.bySource = []),
    );
    probe.shared(ApmDirectory).listeners.add({
      stopped: (measurement) => this.everyReport().forEach((report) => report.remove(measurement)),
      boundariesChanged: () => this.everyReport().forEach((report) => report.clear()),
    });
    this.configure(probe.config);
  }

  /** The rows that count a source's transactions. */
  on(source: SourceContext): readonly ReportControl[] {
    return (this.bySource[source.index] ??= this.rows.all.filter(({ sources }) => sources.includes(source)));
  }

  /** Closes each report whose last source this is. */
  finish(source: SourceContext): void {
    this.finished.add(source);
    for (const row of this.on(source))
      if (row.sources.every((each) => this.finished.has(each))) row.publish();
  }

  configure({ apm }: Config): void {
    const { sources } = this.probe;
    const defaults = DEFAULT_ROWS.flatMap((row) =>
      defaultRows(
        sources,
        (source) => settingsOf({ ...row, interval: DEFAULT_INTERVAL }, source),
        row.offset,
      ),
    );
    this.rows.reconcile([
      ...defaults,
      ...configuredRows(sources, ['apm', 'reports'], apm.reports, settingsOf),
    ]);
  }

  usage(): TableUsage[] {
    return this.rows.all.map(({ usage }) => usage);
  }

  private everyReport(): ApmReport[] {
    return this.rows.all.flatMap(({ saved, open }) => [...saved, open]);
  }
}
