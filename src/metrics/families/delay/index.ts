import type { Source } from '../../../engine/source';
import { type ApplicationDelays, ByApplication } from '../../../tables/delay/by-application';
import { type Declaration, type Family, familyGroup } from '../../family';

const { counter, histogram } = familyGroup<Source>('delay');

function each<Value>(
  name: string,
  help: string,
  label: string,
  read: (row: ApplicationDelays) => Value,
): Declaration<Source, Value> {
  return {
    name,
    help,
    labels: [label],
    collect: (source, emit) => {
      for (const row of source.table(ByApplication).rows) if (row) emit(read(row), [row.name]);
    },
  };
}

export const delayFamilies: readonly Family<Source>[] = [
  histogram(each('rmon_art_response_seconds', 'Response time.', 'application', (row) => row.response)),
  counter(each('rmon_art_retries_total', 'Requests sent again.', 'application', (row) => row.retries)),
  counter(each('rmon_art_timeouts_total', 'Requests timed out.', 'application', (row) => row.timeouts)),
  counter(each('rmon_apm_transactions_total', 'Transactions.', 'application', (row) => row.transactions)),
  counter(each('rmon_apm_failed_transactions_total', 'Failures.', 'application', (row) => row.failed)),
  histogram(each('rmon_rtm_total_delay_seconds', 'Total delay.', 'class', (row) => row.total)),
  histogram(each('rmon_rtm_network_delay_seconds', 'Network delay.', 'class', (row) => row.network)),
  histogram(each('rmon_rtm_server_delay_seconds', 'Server delay.', 'class', (row) => row.server)),
  counter({
    name: 'rmon_rtp_lost_packets_total',
    help: 'RTP packets that never arrived.',
    collect: (source, emit) => emit(source.table(ByApplication).lostPackets),
  }),
];
