import { findingOf } from './finding-text';
import type { SourceWithIncidents } from './incidents';
import { type Listing, pageOfArray } from './listing';
import type { Finding } from './model';
import { requestsAround, topicsIn } from './topics';

/** What is slow or failing and whose fault it is. Those that touch most transactions come first. */
export const findings: Listing<Finding, SourceWithIncidents> = {
  filters: ['window'],
  sorts: [],
  read(view, query) {
    const { activity, incidents } = view;
    const { window } = query;
    const throughout = topicsIn(activity, window, activity.culprits.read(window)).map((culprits) =>
      findingOf(view, { culprits, requests: requestsAround(activity, window, culprits) }),
    );
    const all = [...throughout, ...(window === 'total' ? incidents.diluted() : [])];
    return pageOfArray(
      all.sort((a, b) => b.transactions - a.transactions),
      query,
      (finding) => finding,
    );
  },
};
