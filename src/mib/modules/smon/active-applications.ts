import { ActiveApplications, ApplicationType, WELL_KNOWN_PORTS } from '../../../tables/smon/active-applications';
import { Counter32, type Definition, enumeration, Integer32, type MibContext, numbered, OctetString, ordered, SMON2_MIB } from '../../declare';
import { MODULE, ModuleId, moduleRows, smonOf } from './shared';

/** Of all sources and both transports, at the port less 1. */
function framesByPort(context: MibContext): number[] {
  const { modules } = smonOf(context);
  return Array.from({ length: WELL_KNOWN_PORTS }, (_, position) =>
    modules.reduce(
      (total, { applications }) =>
        total + applications.frames(ApplicationType.TcpPort, position + 1) + applications.frames(ApplicationType.UdpPort, position + 1),
      0,
    ),
  );
}

function bitMask(context: MibContext): Buffer {
  const mask = Buffer.alloc(WELL_KNOWN_PORTS / 8);
  for (const [bit, frames] of framesByPort(context).entries()) if (frames > 0) mask[bit >> 3] |= 0x80 >> (bit & 7);
  return mask;
}

const xsActiveApplicationsTable = SMON2_MIB.table('xsActiveApplicationsTable', '2.9.2', {
  description: 'Frames by server port, up to 1024, over TCP and UDP and all sources. A port stays active once seen.',
  index: ['xsActiveApplicationsIndex'],
  rows: (context) => numbered(framesByPort(context)).filter((frames) => frames > 0),
})
  .index(1, 'xsActiveApplicationsIndex', Integer32, 'The port.')
  .column(2, 'xsActiveApplicationsPkts', Counter32, 'Frames in both directions.', (frames) => frames);

const keyOf = (key: number): [ApplicationType, number] => [ActiveApplications.typeOf(key), ActiveApplications.subtypeOf(key)];

const drSmonActiveApplicationsTable = SMON2_MIB.table('drSmonActiveApplicationsTable', '4.4.1', {
  description: "One source's frames by protocol and server port. A port above 1024 needs a recognised application.",
  index: ['drSmonActiveApplicationsModuleID', 'drSmonActiveApplicationsType', 'drSmonActiveApplicationsSubType'],
  rows: (context) =>
    moduleRows(context).each(({ applications }) => ordered(applications.keys, keyOf).map((key) => applications.frames(...keyOf(key)))),
  deviations: ['IP and ICMP include IPv6 and ICMPv6.'],
})
  .index(1, 'drSmonActiveApplicationsModuleID', ModuleId, MODULE)
  .index(2, 'drSmonActiveApplicationsType', enumeration({ ethertype: 1, ipProtocol: 2, udpProtocol: 3, tcpProtocol: 4 }), 'The layer.')
  .index(3, 'drSmonActiveApplicationsSubType', Integer32, "The port, or the MIB's own number for a lower protocol.")
  .column(4, 'drSmonActiveApplicationsPkts', Counter32, 'Frames in both directions.', (frames) => frames);

export const activeApplicationsGroup: Definition[] = [
  SMON2_MIB.scalar(
    'xsActiveApplicationsBitMask',
    '2.9.1',
    OctetString.size(128),
    'The active ports. Port 1 is the highest bit of the first octet.',
    bitMask,
  ),
  xsActiveApplicationsTable,
  drSmonActiveApplicationsTable,
];
