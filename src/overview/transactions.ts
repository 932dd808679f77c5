import { CAUSE_NAMES, PARTS } from '../records/account';
import { Outcome, OUTCOME_NAMES } from '../records/outcome';
import { Result } from '../records/transaction';
import type { Noted } from '../tables/response-time/statistics/notable';
import { accountSeconds } from './account';
import { isIn, type Listing, pageOfArray } from './listing';
import type { TransactionRow } from './model';
import { inSeconds, timestampSeconds } from './seconds';

const LONGEST_TARGET = 200;

/** A URL's password and query often hold secrets. */
function withoutSecrets(target: string): string {
  const bare = target.replace(/[?#;].*/s, '').replace(/^(\w+:\/\/)?[^/]*@/, '$1');
  return bare.slice(0, LONGEST_TARGET);
}

function rowOf({ transaction, time }: Noted): TransactionRow {
  const { session, outcome, responded, status, statusCode, result, account, rtm, slowness } = transaction;
  return {
    timestamp_seconds: timestampSeconds(time),
    application: transaction.application.name,
    client: session.client.toString(),
    server: session.server.toString(),
    server_port: session.serverPort,
    server_name: transaction.hostName || null,
    operation: transaction.operation || null,
    target: withoutSecrets(transaction.target) || null,
    status: (/^\dxx$/.test(status) ? String(statusCode) : status) || null,
    outcome:
      result === Result.Failure && outcome === Outcome.Success ? 'client_error' : OUTCOME_NAMES[outcome],
    response_seconds: responded ? inSeconds(transaction.responseTime) : null,
    network_seconds: rtm ? inSeconds(rtm.network) : null,
    server_seconds: rtm ? inSeconds(rtm.server) : null,
    cause: slowness ? CAUSE_NAMES[slowness.cause] : null,
    reason: slowness ? PARTS[slowness.reason].reason : null,
    account: account ? accountSeconds(account) : null,
  };
}

export const transactions: Listing<TransactionRow> = {
  filters: ['window', 'application', 'server', 'client'],
  sorts: [],
  read({ activity }, query) {
    const matches = activity.notable
      .read(query.window)
      .filter(
        ({ transaction: { application, session } }) =>
          application.name === (query.application ?? application.name) &&
          isIn(query.server, () => session.server) &&
          isIn(query.client, () => session.client),
      )
      .sort((a, b) => b.time - a.time);
    return pageOfArray(matches, query, rowOf);
  },
};
