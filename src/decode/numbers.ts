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
  Macsec = 0x88e5,
  /** 802.1ah. */
  BackboneService = 0x88e7,
  FabricPath = 0x8903,
  CiscoMetadata = 0x8909,
  VnTag = 0x8926,
  /** 802.1BR. */
  ETag = 0x893f,
  CiscoTimestamp = 0x8988,
  LegacyStackedVlan = 0x9100,
}

/** What keeps a link running. These frames hide no traffic, so it is no fault that they are not read. */
export const CONTROL_ETHER_TYPES: ReadonlySet<number> = new Set([
  EtherType.Arp,
  0x0842, // Wake-on-LAN
  0x2000, // CDP on Cisco HDLC
  0x22ea, // Stream reservation
  0x22f4, // IS-IS at layer 2
  0x6002, // DEC MOP remote console
  0x8035, // Reverse ARP, and keep-alives on Cisco HDLC
  0x8808, // Pause frames
  0x8809, // LACP and link OAM
  0x8863, // PPPoE discovery
  0x887b, // HomePlug
  0x888e, // 802.1X
  0x8899, // Realtek loop detection
  0x88cc, // LLDP
  0x88d9, // Link-layer topology discovery
  0x88e1, // HomePlug AV
  0x88e3, // Media redundancy
  0x88f5, // VLAN registration
  0x88f6, // Multicast registration
  0x88f7, // PTP
  0x8902, // Connectivity fault management
  0x8912, // Powerline management
  0x8914, // FCoE initialisation
  0x893a, // IEEE 1905
  0x9000, // Loopback test
  0xfefe, // IS-IS on Cisco HDLC
]);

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
