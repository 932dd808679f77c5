import { arch } from 'node:os';
import { VERSION } from '../../util/version';
import { bits, dateAndTimeOctets, type Definition, DisplayString, HC_RMON_MIB, type MibContext, OctetString, RMON2_MIB } from '../declare';

export interface ProbeConfigContext extends MibContext {
  readonly definitions: readonly Definition[];
}

/** Each capability, in the order of its bit, with the declaration whose presence makes it true. */
type Capabilities = Readonly<Record<string, string>>;

const PROBE: Capabilities = {
  etherStats: 'etherStatsTable',
  historyControl: 'historyControlTable',
  etherHistory: 'etherHistoryTable',
  alarm: 'alarmTable',
  hosts: 'hostTable',
  hostTopN: 'hostTopNTable',
  matrix: 'matrixSDTable',
  filter: 'filterTable',
  capture: 'captureBufferTable',
  event: 'eventTable',
  tokenRingMLStats: 'tokenRingMLStatsTable',
  tokenRingPStats: 'tokenRingPStatsTable',
  tokenRingMLHistory: 'tokenRingMLHistoryTable',
  tokenRingPHistory: 'tokenRingPHistoryTable',
  ringStation: 'ringStationTable',
  ringStationOrder: 'ringStationOrderTable',
  ringStationConfig: 'ringStationConfigTable',
  sourceRouting: 'sourceRoutingStatsTable',
  protocolDirectory: 'protocolDirTable',
  protocolDistribution: 'protocolDistStatsTable',
  addressMapping: 'addressMapTable',
  nlHost: 'nlHostTable',
  nlMatrix: 'nlMatrixSDTable',
  alHost: 'alHostTable',
  alMatrix: 'alMatrixSDTable',
  usrHistory: 'usrHistoryTable',
  // The configuration group is reset, download and network settings, not just these few scalars.
  probeConfig: 'probeResetControl',
};

const HIGH_CAPACITY: Capabilities = {
  mediaIndependentGroup: 'mediaIndependentTable',
  etherStatsHighCapacityGroup: 'etherStatsHighCapacityTable',
  etherHistoryHighCapacityGroup: 'etherHistoryHighCapacityTable',
  hostHighCapacityGroup: 'hostHighCapacityTable',
  hostTopNHighCapacityGroup: 'hostTopNHighCapacityTable',
  matrixHighCapacityGroup: 'matrixSDHighCapacityTable',
  captureBufferHighCapacityGroup: 'captureBufferHighCapacityTable',
  protocolDistributionHighCapacityGroup: 'protocolDistStatsHighCapacityTable',
  nlHostHighCapacityGroup: 'nlHostHighCapacityTable',
  nlMatrixHighCapacityGroup: 'nlMatrixSDHighCapacityTable',
  nlMatrixTopNHighCapacityGroup: 'nlMatrixTopNHighCapacityTable',
  alHostHighCapacityGroup: 'alHostHighCapacityTable',
  alMatrixHighCapacityGroup: 'alMatrixSDHighCapacityTable',
  alMatrixTopNHighCapacityGroup: 'alMatrixTopNHighCapacityTable',
  usrHistoryHighCapacityGroup: 'usrHistoryHighCapacityTable',
};

function isServed(table: string, { engine, definitions }: ProbeConfigContext): boolean {
  if (table.startsWith('captureBuffer') && !engine.config.rmon.capture_buffers.enabled) return false;
  return definitions.some(({ name }) => name === table);
}

function capabilityBits(module: typeof RMON2_MIB, name: string, arcs: string, capabilities: Capabilities): Definition {
  const labels = Object.keys(capabilities);
  const syntax = bits(Object.fromEntries(labels.map((label, bit) => [label, bit])));
  return module.scalar(
    name,
    arcs,
    syntax,
    'The groups that this probe serves. Capture counts only where the configuration allows it.',
    (context: ProbeConfigContext) => labels.filter((label) => isServed(capabilities[label], context)),
  );
}

export const probeConfigGroup: readonly Definition[] = [
  capabilityBits(RMON2_MIB, 'probeCapabilities', '19.1', PROBE),
  RMON2_MIB.scalar('probeSoftwareRev', '19.2', DisplayString.size(0, 15), 'The version of the program.', () => VERSION),
  RMON2_MIB.scalar('probeHardwareRev', '19.3', DisplayString.size(0, 31), "The machine's architecture.", () => arch()),
  RMON2_MIB.scalar(
    'probeDateTime',
    '19.4',
    OctetString.sizes(0, 8, 11),
    "The probe's clock, in UTC.",
    ({ engine }) => dateAndTimeOctets(engine.clock.wallTime()),
    {
      deviations: [
        "Read-only: the probe never sets its machine's clock. The rest of probeConfig (reset, download, serial, network and trap destinations) is left out.",
      ],
    },
  ),
  capabilityBits(HC_RMON_MIB, 'hcRMONCapabilities', '19.16', HIGH_CAPACITY),
];
