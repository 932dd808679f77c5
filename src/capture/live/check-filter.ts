import { LinkType } from '../frame';
import { badFilter } from './backend';
import { pcap } from './libpcap-api';
import { isAnyInterface } from './link';

export const BPF_PROGRAM_BYTES = 16;
const COOKED = [LinkType.LinuxSll, LinkType.LinuxSll2];

/** Why libpcap refuses the filter on this kind of link, or else the empty text. */
export function filterFault(filter: string, linkType: LinkType): string {
  const handle = pcap.openDead(linkType, 65_535);
  const program = Buffer.alloc(BPF_PROGRAM_BYTES);
  const reason = pcap.compile(handle, program, filter, 1, 0) < 0 ? pcap.lastError(handle) : '';
  pcap.freeCode(program);
  pcap.close(handle);
  return reason;
}

/** Needs no privileges. Only opening an interface tells its kind of link, so a filter that suits any kind passes. */
export function checkFilter(filter: string, interfaces: readonly string[]): void {
  const kinds = interfaces.some(isAnyInterface) ? COOKED : [LinkType.Ethernet, ...COOKED, LinkType.Radiotap];
  if (kinds.every((kind) => filterFault(filter, kind)))
    throw badFilter(filter, filterFault(filter, kinds[0]));
}
