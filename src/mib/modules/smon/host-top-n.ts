import { AddressOctets, type Definition, Gauge32, numbered, SMON2_MIB } from '../../declare';
import { RowNumber } from '../rmon/shared';
import { rankingsOf, rateBases, withReportColumns } from '../rmon2/rankings';
import { LocalIndex } from '../rmon2/types';
import { resuming, smonOf } from './shared';

const RateBase = rateBases({
  xsHostTopNInPkts: { by: 'frames', direction: 'received' },
  xsHostTopNOutPkts: { by: 'frames', direction: 'sent' },
  xsHostTopNInOctets: { by: 'octets', direction: 'received' },
  xsHostTopNOutOctets: { by: 'octets', direction: 'sent' },
});

const xsHostTopNControlTable = SMON2_MIB.controlTable('xsHostTopNControlTable', '2.2.1', {
  description: 'Each row ranks the hosts of an nlHostTable once. Hosts that gained nothing are left out.',
  index: ['xsHostTopNControlIndex'],
  ...resuming(
    rankingsOf((context) => smonOf(context).hostTopN),
    { repeats: false },
  ),
  deviations: ['A default or configured row repeats, and shows its last report while it collects the next.'],
})
  .index(1, 'xsHostTopNControlIndex', RowNumber, 'The number of the report.')
  .setting(2, 'xsHostTopNControlHostIndex', RowNumber, 'The host collection to rank.', 'collection')
  .setting(3, 'xsHostTopNControlRateBase', RateBase, 'The counter to rank by.', 'base');

const xsHostTopNTable = SMON2_MIB.table('xsHostTopNTable', '2.2.2', {
  description: 'The finished reports.',
  index: ['xsHostTopNControlIndex', 'xsHostTopNIndex'],
  rows: (context) =>
    xsHostTopNControlTable
      .rows(context)
      .each(({ entries, settings }) => numbered(entries).map((entry) => ({ ...entry, rate: entry.forward[settings.base.by] }))),
})
  .index(1, 'xsHostTopNIndex', RowNumber, 'The rank, from 1.')
  .column(2, 'xsHostTopNProtocolDirLocalIndex', LocalIndex, 'IPv4 or IPv6.', ({ network }) => network)
  .column(3, 'xsHostTopNNlAddress', AddressOctets, 'The IP address.', ({ sender }) => sender)
  .column(4, 'xsHostTopNRate', Gauge32, 'How much the counter grew, up to 4294967295.', ({ rate }) => rate);

export const xsHostTopNGroup: Definition[] = [withReportColumns(xsHostTopNControlTable, 5, 0), xsHostTopNTable];
