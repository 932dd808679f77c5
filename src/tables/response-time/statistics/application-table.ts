import type { Application } from '../../../records/applications';
import type { TransactionRecord, ResponseFacts } from '../../../records/transaction';
import { Time } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { ApplicationStats } from './application-stats';
import { isCurrent } from './known-applications';
import { Layouts } from './layouts';
import { Slices } from './windows';

/** One source's transactions by application, for the metrics and the overview. */
export class ApplicationTable implements Table {
  /** Only the overview needs percentiles, and it asks before the first frame. */
  keepsPercentiles = false;
  /** By application id. */
  private readonly rows: (ApplicationStats | undefined)[] = [];
  private readonly layouts: Layouts;
  private readonly slices: Slices;

  constructor(private readonly source: SourceContext) {
    this.layouts = source.probe.shared(Layouts);
    this.slices = source.table(Slices);
  }

  /** The applications that have been seen, in the order of their ids. */
  get all(): ApplicationStats[] {
    return this.rows.filter((row) => row !== undefined);
  }

  withId(id: number): ApplicationStats | undefined {
    return this.rows[id];
  }

  /** Adds the row if it is new. */
  rowOf(application: Application): ApplicationStats {
    return (this.rows[application.id] ??= new ApplicationStats(application, this.layouts, this.slices));
  }

  retried({ application }: ResponseFacts): void {
    this.rowOf(application).addRetry();
  }

  ended(record: TransactionRecord): void {
    const row = this.rowOf(record.application);
    row.add(record);
    if (this.keepsPercentiles && record.responded)
      row.responseSeconds.observe(record.responseTime / Time.Second);
  }

  configure(): void {
    for (const row of this.all) {
      row.fit(this.layouts);
      if (!isCurrent(row.application, this.source.probe.applications))
        this.rows[row.application.id] = undefined;
    }
  }
}
