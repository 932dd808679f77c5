import { grouped } from '../../../common/grouped';
import { toSeconds } from '../../../common/time';
import type { Source } from '../../../engine/source';
import { CAUSE_NAMES, PARTS } from '../../../records/account';
import { ApplicationDelays } from '../../../tables/delay/application-delays';
import type { ApplicationStats } from '../../../tables/delay/application-stats';
import { ServiceQuota } from '../../../tables/delay/service-quota';
import { type Family, familyGroup } from '../../family';

const { counter } = familyGroup<Source>('diagnosis');

/** A port scan names many applications, but makes no request. */
function diagnosed(source: Source): ApplicationStats[] {
  return source.table(ApplicationDelays).all.filter(({ hasHadRequest }) => hasHadRequest);
}

export const diagnosisFamilies: readonly Family<Source>[] = [
  counter({
    name: 'rmon_transaction_delay_seconds_total',
    help: 'The time of answered transactions, by who was being waited for and why.',
    labels: ['application', 'party', 'reason'],
    collect: (source, emit) => {
      const quota = source.table(ServiceQuota);
      for (const [label, group] of grouped(diagnosed(source), ({ application }) =>
        quota.labelOf(application),
      )) {
        PARTS.forEach(({ party, reason }, part) => {
          const time = group.reduce((total, { account }) => total + account[part], 0);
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
      for (const { application, slow } of diagnosed(source))
        CAUSE_NAMES.forEach((name, cause) => emit(slow[cause], [application.name, name]));
    },
  }),
];
