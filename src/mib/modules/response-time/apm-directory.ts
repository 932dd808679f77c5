import { isAscending } from '../../../config/sections/response-time/shared';
import { IpProtocol } from '../../../decode/numbers';
import type { Application } from '../../../records/applications';
import { ApmDirectory } from '../../../tables/response-time/apm/directory';
import type { Measurement } from '../../../tables/response-time/apm/measurement';
import { ProtocolDirectory } from '../../../tables/rmon2/protocol-directory';
import {
  APM_MIB,
  type Definition,
  enumeration,
  flag,
  listed,
  type MibContext,
  ObjectIdentifier,
  ordered,
  SnmpAdminString,
  TimeStamp,
  Unsigned32,
  ZERO_DOT_ZERO,
} from '../../declare';
import { AppLocalIndex, indexAfterRestart } from './apm-types';
import { boundariesOf, BOUNDARY_KEYS, type BoundarySettings, toBoundarySettings } from './boundaries';

const directoryOf = ({ engine }: MibContext): ApmDirectory => engine.shared(ApmDirectory);

const apmAppDirTable = APM_MIB.table<Measurement, BoundarySettings & { isOn: boolean }>('apmAppDirTable', '1.1', {
  description: 'Each application that can be measured, once for each way of measuring it.',
  index: ['apmAppDirAppLocalIndex', 'apmAppDirResponsivenessType'],
  indexAfterRestart,
  rows: (context) => ordered(directoryOf(context).measurements, ({ key }) => key),
  editing: {
    settings: ({ settings: { isOn, boundaries } }) => ({ isOn, ...toBoundarySettings(boundaries) }),
    validate: (settings) => (isAscending(boundariesOf(settings)) ? undefined : 'the six boundaries must be in ascending order'),
    update: (measurement, settings, context) => directoryOf(context).change(measurement, { isOn: settings.isOn, boundaries: boundariesOf(settings) }),
    persistent: true,
  },
  deviations: [
    'Boundaries must ascend after each request, so set several together where one would pass another.',
    'An application has one index, that of its IPv4 entry in the protocol directory, for both IP versions and both transports.',
    'Switching an entry off keeps its exception rows, which then raise nothing.',
  ],
})
  .index(1, 'apmAppDirAppLocalIndex', AppLocalIndex, 'The application.')
  .index(
    2,
    'apmAppDirResponsivenessType',
    enumeration({ transactionOriented: 1, throughputOriented: 2, streamingOriented: 3 }),
    'Whether it is measured in milliseconds, kbit/s or parts per million lost.',
  )
  .setting(3, 'apmAppDirConfig', flag({ on: 2, off: 1 }), 'Whether the APM tables have it. The metrics have it either way.', 'isOn');
BOUNDARY_KEYS.forEach((key, at) =>
  apmAppDirTable.setting(
    4 + at,
    `apmAppDirResponsivenessBoundary${at + 1}`,
    Unsigned32,
    `Where bucket ${at + 2} begins. A change clears all reports.`,
    key,
  ),
);

/** The protocol that its rule says it speaks, or else its transport. */
function parentIndexOf(application: Application, { engine }: MibContext): number {
  const { applications } = engine;
  const override = applications.overrides.find((each) => each.application === application);
  const ipProtocol = override?.rule.transport === 'udp' ? IpProtocol.Udp : IpProtocol.Tcp;
  const parent = override?.protocol ?? applications.fallback(ipProtocol);
  return engine.shared(ProtocolDirectory).localIndexOf(parent, 4, ipProtocol);
}

const apmUserDefinedAppTable = APM_MIB.table('apmUserDefinedAppTable', '1.7', {
  description: 'The applications that the configuration defines.',
  index: ['apmAppDirAppLocalIndex'],
  rows: (context) =>
    listed(directoryOf(context).all, ({ localIndex }) => [localIndex]).map(({ application }) =>
      application?.builtIn === false ? application : undefined,
    ),
  deviations: ['Their transactions do not also count under their parent protocol.'],
})
  .column(1, 'apmUserDefinedAppParentIndex', Unsigned32.range(1), 'The protocol that it runs over.', parentIndexOf)
  .column(2, 'apmUserDefinedAppApplication', SnmpAdminString, 'Its name.', ({ name }) => name);

export const apmDirectoryGroup: Definition[] = [
  apmAppDirTable,
  APM_MIB.scalar(
    'apmBucketBoundaryLastChange',
    '1.2',
    TimeStamp,
    'When a boundary last changed.',
    (context) => directoryOf(context).lastBoundaryChange,
  ),
  APM_MIB.scalar(
    'apmAppDirID',
    '1.3',
    ObjectIdentifier,
    "A manager's name for the state of the directory. Any change makes it 0.0.",
    (context) => directoryOf(context).identifier ?? ZERO_DOT_ZERO,
    {
      set: (identifier, context) => (directoryOf(context).identifier = identifier),
      persistent: true,
      deviations: ['A restart brings back the value last set, even if the configuration has changed the directory.'],
    },
  ),
  apmUserDefinedAppTable,
];
