import type { Source } from '../../engine/source';
import type { Counts } from '../../tables/rmon2/series/counts';
import { TrafficSeries } from '../../tables/rmon2/series/traffic-series';
import type { Micros } from '../../util/time';
import { type Emit, type Family, familyGroup } from '../family';

const { counter } = familyGroup<Source>('traffic');

type Budget = 'hosts' | 'conversations' | 'subnets' | 'subnetPairs' | 'protocols' | 'vlans';

/** Reports what one key has sent and received, as one or two series. */
type Report = (
  sent: number,
  received: number,
  labels: readonly string[],
  emit: Emit<number>,
  since?: Micros,
) => void;

interface Subject {
  /** What stands between `rmon_` and the unit. */
  readonly name: string;
  /** What follows the unit in the help text. */
  readonly help: string;
  readonly labels: readonly string[];
  readonly frames?: readonly string[];
  readonly octets?: readonly string[];
  readonly each: (source: Source, visit: (counts: Counts, since?: Micros) => void) => void;
  readonly report?: Report;
}

const reportSent: Report = (sent, _, labels, emit, since) => emit(sent, labels, since);
const reportReceived: Report = (_, received, labels, emit, since) => emit(received, labels, since);
const reportBothDirections: Report = (sent, received, labels, emit, since) => {
  if (labels[0] === labels[1]) return emit(sent + received, labels, since);
  emit(sent, labels, since);
  emit(received, labels.toReversed(), since);
};

function within(budget: Budget): Subject['each'] {
  return (source, visit) => source.table(TrafficSeries)[budget].forEach(visit);
}

function bytesAndFrames({
  name,
  help,
  labels,
  frames,
  octets,
  each,
  report = reportSent,
}: Subject): Family<Source>[] {
  return [
    counter({
      name: `rmon_${name}_bytes_total`,
      help: `Octets on the wire ${help}`,
      mib: octets,
      labels,
      collect: (source, emit) =>
        each(source, (counts, since) =>
          report(counts.sentBytes, counts.receivedBytes, counts.labels, emit, since),
        ),
    }),
    counter({
      name: `rmon_${name}_frames_total`,
      help: `Frames ${help}`,
      mib: frames,
      labels,
      collect: (source, emit) =>
        each(source, (counts, since) =>
          report(counts.sentFrames, counts.receivedFrames, counts.labels, emit, since),
        ),
    }),
  ];
}

const SUBJECTS: readonly Subject[] = [
  {
    name: 'ip',
    help: 'that carried IP. The families by host, conversation and subnet each add up to this.',
    labels: ['network'],
    frames: ['protocolDistStatsPkts'],
    octets: ['protocolDistStatsOctets'],
    each: (source, visit) => {
      const { ipv4, ipv6 } = source.table(TrafficSeries);
      visit(ipv4);
      visit(ipv6);
    },
  },
  {
    name: 'protocol',
    help: 'by the highest protocol that was recognised.',
    labels: ['network', 'transport', 'application'],
    frames: ['protocolDistStatsPkts'],
    octets: ['protocolDistStatsOctets'],
    each: within('protocols'),
  },
  { name: 'vlan', help: 'by VLAN.', labels: ['vlan'], each: within('vlans') },
  {
    name: 'host_sent',
    help: 'from an IP address.',
    labels: ['host'],
    frames: ['nlHostOutPkts'],
    octets: ['nlHostOutOctets'],
    each: within('hosts'),
  },
  {
    name: 'host_received',
    help: 'to an IP address.',
    labels: ['host'],
    frames: ['nlHostInPkts'],
    octets: ['nlHostInOctets'],
    each: within('hosts'),
    report: reportReceived,
  },
  {
    name: 'conversation',
    help: 'from one IP address to another.',
    labels: ['sender', 'receiver'],
    frames: ['nlMatrixSDPkts'],
    octets: ['nlMatrixSDOctets'],
    each: within('conversations'),
    report: reportBothDirections,
  },
  {
    name: 'subnet_sent',
    help: 'from the addresses of a subnet.',
    labels: ['subnet'],
    frames: ['xsSubnetOutPkts'],
    each: within('subnets'),
  },
  {
    name: 'subnet_received',
    help: 'to the addresses of a subnet.',
    labels: ['subnet'],
    frames: ['xsSubnetInPkts'],
    each: within('subnets'),
    report: reportReceived,
  },
  {
    name: 'subnet_pair',
    help: 'from one subnet to another, or within one.',
    labels: ['sender', 'receiver'],
    frames: ['xsSubnetMatrixSDPkts'],
    each: within('subnetPairs'),
    report: reportBothDirections,
  },
];

export const trafficFamilies: readonly Family<Source>[] = SUBJECTS.flatMap(bytesAndFrames);
