import type { TransactionFacts } from '../../../records/transaction';
import type { Histogram } from '../../../store/histogram';
import type { Micros } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { Layouts, responsivenessLayout } from '../statistics/layouts';
import { ApmDirectory } from './directory';
import type { HttpFilter } from './http-filter';
import { HttpFilters } from './http-filters';
import { Responsiveness } from './responsiveness';

export interface FilterCounts {
  readonly name: string;
  /** Calendar time. */
  readonly startTime: Micros;
  transactions: number;
  failed: number;
  responsiveness: Histogram;
}

/** One source's cumulative figures for each HTTP filter. */
export class FilterStats implements Table {
  private readonly counts = new WeakMap<HttpFilter, FilterCounts>();

  constructor(private readonly source: SourceContext) {}

  get all(): FilterCounts[] {
    return this.source.probe.shared(HttpFilters).all.map((filter) => this.countsOf(filter));
  }

  add(filter: HttpFilter, { span, traceId }: TransactionFacts, hasFailed: boolean): void {
    const counts = this.countsOf(filter);
    counts.transactions++;
    if (hasFailed) {
      counts.failed++;
      return;
    }
    counts.responsiveness.observe(span);
    if (traceId !== '') counts.responsiveness.noteExemplar(span, traceId, this.source.clock.wallTime());
  }

  configure(): void {
    for (const filter of this.source.probe.shared(HttpFilters).all) {
      const counts = this.countsOf(filter);
      counts.responsiveness = this.fitted(filter, counts.responsiveness);
    }
  }

  private countsOf(filter: HttpFilter): FilterCounts {
    let counts = this.counts.get(filter);
    if (!counts) {
      const startTime = this.source.clock.wallTime();
      counts = {
        name: filter.name,
        startTime,
        transactions: 0,
        failed: 0,
        responsiveness: this.fitted(filter),
      };
      this.counts.set(filter, counts);
    }
    return counts;
  }

  /** Its buckets are just the filter's own six boundaries, to keep its series few. */
  private fitted(filter: HttpFilter, histogram?: Histogram): Histogram {
    const { probe } = this.source;
    const { configured } = probe.shared(ApmDirectory).ofFilter(filter).measurements[
      Responsiveness.Transaction
    ];
    const layout = responsivenessLayout(Responsiveness.Transaction, configured.boundaries, probe.config);
    return probe.shared(Layouts).fit(histogram, layout);
  }
}
