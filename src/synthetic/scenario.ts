import type { Micros } from '../util/time';
import { bytes, type Data, hex, toBuffer, zeros } from './bytes';
import type { Ends } from './conversation';
import { BROADCAST_MAC, Host } from './host';
import { IcmpExchange } from './icmp-exchange';
import { ethernetHeader, EtherType, ipFrame, type Marking } from './layers';
import { ethernetPacket, inTimeOrder, type Packet } from './packet';
import { TcpConnection, type TcpOptions } from './tcp-connection';
import { UdpExchange } from './udp-exchange';

const DEFAULT_HOSTS = {
  v4: { client: '10.0.0.1', server: '10.0.1.1' },
  v6: { client: '2001:db8::1', server: '2001:db8:1::1' },
} as const;

export interface EndOptions extends Marking {
  /** IP addresses. The defaults are in DEFAULT_HOSTS. */
  readonly client?: string;
  readonly server?: string;
  /** Takes the IPv6 defaults, as does giving one IPv6 address. */
  readonly ipv6?: boolean;
  /** The server's port. Default 80 for TCP and 53 for UDP. */
  readonly port?: number;
  /** By default the next from 49152 on. */
  readonly clientPort?: number;
  /** When it starts. By default the scenario's cursor. */
  readonly at?: Micros;
}

export interface FrameOptions extends Pick<EndOptions, 'vlan' | 'at'> {
  /** MAC addresses. By default a broadcast from the default client. */
  readonly from?: string;
  readonly to?: string;
  /** The EtherType, or an 802.3 length. By default one that is set aside for experiments. */
  readonly type?: number;
  readonly payload?: Data;
  /** The whole frame's length without its FCS, in place of `payload`. Default 60. */
  readonly length?: number;
}

const EPHEMERAL_PORTS = { first: 49_152, count: 16_384 };
const ARP_REQUEST = hex('0001 0800 06 04 0001');

/**
 * Ethernet traffic as a probe sees it; iterating gives the packets in time order. Conversations start
 * at the scenario's cursor and then keep their own, so they overlap unless you move it.
 */
export class Scenario implements Iterable<Packet> {
  now: Micros = 0;
  private recorded: Packet[] = [];
  private readonly hosts = new Map<string, Host>();
  private conversations = 0;

  after(delay: Micros): this {
    return this.at(this.now + delay);
  }

  at(time: Micros): this {
    this.now = time;
    return this;
  }

  /** Opens a connection. Its cursor is then at the handshake's last ACK. */
  tcp(options: EndOptions & TcpOptions = {}): TcpConnection {
    return new TcpConnection(this.ends(options, 80), options);
  }

  udp(options: EndOptions = {}): UdpExchange {
    return new UdpExchange(this.ends(options, 53));
  }

  icmp(options: EndOptions = {}): IcmpExchange {
    return new IcmpExchange(this.ends(options, 0));
  }

  /** One packet of any IP protocol, from client to server. */
  ip(protocol: number, payload: Data, options: EndOptions = {}): this {
    const { client, server, at } = this.ends(options, 0);
    return this.add(ethernetPacket(at, ipFrame(client, server, protocol, [payload], options), 'client'));
  }

  /** One Ethernet frame of any type. */
  frame(options: FrameOptions = {}): this {
    const { from, to = BROADCAST_MAC, type = 0x88b5, length = 60, at = this.now } = options;
    const source = from === undefined ? this.host(DEFAULT_HOSTS.v4.client).mac : hex(from);
    const header = ethernetHeader(hex(to), source, type, options.vlan);
    const payload = toBuffer(options.payload ?? zeros(length - header.length));
    return this.add(ethernetPacket(at, bytes(header, payload), 'client'));
  }

  /** The client's broadcast question for the server's MAC. */
  arp(options: EndOptions = {}): this {
    const { client, server, at, vlan } = this.ends(options, 0);
    const payload = bytes(ARP_REQUEST, client.mac, client.address, zeros(6), server.address);
    return this.frame({ from: client.mac.toString('hex'), type: EtherType.Arp, payload, vlan, at });
  }

  add(packet: Packet): this {
    this.recorded.push(packet);
    return this;
  }

  host(address: string): Host {
    const host = this.hosts.get(address) ?? new Host(address);
    this.hosts.set(address, host);
    return host;
  }

  packets(): Packet[] {
    return [...inTimeOrder(this.recorded)];
  }

  [Symbol.iterator](): Iterator<Packet> {
    return this.packets()[Symbol.iterator]();
  }

  /** Removes and returns the packets before `time`, so that endless traffic needs bounded memory. */
  takeBefore(time: Micros): Packet[] {
    const taken = this.recorded.filter((packet) => packet.time < time);
    this.recorded = this.recorded.filter((packet) => packet.time >= time);
    return inTimeOrder(taken);
  }

  private ends(options: EndOptions, defaultPort: number): Ends {
    const ipv6 = options.ipv6 ?? (options.client ?? options.server ?? '').includes(':');
    const defaults = ipv6 ? DEFAULT_HOSTS.v6 : DEFAULT_HOSTS.v4;
    const client = this.host(options.client ?? defaults.client);
    const server = this.host(options.server ?? defaults.server);
    if (client.isV4 !== server.isV4)
      throw new Error(`${client.name} and ${server.name} differ in IP version`);
    return {
      client,
      server,
      port: options.port ?? defaultPort,
      clientPort:
        options.clientPort ?? EPHEMERAL_PORTS.first + (this.conversations++ % EPHEMERAL_PORTS.count),
      at: options.at ?? this.now,
      vlan: options.vlan,
      dscp: options.dscp,
      record: (packet) => this.add(packet),
    };
  }
}
