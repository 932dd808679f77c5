import type { Config } from '../config/schema';
import type { Policy } from '../diagnosis/judge';
import type { Result, TransactionFacts } from '../records/transaction';
import { HttpFilters } from '../tables/response-time/apm/http-filters';
import { TrafficClasses } from '../tables/response-time/rtm/traffic-classes';
import { applicationAt } from '../tables/response-time/statistics/known-applications';
import type { ProbeContext } from '../tables/table';
import type { Micros } from '../util/time';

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
