import { EtherType, IpProtocol } from '../../decode/numbers';
import type { Application } from '../../records/applications';

export type Support = 'notSupported' | 'supportedOff' | 'supportedOn';

/** What a manager can change about a protocol. */
export interface ProtocolSettings {
  readonly description: string;
  readonly addressMap: Support;
  readonly hosts: Support;
  readonly matrix: Support;
}

/** How many layers an identifier has. */
export const enum Layer {
  Link = 1,
  Network = 2,
  Transport = 3,
  Application = 4,
}

/** Local indexes are worked out from the identifier, so that no restart or new protocol moves one. */
export const enum LocalIndex {
  Ether2 = 1,
  /** Plus the EtherType. IPv4 and IPv6 go by their version instead. */
  EtherTypes = 100_000,
  /** Times the IP version, plus the IP protocol number. */
  IpProtocols = 1_000,
  /** Times the IP version, plus TcpPorts or UdpPorts, plus the port. */
  Ports = 1_000_000,
  TcpPorts = 100_000,
  UdpPorts = 200_000,
  /** Plus four times the hash of a name, plus 2 for IPv6, plus 1 for UDP. */
  Names = 100_000_000,
  /** Counts up, for entries whose own index has been used already. */
  Spare = 1_000_000_000,
}

const NAME_HASHES = 1 << 24;

/** A number for an application that has no port of its own (FNV-1a). It is above every port. */
export function numberOfName(name: string): number {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  return NAME_HASHES + ((hash >>> 0) % NAME_HASHES);
}

/** The local index that a child of `parent` has when nothing is in its way. */
export function usualLocalIndex(parent: ProtocolEntry | undefined, number: number): number {
  if (!parent) return LocalIndex.Ether2;
  const { layer, ipVersion } = parent;
  if (layer === Layer.Link) return ipVersionOf(number) || LocalIndex.EtherTypes + number;
  if (layer === Layer.Network) return ipVersion * LocalIndex.IpProtocols + number;
  const isUdp = parent.number === IpProtocol.Udp;
  if (number >= NAME_HASHES)
    return LocalIndex.Names + 4 * (number - NAME_HASHES) + (ipVersion === 6 ? 2 : 0) + Number(isUdp);
  return ipVersion * LocalIndex.Ports + (isUdp ? LocalIndex.UdpPorts : LocalIndex.TcpPorts) + number;
}

function ipVersionOf(etherType: number): 0 | 4 | 6 {
  return etherType === EtherType.Ipv4 ? 4 : etherType === EtherType.Ipv6 ? 6 : 0;
}

/** One protocol of the directory, such as ether2.ip.tcp.http. */
export class ProtocolEntry {
  readonly layer: Layer;
  /** 0 outside IP. */
  readonly ipVersion: 0 | 4 | 6;
  /** The entry of its network layer. ether2 has itself. */
  readonly network: ProtocolEntry;
  /** By EtherType, IP protocol number or port. */
  readonly children = new Map<number, ProtocolEntry>();
  /** As in RFC 2895: four octets for each layer. */
  readonly identifier: readonly number[];
  /** One octet for each layer. No parameter is in use. */
  readonly parameters: readonly number[];
  settings: ProtocolSettings;
  /** Undefined for the lower layers, and for what a manager has added. */
  application: Application | undefined = undefined;

  constructor(
    /** Small, for arrays. It is used again once the entry has gone. */
    readonly id: number,
    readonly localIndex: number,
    readonly parent: ProtocolEntry | undefined,
    /** This layer's part of the identifier. */
    readonly number: number,
    readonly name: string,
  ) {
    this.layer = (parent?.layer ?? 0) + 1;
    this.ipVersion = this.layer === Layer.Network ? ipVersionOf(number) : (parent?.ipVersion ?? 0);
    this.network = this.layer > Layer.Network ? parent!.network : this;
    this.identifier = [
      ...(parent?.identifier ?? []),
      ...[24, 16, 8, 0].map((shift) => (number >>> shift) & 0xff),
    ];
    this.parameters = [...(parent?.parameters ?? []), 0];
    const counted = this.ipVersion === 0 ? 'notSupported' : 'supportedOn';
    this.settings = {
      description: this.path,
      addressMap: this.hasAddresses ? 'supportedOn' : 'notSupported',
      hosts: counted,
      matrix: counted,
    };
  }

  get path(): string {
    return this.parent ? `${this.parent.path}.${this.name}` : this.name;
  }

  get hasAddresses(): boolean {
    return this.layer === Layer.Network && this.ipVersion !== 0;
  }

  /** The largest number that an added child may have; -1 if there can be none. */
  get largestChild(): number {
    if (this.hasAddresses) return 255;
    const hasPorts =
      this.layer === Layer.Transport && (this.number === IpProtocol.Tcp || this.number === IpProtocol.Udp);
    return hasPorts || this.layer === Layer.Link ? 65_535 : -1;
  }
}
