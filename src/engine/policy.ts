import type { Micros } from '../common/time';
import type { Config } from '../config/schema';
import type { Policy } from '../diagnosis/judge';
import type { Result, TransactionFacts } from '../records/transaction';
import { HttpFilters } from '../tables/apm/http-filters';
import { applicationAt } from '../tables/delay/known-applications';
import { TrafficClasses } from '../tables/rtm/traffic-classes';
import type { ProbeContext } from '../tables/table';

/** What APM's settings and RTM's classes say about judging a transaction. */
export class TablePolicy implements Policy {
  private readonly filters: HttpFilters;
  private readonly classes: TrafficClasses;

  constructor(private readonly probe: ProbeContext) {
    this.filters = probe.shared(HttpFilters);
    this.classes = probe.shared(TrafficClasses);
    this.configure(probe.config);
  }

  resultOf(transaction: TransactionFacts): Result {
    return this.filters.resultOf(transaction);
  }

  slowAfter(transaction: TransactionFacts): Micros {
    return this.classes.ownThreshold(transaction) ?? this.probe.config.overview.slow_after;
  }

  configure({ diagnosis }: Config): void {
    diagnosis.requested_waits.forEach(({ application }, position) => {
      if (application === undefined) return;
      applicationAt(
        ['diagnosis', 'requested_waits', position, 'application'],
        application,
        this.probe.applications,
      );
    });
  }
}
