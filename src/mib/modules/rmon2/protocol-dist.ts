import type { SourceSettings } from '../../../tables/rmon2/address-map';
import type { ProtocolDistribution } from '../../../tables/rmon2/protocol-distribution';
import { Rmon2 } from '../../../tables/rmon2/rmon2';
import { Counter32, DataSource, type Definition, LastCreateTime, listed, RMON2_MIB, ZeroBasedCounter32 } from '../../declare';
import { ACTIVATED, NEVER_SHED, RowNumber, rowsOf, SOURCE, sourceSettings, zero } from '../rmon/shared';
import { withWideCounters } from './wide-counters';

const protocolDistControlTable = RMON2_MIB.controlTable<ProtocolDistribution, SourceSettings>('protocolDistControlTable', '12.1', {
  description: 'Each row counts one source by protocol.',
  index: ['protocolDistControlIndex'],
  ...rowsOf<SourceSettings, ProtocolDistribution>(({ engine }) => engine.shared(Rmon2).distributions, sourceSettings),
})
  .index(1, 'protocolDistControlIndex', RowNumber, 'The number of the distribution.')
  .setting(2, 'protocolDistControlDataSource', DataSource, SOURCE, 'source')
  .column(3, 'protocolDistControlDroppedFrames', Counter32, NEVER_SHED, zero)
  .column(4, 'protocolDistControlCreateTime', LastCreateTime, ACTIVATED, ({ createdAt }) => createdAt)
  .owner(5, 'protocolDistControlOwner')
  .status(6, 'protocolDistControlStatus');

const protocolDistStatsTable = RMON2_MIB.table('protocolDistStatsTable', '12.2', {
  description: 'Traffic by protocol. A frame counts at each of its layers.',
  index: ['protocolDistControlIndex', 'protocolDirLocalIndex'],
  rows: (context) =>
    protocolDistControlTable.rows(context).each(({ byProtocol }) => listed(byProtocol.values(), ({ protocol }) => [protocol.localIndex])),
  metrics: ['rmon_protocol_frames_total', 'rmon_protocol_bytes_total', 'rmon_ip_frames_total', 'rmon_ip_bytes_total'],
  deviations: ['Frames that pass before an application is recognised may count under its port or its transport.'],
})
  .column(1, 'protocolDistStatsPkts', ZeroBasedCounter32, 'Frames of the protocol.', ({ frames }) => frames)
  .column(2, 'protocolDistStatsOctets', ZeroBasedCounter32, 'Octets of those frames.', ({ octets }) => octets);

export const protocolDistGroup: Definition[] = [
  protocolDistControlTable,
  protocolDistStatsTable,
  withWideCounters(protocolDistStatsTable, '12.3', ['']),
];
