export interface Service {
  readonly name: string;
  readonly tcp?: readonly number[];
  readonly udp?: readonly number[];
  /** Its messages are not read, so it has turns over TCP and no transactions over UDP. */
  readonly isUnparsed?: boolean;
  /** For one that uses both: APM lists it under UDP. */
  readonly isMainlyUdp?: boolean;
}

/** Services that are known only by their ports. One that is known by its content lists its own. */
export const SERVICES: readonly Service[] = [
  { name: 'ftp-data', tcp: [20] },
  { name: 'telnet', tcp: [23] },
  { name: 'tacacs', tcp: [49] },
  { name: 'tftp', udp: [69] },
  { name: 'pop3', tcp: [110] },
  { name: 'sunrpc', tcp: [111], udp: [111] },
  { name: 'msrpc', tcp: [135] },
  { name: 'netbios', udp: [137, 138] },
  { name: 'imap', tcp: [143] },
  { name: 'snmp', udp: [161, 162] },
  { name: 'bgp', tcp: [179] },
  { name: 'ipsec', udp: [500, 4500] },
  { name: 'modbus', tcp: [502] },
  { name: 'dhcpv6', udp: [547, 546] },
  { name: 'rtsp', tcp: [554] },
  { name: 'rsync', tcp: [873] },
  { name: 'oracle', tcp: [1521] },
  { name: 'ssdp', udp: [1900] },
  { name: 'zookeeper', tcp: [2181] },
  { name: 'iscsi', tcp: [3260] },
  { name: 'rdp', tcp: [3389], udp: [3389] },
  { name: 'stun', udp: [3478] },
  { name: 'nats', tcp: [4222] },
  { name: 'xmpp', tcp: [5222] },
  { name: 'mdns', udp: [5353] },
  { name: 'llmnr', tcp: [5355], udp: [5355] },
  { name: 'vnc', tcp: [5900] },
  { name: 'cassandra', tcp: [9042] },
].map((service) => ({ ...service, isUnparsed: true }));
