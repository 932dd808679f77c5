export const enum EtherType {
  /** An 802.3 frame whose LLC header names no EtherType, or a link that has none. */
  None = 0,
  /** Values up to this are 802.3 lengths. */
  LongestLength = 1500,
  Ipv4 = 0x0800,
  Arp = 0x0806,
  ErspanIii = 0x22eb,
  BridgedEthernet = 0x6558,
  Vlan = 0x8100,
  Ipv6 = 0x86dd,
  Ppp = 0x880b,
  Mpls = 0x8847,
  MplsMulticast = 0x8848,
  PppoeSession = 0x8864,
  ServiceVlan = 0x88a8,
  Erspan = 0x88be,
  LegacyStackedVlan = 0x9100,
}

export const enum IpProtocol {
  HopByHop = 0,
  Icmp = 1,
  Ipv4 = 4,
  Tcp = 6,
  Udp = 17,
  Ipv6 = 41,
  Routing = 43,
  Fragment = 44,
  Gre = 47,
  Authentication = 51,
  Icmpv6 = 58,
  DestinationOptions = 60,
  Sctp = 132,
}

export const enum TcpFlag {
  Fin = 0x01,
  Syn = 0x02,
  Rst = 0x04,
  Psh = 0x08,
  Ack = 0x10,
}

export const enum IcmpType {
  EchoReply = 0,
  EchoRequest = 8,
  EchoRequestV6 = 128,
  EchoReplyV6 = 129,
}
