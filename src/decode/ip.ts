import { AddressLayout } from '../util/address';
import { Layer } from './layer';
import { IpProtocol } from './numbers';
import { type Packet, Transport } from './packet';
import { LinkFlag } from './tags';

const MORE_FRAGMENTS = 0x2000;
const FRAGMENT_OFFSET = 0x1fff;

export function followIpProtocol(packet: Packet): Layer {
  switch (packet.ipProtocol) {
    case IpProtocol.Tcp:
      return Layer.Tcp;
    case IpProtocol.Udp:
      return Layer.Udp;
    case IpProtocol.Icmp:
    case IpProtocol.Icmpv6:
      return Layer.Icmp;
    case IpProtocol.Gre:
      return Layer.Gre;
    case IpProtocol.Ipv4:
      return Layer.Ipv4;
    case IpProtocol.Ipv6:
      return Layer.Ipv6;
    case IpProtocol.Authentication:
      return Layer.Ipv6Extension;
    case IpProtocol.HopByHop:
    case IpProtocol.Routing:
    case IpProtocol.Fragment:
    case IpProtocol.DestinationOptions:
      return packet.ipVersion === 6 ? Layer.Ipv6Extension : Layer.Done;
    default:
      return Layer.Done;
  }
}

function enterIp(packet: Packet, version: 4 | 6, dscp: number): void {
  const tunnelled = packet.ipVersion === 0 ? 0 : LinkFlag.Tunnelled;
  packet.tags = (packet.tags & ~LinkFlag.DscpMask) | (dscp << LinkFlag.DscpShift) | tunnelled;
  packet.ipVersion = version;
  packet.transport = Transport.None;
  packet.ports = 0;
}

export function decodeIp(packet: Packet): Layer {
  if (!packet.has(1)) return Layer.Truncated;
  return packet.bytes[packet.at] >> 4 === 6 ? Layer.Ipv6 : Layer.Ipv4;
}

export function decodeIpv4(packet: Packet): Layer {
  if (!packet.has(20)) return Layer.Truncated;
  const { at, view, source, destination } = packet;
  const first = view.getInt32(at);
  const headerLength = (first >>> 22) & 0x3c;
  // Segmentation offload leaves the total length 0.
  const totalLength = first & 0xffff || packet.wireEnd - at;
  if (first >>> 28 !== 4 || headerLength < 20 || totalLength < headerLength) return Layer.BadIpHeader;
  enterIp(packet, 4, (first >>> 18) & 0x3f);
  const second = view.getInt32(at + 4);
  packet.ipId = second >>> 16;
  packet.flowLabel = 0;
  packet.hopLimit = view.getUint8(at + 8);
  packet.ipProtocol = view.getUint8(at + 9);
  source.w0 = source.w1 = destination.w0 = destination.w1 = 0;
  source.w2 = destination.w2 = AddressLayout.V4Marker;
  source.w3 = view.getInt32(at + 12);
  destination.w3 = view.getInt32(at + 16);
  packet.endAt(at + totalLength);
  packet.at = at + headerLength;
  if (!(second & (MORE_FRAGMENTS | FRAGMENT_OFFSET))) return followIpProtocol(packet);
  packet.fragmentOffset = (second & FRAGMENT_OFFSET) * 8;
  packet.moreFragments = (second & MORE_FRAGMENTS) !== 0;
  return Layer.Fragment;
}

export function decodeIpv6(packet: Packet): Layer {
  if (!packet.has(40)) return Layer.Truncated;
  const { at, view, source, destination } = packet;
  const first = view.getInt32(at);
  if (first >>> 28 !== 6) return Layer.BadIpHeader;
  enterIp(packet, 6, (first >>> 22) & 0x3f);
  packet.ipId = 0;
  packet.flowLabel = first & 0xfffff;
  packet.hopLimit = view.getUint8(at + 7);
  packet.ipProtocol = view.getUint8(at + 6);
  source.w0 = view.getInt32(at + 8);
  source.w1 = view.getInt32(at + 12);
  source.w2 = view.getInt32(at + 16);
  source.w3 = view.getInt32(at + 20);
  destination.w0 = view.getInt32(at + 24);
  destination.w1 = view.getInt32(at + 28);
  destination.w2 = view.getInt32(at + 32);
  destination.w3 = view.getInt32(at + 36);
  // Jumbograms (RFC 2675) and segmentation offload leave the payload length 0.
  const payloadLength = view.getUint16(at + 4);
  if (payloadLength !== 0) packet.endAt(at + 40 + payloadLength);
  packet.at = at + 40;
  return followIpProtocol(packet);
}

export function decodeIpv6Extension(packet: Packet): Layer {
  if (!packet.has(8)) return Layer.Truncated;
  const { at, view, ipProtocol: kind } = packet;
  packet.ipProtocol = view.getUint8(at);
  if (kind === IpProtocol.Fragment) {
    const position = view.getUint16(at + 2);
    packet.at = at + 8;
    packet.fragmentOffset = position & ~7;
    packet.moreFragments = (position & 1) !== 0;
    packet.ipId = view.getInt32(at + 4);
    // RFC 6946: an atomic fragment is a whole datagram.
    if (packet.fragmentOffset !== 0 || packet.moreFragments) return Layer.Fragment;
  } else {
    // RFC 4302 §2.2: the authentication header alone counts its length in 4-byte words.
    const units = view.getUint8(at + 1);
    packet.at = at + (kind === IpProtocol.Authentication ? (units + 2) * 4 : (units + 1) * 8);
  }
  return followIpProtocol(packet);
}
