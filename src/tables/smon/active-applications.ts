import { EtherType, IpProtocol } from '../../decode/numbers';
import { Layer, type ProtocolEntry } from '../rmon2/protocol-entry';
import { RoutingProtocol } from '../rmon2/protocol-numbers';

export const WELL_KNOWN_PORTS = 1024;

/** The values of drSmonActiveApplicationsType. */
export const enum ApplicationType {
  EtherType = 1,
  IpProtocol,
  UdpPort,
  TcpPort,
}

/** The sub-types that SMON2 defines, each at its number less 1. */
const ETHER_SUBTYPES: readonly (readonly number[])[] = [[EtherType.Ipv4, EtherType.Ipv6], [EtherType.Arp]];
const IP_SUBTYPES: readonly (readonly number[])[] = [
  [IpProtocol.Icmp, IpProtocol.Icmpv6],
  [RoutingProtocol.Ospf],
  [IpProtocol.Udp],
  [IpProtocol.Tcp],
  [RoutingProtocol.Vrrp],
];
const SUBTYPES = 65_536;

/** One source's frames by server port, and by the few lower protocols that SMON2 numbers. */
export class ActiveApplications {
  /** Memory is touched only where a port is in use. */
  private readonly counts = new Float64Array(ApplicationType.TcpPort * SUBTYPES);
  private readonly used: number[] = [];
  private sortedLength = 0;

  static typeOf(key: number): ApplicationType {
    return Math.floor(key / SUBTYPES) + 1;
  }

  static subtypeOf(key: number): number {
    return key % SUBTYPES;
  }

  /** What has been seen, in order of type and sub-type. */
  get keys(): readonly number[] {
    if (this.sortedLength < this.used.length) this.sortedLength = this.used.sort((a, b) => a - b).length;
    return this.used;
  }

  frames(type: ApplicationType, subtype: number): number {
    return this.counts[(type - 1) * SUBTYPES + subtype];
  }

  /** A port above the well-known ones counts only when its protocol is known, which keeps scans out. */
  countPort(protocol: ProtocolEntry, port: number, frames: number): void {
    const isKnown = protocol.layer === Layer.Application;
    if (port === 0 || (port > WELL_KNOWN_PORTS && !isKnown)) return;
    const { layer, number } = isKnown ? protocol.parent! : protocol;
    if (layer !== Layer.Transport) return;
    if (number === IpProtocol.Tcp) this.add(ApplicationType.TcpPort, port, frames);
    else if (number === IpProtocol.Udp) this.add(ApplicationType.UdpPort, port, frames);
  }

  countLayers(highest: ProtocolEntry, frames: number): void {
    for (let protocol = highest; protocol.parent; protocol = protocol.parent) {
      if (protocol.layer === Layer.Application) continue;
      const { number } = protocol;
      const isNetwork = protocol.layer === Layer.Network;
      const subtype =
        (isNetwork ? ETHER_SUBTYPES : IP_SUBTYPES).findIndex((each) => each.includes(number)) + 1;
      if (subtype > 0)
        this.add(isNetwork ? ApplicationType.EtherType : ApplicationType.IpProtocol, subtype, frames);
    }
  }

  private add(type: ApplicationType, subtype: number, frames: number): void {
    const key = (type - 1) * SUBTYPES + subtype;
    if (this.counts[key] === 0) this.used.push(key);
    this.counts[key] += frames;
  }
}
