import { EtherType, IpProtocol } from '../../decode/numbers';

export const ETHER2 = 1;

export const ETHER_TYPES: ReadonlyMap<number, string> = new Map([
  [EtherType.Ipv4, 'ip'],
  [EtherType.Ipv6, 'ipv6'],
  [EtherType.Arp, 'arp'],
  [0x8035, 'rarp'],
  [0x8809, 'lacp'],
  [0x8863, 'pppoe-discovery'],
  [0x888e, 'eapol'],
  [0x88cc, 'lldp'],
  [0x88e5, 'macsec'],
  [0x88f7, 'ptp'],
]);

export const enum RoutingProtocol {
  Ospf = 89,
  Vrrp = 112,
}

export const IP_PROTOCOLS: ReadonlyMap<number, string> = new Map([
  [IpProtocol.Icmp, 'icmp'],
  [2, 'igmp'],
  [IpProtocol.Tcp, 'tcp'],
  [IpProtocol.Udp, 'udp'],
  [IpProtocol.Gre, 'gre'],
  [50, 'esp'],
  [IpProtocol.Icmpv6, 'icmp'],
  [88, 'eigrp'],
  [RoutingProtocol.Ospf, 'ospf'],
  [103, 'pim'],
  [RoutingProtocol.Vrrp, 'vrrp'],
  [IpProtocol.Sctp, 'sctp'],
]);

/** RTP is found by content alone, but has a registered port to be listed under (RFC 3551). */
export const RTP_PORT = 5004;
