import type { Source } from '../../../engine/source';
import { CAUSE_NAMES, PARTS } from '../../../records/account';
import type { ApplicationStats } from '../../../tables/response-time/statistics/application-stats';
import { ApplicationTable } from '../../../tables/response-time/statistics/application-table';
import { ServiceQuota } from '../../../tables/response-time/statistics/service-quota';
import { TransactionStats } from '../../../tables/response-time/statistics/transaction-stats';
import { grouped } from '../../../util/grouped';
import { toSeconds } from '../../../util/time';
import { type Family, familyGroup } from '../../family';

const { counter } = familyGroup<Source>('diagnosis');

/** By the label that the quota gives them. A port scan names many applications, but makes no request. */
function diagnosed(source: Source): Map<string, ApplicationStats[]> {
  const quota = source.table(ServiceQuota);
  const asked = source.table(ApplicationTable).all.filter(({ hasHadRequest }) => hasHadRequest);
  return grouped(asked, ({ application }) => quota.labelOf(application)!);
}

export const diagnosisFamilies: readonly Family<Source>[] = [
  counter({
    name: 'rmon_transaction_delay_seconds_total',
    help: 'The time of answered transactions, by who was being waited for and why.',
    labels: ['application', 'party', 'reason'],
    collect: (source, emit) => {
      for (const [label, group] of diagnosed(source)) {
        PARTS.forEach(({ party, reason }, part) => {
          const time = group.reduce(
            (total, row) => total + row.stats()[TransactionStats.FirstPart + part],
            0,
          );
          emit(toSeconds(time), [label, party, reason]);
        });
      }
    },
  }),
  counter({
    name: 'rmon_slow_transactions_total',
    help: 'Transactions that succeeded but were slow, by cause.',
    labels: ['application', 'cause'],
    collect: (source, emit) => {
      for (const [label, group] of diagnosed(source)) {
        CAUSE_NAMES.forEach((name, cause) => {
          const count = group.reduce((total, { slow }) => total + slow[cause], 0);
          emit(count, [label, name]);
        });
      }
    },
  }),
];
