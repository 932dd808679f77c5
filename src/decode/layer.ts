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
  Mpls,
  Pppoe,
  Ppp,
  Null,
  LinuxSll,
  LinuxSll2,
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
  Geneve,
  Gtp,

  FirstFault,
  UnknownLinkType = FirstFault,
  Truncated,
  BadLinkHeader,
  BadIpHeader,
  BadTransportHeader,
  BadFragment,
  IncompleteDatagram,
  TooDeep,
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
    default:
      return Layer.Done;
  }
}
