import { NO_LIMIT } from '../../../tables/rmon2/collection';
import { AddressOctets, Counter32, type Definition, LastCreateTime, OctetString, SMON2_MIB, TimeFilter, ZeroBasedCounter32 } from '../../declare';
import { RowNumber } from '../rmon/shared';
import { collectionsOf, type CollectionTable, createdAt, deletesOf, entriesOf, framesIn, framesOut, insertsOf } from '../rmon2/entries';
import { CREATED, FILTERABLE_SOURCE, FilterableSource, MAX_ENTRIES, MaxEntries, TIME_MARK } from '../rmon2/types';
import { resuming, smonOf } from './shared';

/** The two control tables differ only in the arc of their third column. */
function controlTable(prefix: string, arcs: string, which: 'subnets' | 'subnetMatrix', arc: number, description: string): CollectionTable {
  return SMON2_MIB.controlTable(`${prefix}Table`, arcs, {
    description,
    index: [`${prefix}Index`],
    ...resuming(collectionsOf((context) => smonOf(context)[which])),
  })
    .index(1, `${prefix}Index`, RowNumber, 'The number of the collection.')
    .setting(2, `${prefix}DataSource`, FilterableSource, FILTERABLE_SOURCE, 'source')
    .column(arc, `${prefix}Inserts`, Counter32, 'Entries added.', ({ application }) => insertsOf(application))
    .column(arc + 1, `${prefix}Deletes`, Counter32, 'Entries removed.', ({ application }) => deletesOf(application))
    .setting(arc + 2, `${prefix}MaxDesiredEntries`, MaxEntries, MAX_ENTRIES, 'maxEntries', { initial: NO_LIMIT })
    .owner(arc + 3, `${prefix}Owner`)
    .status(arc + 4, `${prefix}Status`);
}

const subnetControl = controlTable('xsSubnetControl', '2.4.1', 'subnets', 3, 'Each row collects the subnets of one source.');
const matrixControl = controlTable(
  'xsSubnetMatrixControl',
  '2.4.3',
  'subnetMatrix',
  4,
  'Each row collects the traffic between the subnets of one source.',
);

const xsSubnetTable = SMON2_MIB.table('xsSubnetTable', '2.4.2', {
  description: 'Frames by subnet and protocol. A frame counts for IP, its transport and its application.',
  index: ['xsSubnetControlIndex', 'xsSubnetTimeMark', 'protocolDirLocalIndex', 'xsSubnetAddress', 'xsSubnetMask', 'protocolDirLocalIndex'],
  rows: entriesOf(subnetControl, 'application'),
  metrics: ['rmon_subnet_sent_frames_total', 'rmon_subnet_received_frames_total'],
  deviations: [
    'An address counts for its longest matching prefix only: of the filter in a filtered row, or else a named subnet, or else one of the configured length.',
    'A subnet of the filter has entries once it has had traffic.',
  ],
})
  .index(1, 'xsSubnetTimeMark', TimeFilter, TIME_MARK)
  .index(2, 'xsSubnetAddress', AddressOctets, "The subnet's address.")
  .index(3, 'xsSubnetMask', OctetString, "The subnet's mask.")
  .column(4, 'xsSubnetInPkts', ZeroBasedCounter32, 'Frames received.', framesIn)
  .column(5, 'xsSubnetOutPkts', ZeroBasedCounter32, 'Frames sent.', framesOut)
  .column(6, 'xsSubnetCreateTime', LastCreateTime, CREATED, createdAt);

function matrixTable(prefix: string, arcs: string, first: 'sender' | 'receiver', controlIndex: string, deviations?: string[]): Definition {
  const sender = [`${prefix}SourceAddress`, `${prefix}SourceMask`];
  const receiver = [`${prefix}DestAddress`, `${prefix}DestMask`];
  const ends = first === 'sender' ? [...sender, ...receiver] : [...receiver, ...sender];
  return SMON2_MIB.table(`${prefix}Table`, arcs, {
    description: `Frames between subnets for each protocol, by ${first}.`,
    index: [controlIndex, `${prefix}TimeMark`, 'protocolDirLocalIndex', ...ends, 'protocolDirLocalIndex'],
    rows: entriesOf(matrixControl, 'application', first),
    metrics: ['rmon_subnet_pair_frames_total'],
    deviations,
  })
    .index(1, `${prefix}TimeMark`, TimeFilter, TIME_MARK)
    .index(2, sender[0], AddressOctets, "The sending subnet's address.")
    .index(3, sender[1], OctetString, "The sending subnet's mask.")
    .index(4, receiver[0], AddressOctets, "The receiving subnet's address.")
    .index(5, receiver[1], OctetString, "The receiving subnet's mask.")
    .column(6, `${prefix}Pkts`, ZeroBasedCounter32, 'Frames from the one to the other.', framesOut)
    .column(7, `${prefix}CreateTime`, LastCreateTime, CREATED, createdAt);
}

export const subnetGroup: Definition[] = [
  subnetControl,
  xsSubnetTable,
  matrixControl,
  matrixTable('xsSubnetMatrixSD', '2.4.4', 'sender', 'xsSubnetMatrixControlIndex'),
  matrixTable('xsSubnetMatrixDS', '2.4.5', 'receiver', 'hlMatrixControlIndex', [
    'The first index is named hlMatrixControlIndex, but holds the xsSubnetMatrixControlIndex.',
  ]),
];
