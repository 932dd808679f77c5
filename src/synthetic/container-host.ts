// What a capture of all interfaces shows on a host that forwards and translates.

import { LinkType } from '../capture/frame';
import type { Micros } from '../util/time';
import { bytes } from './bytes';
import { Host } from './host';
import { EtherType, HeaderLength, IpProtocol, splitEthernet } from './layers';
import { cookedHeader, type CookedLink, LOOPBACK_INDEX } from './links';
import { inTimeOrder, type Packet, type Packets, withBytes } from './packet';

/** The ends on the server's side of the host, where they differ from those on the client's. */
export interface Translation {
  readonly client?: string;
  readonly clientPort?: number;
  readonly server?: string;
  readonly port?: number;
}

export interface ForwardingOptions {
  readonly link?: CookedLink;
  /** From a packet's first appearance to its last. */
  readonly lag?: Micros;
}

const INTERFACES = { uplink: 2, bridge: 3, veth: 4 };

/** Rewrites addresses of the packet's own family, and ports. Checksums stay wrong, as offloading leaves them. */
function translated(packet: Packet, { client, clientPort, server, port }: Translation): Packet {
  const frame = Buffer.from(packet.bytes);
  const { type, payload: ip } = splitEthernet(frame);
  const [addressesAt, size, protocol] = type === EtherType.Ipv4 ? [12, 4, ip[9]] : [8, 16, ip[6]];
  const portsAt = type === EtherType.Ipv4 ? HeaderLength.Ipv4 : HeaderLength.Ipv6;
  const ends = [[client, clientPort] as const, [server, port] as const];
  (packet.from === 'client' ? ends : ends.toReversed()).forEach(([name, number], end) => {
    const address = name === undefined ? undefined : new Host(name).address;
    if (address?.length === size) ip.set(address, addressesAt + end * size);
    const isLaterFragment = type === EtherType.Ipv4 && (ip.readUInt16BE(6) & 0x1fff) !== 0;
    if (
      number !== undefined &&
      (protocol === IpProtocol.Tcp || protocol === IpProtocol.Udp) &&
      !isLaterFragment
    )
      ip.writeUInt16BE(number, portsAt + end * 2);
  });
  return withBytes(packet, frame);
}

/** A packet that goes out has been routed, and has one hop less to live. */
function shown(packet: Packet, link: CookedLink, index: number, outgoing: boolean, lag: Micros): Packet {
  const frame = splitEthernet(Buffer.from(packet.bytes));
  if (outgoing) frame.payload[frame.type === EtherType.Ipv4 ? 8 : 7]--;
  const cooked = bytes(...cookedHeader(link, frame, outgoing, index), frame.payload);
  const linkType = link === 'sll' ? LinkType.LinuxSll : LinkType.LinuxSll2;
  return { ...withBytes(packet, cooked, linkType), time: packet.time + lag };
}

const ipOnly = (packets: Packets): Packet[] =>
  [...packets].filter((packet) => splitEthernet(packet.bytes).isIp);

/** Each packet three times: on the uplink to the client, on a bridge, and on the veth of the server's container. */
export function forwarded(
  packets: Packets,
  translation: Translation = {},
  { link = 'sll2', lag = 20 }: ForwardingOptions = {},
): Packet[] {
  const { uplink, bridge, veth } = INTERFACES;
  const appearances = (outside: Packet): Packet[] => {
    const inside = translated(outside, translation);
    return outside.from === 'client'
      ? [
          shown(outside, link, uplink, false, 0),
          shown(inside, link, bridge, true, lag),
          shown(inside, link, veth, true, lag),
        ]
      : [
          shown(inside, link, veth, false, 0),
          shown(inside, link, bridge, false, 0),
          shown(outside, link, uplink, true, lag),
        ];
  };
  return inTimeOrder(ipOnly(packets).flatMap(appearances));
}

/** Each packet once, after its translation: requests with the new ends, and replies with the old. */
export function onLoopback(packets: Packets, translation: Translation, link: CookedLink = 'sll2'): Packet[] {
  return ipOnly(packets).map((packet) =>
    shown(
      packet.from === 'client' ? translated(packet, translation) : packet,
      link,
      LOOPBACK_INDEX,
      false,
      0,
    ),
  );
}
