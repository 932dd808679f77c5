import { CAUSE_NAMES, PARTS } from '../records/account';
import { NO_FRAME } from '../records/packet-locator';
import { Outcome, OUTCOME_NAMES } from '../records/outcome';
import { SHOWN_FIELDS, type ShownName } from '../records/parsed-fields';
import { Result, type TransactionRecord } from '../records/transaction';
import { wiresharkFilter } from '../records/wireshark-filter';
import { type Noted, slowestFirst } from '../tables/response-time/statistics/notable';
import { accountSeconds } from './account';
import { isIn, type Listing, pageOfArray, type SourceView } from './listing';
import type { TransactionRow } from './model';
import { hostName } from './names';
import { inSeconds, timestampSeconds } from './seconds';

function shownFields(transaction: TransactionRecord): Record<ShownName, string | null> {
  const entries = SHOWN_FIELDS.map(({ name, field, format }) => {
    const value = transaction[field];
    return [name, (format ? format(value, transaction) : value) || null];
  });
  return Object.fromEntries(entries) as Record<ShownName, string | null>;
}

export function transactionRow(
  view: Omit<SourceView, 'activity'>,
  { transaction, time }: Omit<Noted, 'delay'>,
): TransactionRow {
  const { session, outcome, responded, locator, result, account, rtm, slowness } = transaction;
  return {
    timestamp_seconds: timestampSeconds(time),
    application: transaction.application.name,
    client: session.client.toString(),
    client_port: session.clientPort,
    client_name: hostName(view, session.client),
    proxied_client: session.proxiedClient?.toString() ?? null,
    server: session.server.toString(),
    server_port: session.serverPort,
    server_name: transaction.hostName || hostName(view, session.server),
    ...shownFields(transaction),
    outcome:
      result === Result.Failure && outcome === Outcome.Success ? 'client_error' : OUTCOME_NAMES[outcome],
    response_seconds: responded ? inSeconds(transaction.responseTime) : null,
    network_seconds: rtm ? inSeconds(rtm.network) : null,
    server_seconds: rtm ? inSeconds(rtm.server) : null,
    cause: slowness ? CAUSE_NAMES[slowness.cause] : null,
    reason: slowness ? PARTS[slowness.reason].reason : null,
    account: account ? accountSeconds(account) : null,
    frame_number: locator.frame === NO_FRAME ? null : locator.frame,
    wireshark_filter: wiresharkFilter(transaction),
  };
}

export const transactions: Listing<TransactionRow> = {
  filters: ['window', 'application', 'server', 'client'],
  sorts: ['latest', 'slowest'],
  read(view, query) {
    const matches = view.activity.notable
      .read(query.window)
      .filter(
        ({ transaction: { application, session } }) =>
          application.name === (query.application ?? application.name) &&
          isIn(query.server, () => session.server) &&
          isIn(query.client, () => session.client),
      )
      .sort(query.sort === 'slowest' ? slowestFirst : (a, b) => b.time - a.time);
    return pageOfArray(matches, query, (noted) => transactionRow(view, noted));
  },
};
