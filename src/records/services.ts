export interface Service {
  readonly name: string;
  readonly tcp?: readonly number[];
  readonly udp?: readonly number[];
  /** Its messages are not read, so it has turns over TCP and no transactions over UDP. */
  readonly isUnparsed?: boolean;
  /** Where its messages cannot be read, its turns are no requests and responses: either end speaks when it likes. */
  readonly isUnpaired?: boolean;
  /** The TCP ports that are set aside for it inside TLS. */
  readonly tlsPorts?: readonly number[];
  /** It uses its own port with TLS too, so TLS on that port keeps its name. */
  readonly sharesPortWithTls?: boolean;
  /** For a database: OpenTelemetry's `db.system.name`. */
  readonly dbSystem?: string;
  /** For one that uses both: APM lists it under UDP. */
  readonly isMainlyUdp?: boolean;
}

/** Services that are known only by their ports. One that is known by its content lists its own. */
export const SERVICES: readonly Service[] = [
  { name: 'ftp-data', tcp: [20], isUnpaired: true },
  { name: 'telnet', tcp: [23], isUnpaired: true },
  { name: 'tacacs', tcp: [49] },
  { name: 'tftp', udp: [69] },
  { name: 'pop3', tcp: [110] },
  { name: 'sunrpc', tcp: [111], udp: [111] },
  { name: 'msrpc', tcp: [135] },
  { name: 'netbios', udp: [137, 138] },
  { name: 'imap', tcp: [143] },
  { name: 'snmp', udp: [161, 162] },
  { name: 'bgp', tcp: [179], isUnpaired: true },
  { name: 'ipsec', udp: [500, 4500] },
  { name: 'modbus', tcp: [502] },
  { name: 'dhcpv6', udp: [547, 546] },
  { name: 'rtsp', tcp: [554] },
  { name: 'rsync', tcp: [873] },
  { name: 'oracle', tcp: [1521] },
  { name: 'ssdp', udp: [1900] },
  { name: 'zookeeper', tcp: [2181] },
  { name: 'iscsi', tcp: [3260] },
  { name: 'rdp', tcp: [3389], udp: [3389], isUnpaired: true },
  { name: 'stun', udp: [3478] },
  { name: 'nats', tcp: [4222], isUnpaired: true },
  { name: 'xmpp', tcp: [5222], isUnpaired: true },
  { name: 'mdns', udp: [5353] },
  { name: 'llmnr', tcp: [5355], udp: [5355] },
  { name: 'vnc', tcp: [5900], isUnpaired: true },
  { name: 'cassandra', tcp: [9042] },
].map((service) => ({ ...service, isUnparsed: true }));
