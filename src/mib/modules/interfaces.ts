import { Direction } from '../../capture/frame';
import type { Source } from '../../engine/source';
import { LinkCounter } from '../../records/link-counts';
import { LinkMode } from '../../tables/rmon/link-mode';
import { LinkState } from '../../tables/rmon/link-state';
import {
  Counter32,
  Counter64,
  type Definition,
  DisplayString,
  enumeration,
  flag,
  Gauge32,
  IF_MIB,
  Integer32,
  numbered,
  PhysAddress,
  TimeStamp,
  TimeTicks,
  TruthValue,
} from '../declare';

const ETHERNET_MTU = 1500;

const InterfaceIndex = Integer32.range(1).named('InterfaceIndex', IF_MIB.name, 'The number of a capture source.', 'd');
const UpOrDown = flag({ up: 1, down: 2 });

const total =
  (counter: LinkCounter, direction: Direction) =>
  ({ link }: Source): bigint =>
    link.total(counter, direction);
const octets = (direction: Direction): ((source: Source) => bigint) => total(LinkCounter.Octets, direction);
const multicast = (direction: Direction): ((source: Source) => bigint) => total(LinkCounter.Multicast, direction);
const broadcast = (direction: Direction): ((source: Source) => bigint) => total(LinkCounter.Broadcast, direction);
const unicast =
  (direction: Direction) =>
  (source: Source): bigint =>
    source.link.total(LinkCounter.Frames, direction) - multicast(direction)(source) - broadcast(direction)(source);
const speed = (source: Source): number => source.table(LinkMode).speed ?? 0;

const ifTable = IF_MIB.table('ifTable', '2.2', {
  description: 'The capture sources, with the traffic that the probe saw on them.',
  index: ['ifIndex'],
  rows: ({ engine }) => numbered(engine.sources),
  metrics: ['rmon_link_frames_total', 'rmon_link_bytes_total', 'rmon_capture_dropped_frames_total'],
  deviations: [
    'Read-only. Every source is given as Ethernet, which RMON managers require. A file is up for as long as it is served.',
    'The deprecated columns are left out.',
  ],
})
  .index(1, 'ifIndex', InterfaceIndex, 'The number of the source, in the order given at the start.', 'read-only')
  .column(2, 'ifDescr', DisplayString, "The interface, or the file's base name.", (source) => source.name)
  .column(3, 'ifType', enumeration({ ethernetCsmacd: 6 }), 'Always Ethernet.', () => 'ethernetCsmacd' as const)
  .column(4, 'ifMtu', Integer32, 'The MTU; 1500 where it is unknown.', ({ status }) => status.mtu ?? ETHERNET_MTU)
  .column(5, 'ifSpeed', Gauge32, 'Bits per second; 0 where it is unknown.', speed)
  .column(6, 'ifPhysAddress', PhysAddress, "The interface's MAC address, if any.", ({ status }) => status.macAddress ?? Buffer.alloc(0))
  .column(7, 'ifAdminStatus', UpOrDown, 'Always up.', () => true)
  .column(8, 'ifOperStatus', UpOrDown, 'Down while an interface cannot be captured on.', (source) => source.table(LinkState).isUp)
  .column(
    9,
    'ifLastChange',
    TimeTicks,
    'When ifOperStatus last changed, to the second; 0 if it never has.',
    (source) => source.table(LinkState).changedAt,
  )
  .column(10, 'ifInOctets', Counter32, 'Octets in.', octets(Direction.In))
  .column(11, 'ifInUcastPkts', Counter32, 'Unicast frames in.', unicast(Direction.In))
  .column(13, 'ifInDiscards', Counter32, 'Frames that the capture lost, in either direction.', ({ status }) => status.droppedFrames ?? 0)
  .column(14, 'ifInErrors', Counter32, 'Always 0: capture cannot see them.', () => 0)
  .column(15, 'ifInUnknownProtos', Counter32, 'Always 0: every protocol is counted.', () => 0)
  .column(16, 'ifOutOctets', Counter32, 'Octets out.', octets(Direction.Out))
  .column(17, 'ifOutUcastPkts', Counter32, 'Unicast frames out.', unicast(Direction.Out))
  .column(19, 'ifOutDiscards', Counter32, 'Always 0: capture cannot see them.', () => 0)
  .column(20, 'ifOutErrors', Counter32, 'Always 0: capture cannot see them.', () => 0);

const ifXTable = ifTable
  .twin(IF_MIB, 'ifXTable', '31.1.1', {
    description: 'Names and 64-bit counters of the sources.',
    augments: true,
    metrics: ['rmon_link_frames_total', 'rmon_link_bytes_total'],
    deviations: ['Read-only.'],
  })
  .column(1, 'ifName', DisplayString, 'The same as the source label of the metrics.', (source) => source.name)
  .column(2, 'ifInMulticastPkts', Counter32, 'Multicast frames in.', multicast(Direction.In))
  .column(3, 'ifInBroadcastPkts', Counter32, 'Broadcast frames in.', broadcast(Direction.In))
  .column(4, 'ifOutMulticastPkts', Counter32, 'Multicast frames out.', multicast(Direction.Out))
  .column(5, 'ifOutBroadcastPkts', Counter32, 'Broadcast frames out.', broadcast(Direction.Out))
  .column(6, 'ifHCInOctets', Counter64, 'Octets in.', octets(Direction.In))
  .column(7, 'ifHCInUcastPkts', Counter64, 'Unicast frames in.', unicast(Direction.In))
  .column(8, 'ifHCInMulticastPkts', Counter64, 'Multicast frames in.', multicast(Direction.In))
  .column(9, 'ifHCInBroadcastPkts', Counter64, 'Broadcast frames in.', broadcast(Direction.In))
  .column(10, 'ifHCOutOctets', Counter64, 'Octets out.', octets(Direction.Out))
  .column(11, 'ifHCOutUcastPkts', Counter64, 'Unicast frames out.', unicast(Direction.Out))
  .column(12, 'ifHCOutMulticastPkts', Counter64, 'Multicast frames out.', multicast(Direction.Out))
  .column(13, 'ifHCOutBroadcastPkts', Counter64, 'Broadcast frames out.', broadcast(Direction.Out))
  .column(14, 'ifLinkUpDownTrapEnable', flag({ enabled: 1, disabled: 2 }), 'Always disabled.', () => false)
  .column(15, 'ifHighSpeed', Gauge32, 'Megabits per second; 0 where it is unknown.', (source) => Math.round(speed(source) / 1e6))
  .column(16, 'ifPromiscuousMode', TruthValue, 'Whether the capture is promiscuous.', ({ status }) => status.promiscuous)
  .column(17, 'ifConnectorPresent', TruthValue, 'True for an interface, false for a file or the demo.', ({ kind }) => kind === 'interface')
  .column(18, 'ifAlias', DisplayString.size(0, 64), 'Always empty.', () => '')
  .column(19, 'ifCounterDiscontinuityTime', TimeStamp, 'Always 0: the counters run from the start.', () => 0);

export const interfacesGroup: readonly Definition[] = [
  IF_MIB.scalar('ifNumber', '2.1', Integer32, 'How many sources there are.', ({ engine }) => engine.sources.length),
  ifTable,
  ifXTable,
];
