import { Rmon2 } from '../../../tables/rmon2/rmon2';
import { type Definition, enumeration, Integer32, type MibContext, OctetString, SMON2_MIB, TimeTicks } from '../../declare';
import { COUNTED_NOW, now, smonOf } from './shared';

/** Statistics to events, which are D0 to D8, and the directory and user history. */
const ALWAYS_AVAILABLE = [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 17];

function resourceAllocation(context: MibContext): Buffer {
  const { distributions, addressMap, hosts, matrix } = context.engine.shared(Rmon2);
  const { subnets, subnetMatrix, hostTopN } = smonOf(context);
  const byBit = {
    11: distributions,
    12: addressMap.controls,
    13: hosts,
    14: matrix,
    15: hosts,
    16: matrix,
    21: subnets,
    22: subnetMatrix,
    25: hostTopN,
  };
  const running = Object.entries(byBit).flatMap(([bit, { all }]) => (all.length > 0 ? [Number(bit)] : []));
  const octets = Buffer.alloc(4);
  octets.writeUInt32BE([...ALWAYS_AVAILABLE, ...running].reduce((word, bit) => word | (1 << bit), 0));
  return octets;
}

export const statusGroup: Definition[] = [
  SMON2_MIB.scalar(
    'xsSmonResourceAllocation',
    '2.1',
    OctetString.size(4),
    'The groups in use. D0 is the lowest bit of the last octet.',
    resourceAllocation,
    {
      deviations: ['The bits of the RMON groups, the directory and user history say only that they are supported.'],
    },
  ),
  SMON2_MIB.scalar(
    'xsNumberOfProtocols',
    '2.5',
    Integer32,
    'Entries in the protocol directory.',
    ({ engine }) => engine.shared(Rmon2).directory.entries.length,
  ),
  SMON2_MIB.scalar('xsProtocolDistStatsTimeStamp', '2.6', TimeTicks, COUNTED_NOW, now),
  SMON2_MIB.scalar('xsNlHostTimeStamp', '2.7', TimeTicks, COUNTED_NOW, now),
  SMON2_MIB.scalar('xsSubnetStatsTimeStamp', '2.8', TimeTicks, COUNTED_NOW, now),
  SMON2_MIB.scalar(
    'xsSmonStatus',
    '2.10',
    enumeration({ operate: 1, paused: 2 }),
    'Whether SMON2 is counting.',
    (context) => smonOf(context).status,
    {
      set: (status, context) => (smonOf(context).wantedStatus = status),
      default: 'paused',
      deviations: [
        'Setting paused stops the subnet tables and the active applications even while they have rows, until operate is set or another SMON2 control row becomes active. RMON2 and the metrics go on.',
      ],
    },
  ),
];
