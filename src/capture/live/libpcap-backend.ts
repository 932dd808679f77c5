import { getSystemErrorName } from 'node:util';
import { errno } from 'koffi';
import type { CaptureConfig } from '../../config/sections/capture';
import { LinkType } from '../frame';
import { type Backend, badFilter, cannotCapture, type LiveHandle, permissionDenied } from './backend';
import { BPF_PROGRAM_BYTES, filterFault } from './check-filter';
import { ERROR_BUFFER_BYTES, netmaskOf, pcap, PcapStatus, type Pointer, system } from './libpcap-api';
import { BUFFER_TIMEOUT_MS, LibpcapHandle } from './libpcap-handle';
import { isAnyInterface, type Link } from './link';

const NANOSECOND_PRECISION = 1;

/** From packet(7). */
const enum PacketSocket {
  Level = 263,
  Fanout = 18,
  IgnoreOutgoing = 23,
  /** By flow hash, after reassembly: a fragment has no ports, and would go elsewhere than its flow. */
  FanoutByFlow = 0x8000,
}

/** A kernel group belongs to one interface, so each gets its own number, far from its neighbours'. */
const FANOUT_STRIDE = 40_503;

function setPacketOption(handle: Pointer, option: PacketSocket, value: number): boolean {
  return (
    system.setsockopt(pcap.selectableFd(handle), PacketSocket.Level, option, Int32Array.of(value), 4) === 0
  );
}

function joinFanout(handle: Pointer, name: string, link: Link, group: number): void {
  if (process.platform !== 'linux')
    throw cannotCapture(name, 'a fanout group, or more than one worker, needs Linux');
  const id = (group + link.index * FANOUT_STRIDE) & 0xffff;
  if (!setPacketOption(handle, PacketSocket.Fanout, (PacketSocket.FanoutByFlow << 16) | id)) {
    const reason = getSystemErrorName(-errno());
    throw cannotCapture(name, `the kernel refused fanout group ${group} (${reason}); try another number`);
  }
}

/** The empty filter too, since it is the filter that cuts frames to the snap length in the kernel. */
function applyFilter(handle: Pointer, name: string, filter: string): void {
  const program = Buffer.alloc(BPF_PROGRAM_BYTES);
  const failed =
    pcap.compile(handle, program, filter, 1, netmaskOf(name)) < 0 || pcap.setFilter(handle, program) < 0;
  pcap.freeCode(program);
  if (failed) throw badFilter(filter, pcap.lastError(handle));
}

/** What else may be wrong with a filter depends on the link type, which a down interface does not tell. */
function checkFilterSyntax(filter: string): void {
  const reason = filterFault(filter, LinkType.Ethernet);
  if (reason.includes('syntax error')) throw badFilter(filter, reason);
}

/** Gives libpcap's warning, which is mostly empty, or undefined if the interface is down or gone. */
function activate(handle: Pointer, name: string, config: CaptureConfig): string | undefined {
  pcap.setSnaplen(handle, config.snap_length);
  pcap.setPromisc(handle, Number(config.promiscuous && !isAnyInterface(name)));
  pcap.setBufferSize(handle, config.buffer_size);
  pcap.setTimeout(handle, BUFFER_TIMEOUT_MS);
  // Where this is refused, the header of the dump says that times are in microseconds.
  pcap.setPrecision(handle, NANOSECOND_PRECISION);
  const status = pcap.activate(handle);
  if (status === 0) return '';
  const reason = pcap.lastError(handle) || pcap.statusText(status);
  if (status > 0) return reason;
  if (status === PcapStatus.InterfaceNotUp || status === PcapStatus.NoSuchDevice) return undefined;
  if (status === PcapStatus.PermissionDenied || status === PcapStatus.PromiscuousPermissionDenied) {
    throw permissionDenied(name);
  }
  throw cannotCapture(name, reason);
}

function open(name: string, link: Link, config: CaptureConfig): LiveHandle | undefined {
  const errorBuffer = Buffer.alloc(ERROR_BUFFER_BYTES);
  const failure = (): Error => cannotCapture(name, errorBuffer.toString('utf8', 0, errorBuffer.indexOf(0)));
  const handle = pcap.create(name, errorBuffer);
  if (!handle) throw failure();
  let opened: LiveHandle | undefined;
  try {
    const warning = activate(handle, name, config);
    if (warning === undefined) {
      checkFilterSyntax(config.filter);
      return undefined;
    }
    // This header says which interface a frame is from. Before 1.10, libpcap refuses it and keeps the older one.
    if (isAnyInterface(name)) pcap.setLinkType(handle, LinkType.LinuxSll2);
    if (config.fanout_group !== undefined) joinFanout(handle, name, link, config.fanout_group);
    // Loopback shows each frame twice. libpcap skips the first, but only after it has taken buffer space.
    if (link.loopback && process.platform === 'linux')
      setPacketOption(handle, PacketSocket.IgnoreOutgoing, 1);
    applyFilter(handle, name, config.filter);
    if (pcap.setNonblock(handle, 1, errorBuffer) < 0) throw failure();
    // Every member of a group would report the same drops of the network card.
    opened = new LibpcapHandle(handle, name, config.fanout_group === undefined, warning);
    return opened;
  } finally {
    if (!opened) pcap.close(handle);
  }
}

export const libpcapBackend: Backend = {
  name: 'libpcap',
  countsDrops: true,
  open: (name, link, config) => new Promise((resolve) => resolve(open(name, link, config))),
};
