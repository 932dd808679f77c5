import { CAUSE_NAMES, PARTS } from '../records/account';
import { NO_FRAME } from '../records/evidence';
import { Outcome, OUTCOME_NAMES } from '../records/outcome';
import { Result } from '../records/transaction';
import { wiresharkFilter } from '../records/wireshark-filter';
import { type Noted, slowestFirst } from '../tables/response-time/statistics/notable';
import { maskTarget } from '../util/url-path';
import { accountSeconds } from './account';
import { isIn, type Listing, pageOfArray, type Watched } from './listing';
import type { TransactionRow } from './model';
import { hostName } from './names';
import { inSeconds, timestampSeconds } from './seconds';

export const LONGEST_TARGET = 200;

export function transactionRow(
  watched: Omit<Watched, 'activity'>,
  { transaction, time }: Omit<Noted, 'delay'>,
): TransactionRow {
  const { session, outcome, responded, status, statusCode, result, account, rtm, slowness } = transaction;
  return {
    timestamp_seconds: timestampSeconds(time),
    application: transaction.application.name,
    client: session.client.toString(),
    client_port: session.clientPort,
    client_name: hostName(watched, session.client),
    proxied_client: session.proxiedClient?.toString() ?? null,
    server: session.server.toString(),
    server_port: session.serverPort,
    server_name: transaction.hostName || hostName(watched, session.server),
    operation: transaction.operation || null,
    target: maskTarget(transaction.target).slice(0, LONGEST_TARGET) || null,
    status: (/^\dxx$/.test(status) ? String(statusCode) : status) || null,
    error_code: transaction.errorCode || null,
    outcome:
      result === Result.Failure && outcome === Outcome.Success ? 'client_error' : OUTCOME_NAMES[outcome],
    response_seconds: responded ? inSeconds(transaction.responseTime) : null,
    network_seconds: rtm ? inSeconds(rtm.network) : null,
    server_seconds: rtm ? inSeconds(rtm.server) : null,
    cause: slowness ? CAUSE_NAMES[slowness.cause] : null,
    reason: slowness ? PARTS[slowness.reason].reason : null,
    account: account ? accountSeconds(account) : null,
    frame_number: transaction.evidence.frame === NO_FRAME ? null : transaction.evidence.frame,
    wireshark_filter: wiresharkFilter(transaction),
  };
}

export const transactions: Listing<TransactionRow> = {
  filters: ['window', 'application', 'server', 'client'],
  sorts: ['latest', 'slowest'],
  read(watched, query) {
    const matches = watched.activity.notable
      .read(query.window)
      .filter(
        ({ transaction: { application, session } }) =>
          application.name === (query.application ?? application.name) &&
          isIn(query.server, () => session.server) &&
          isIn(query.client, () => session.client),
      )
      .sort(query.sort === 'slowest' ? slowestFirst : (a, b) => b.time - a.time);
    return pageOfArray(matches, query, (noted) => transactionRow(watched, noted));
  },
};
