import { LONGEST_SHOWN_TARGET } from '../records/parsed-fields';
import { TransactionStats } from '../tables/response-time/statistics/transaction-stats';
import { meanAccount } from './account';
import { isIn, type Listing, pageOfArray } from './listing';
import type { OperationRow } from './model';
import { hostName } from './names';
import { inSeconds } from './seconds';

/** Which requests are slow. Those whose delays add up to most come first. */
export const operations: Listing<OperationRow> = {
  filters: ['window', 'application', 'server'],
  sorts: [],
  read(view, query) {
    const matches = view.activity.operations
      .read(query.window)
      .filter(
        ({ application, server }) =>
          application === (query.application ?? application) && isIn(query.server, () => server),
      );
    return pageOfArray(matches, query, (row) => {
      const stats = row.stats(query.window);
      return {
        application: row.application,
        server: row.server.toString(),
        server_name: hostName(view, row.server),
        operation: row.operation || null,
        target: row.target.slice(0, LONGEST_SHOWN_TARGET) || null,
        slow: stats[TransactionStats.Slow],
        response_max_seconds: inSeconds(stats[TransactionStats.ResponseMax]),
        account: meanAccount(stats),
      };
    });
  },
};
