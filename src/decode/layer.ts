import { EtherType } from './numbers';

/** What each decoder returns: the header that comes next, or why there is none. */
export const enum Layer {
  Done,
  /** A fragment, kept until its datagram is whole. */
  Held,
  Fragment,
  Ethernet,
  Llc,
  Vlan,
  VnTag,
  /** An E-tag, or one of Cisco's for a security group or a timestamp. */
  SixByteTag,
  Macsec,
  BackboneService,
  FabricPath,
  Mpls,
  Pppoe,
  Ppp,
  Hdlc,
  Null,
  LinuxSll,
  LinuxSll2,
  Nflog,
  Pktap,
  Ppi,
  Radiotap,
  Ieee80211,
  /** IPv4 or IPv6, told apart by the version field. */
  Ip,
  Ipv4,
  Ipv6,
  Ipv6Extension,
  Tcp,
  Udp,
  Icmp,
  Gre,
  Vxlan,
  VxlanGpe,
  Geneve,
  Gtp,
  Tzsp,

  FirstFault,
  UnknownLinkType = FirstFault,
  Truncated,
  BadLinkHeader,
  BadIpHeader,
  BadTransportHeader,
  BadFragment,
  IncompleteDatagram,
  TooDeep,
  UnknownEtherType,
  Encrypted,
}

/** The `reason` label of each fault, in the order of Layer. */
export const FAULT_NAMES: readonly string[] = [
  'unknown_link_type',
  'truncated',
  'bad_link_header',
  'bad_ip_header',
  'bad_transport_header',
  'bad_fragment',
  'incomplete_datagram',
  'too_deep',
  'unknown_ether_type',
  'encrypted',
];

export function layerOfEtherType(etherType: number): Layer {
  switch (etherType) {
    case EtherType.Ipv4:
      return Layer.Ipv4;
    case EtherType.Ipv6:
      return Layer.Ipv6;
    case EtherType.Vlan:
    case EtherType.ServiceVlan:
    case EtherType.LegacyStackedVlan:
      return Layer.Vlan;
    case EtherType.Mpls:
    case EtherType.MplsMulticast:
      return Layer.Mpls;
    case EtherType.PppoeSession:
      return Layer.Pppoe;
    case EtherType.BridgedEthernet:
      return Layer.Ethernet;
    case EtherType.Ppp:
      return Layer.Ppp;
    case EtherType.VnTag:
      return Layer.VnTag;
    case EtherType.ETag:
    case EtherType.CiscoMetadata:
    case EtherType.CiscoTimestamp:
      return Layer.SixByteTag;
    case EtherType.Macsec:
      return Layer.Macsec;
    case EtherType.BackboneService:
      return Layer.BackboneService;
    case EtherType.FabricPath:
      return Layer.FabricPath;
    default:
      return Layer.Done;
  }
}
