import { Direction } from '../capture/frame';
import { followEtherType } from './ethernet';
import { Layer } from './layer';
import { EtherType } from './numbers';
import type { Packet } from './packet';
import { Cast, withCast } from './tags';

const enum PacketType {
  Broadcast = 1,
  Multicast = 2,
  Outgoing = 4,
}

const LLC_PROTOCOL = 4;
const AF_INET = 2;
/** AF_INET6 on Linux, Windows, NetBSD and OpenBSD, FreeBSD, and macOS. */
const AF_INET6: readonly number[] = [10, 23, 24, 28, 30];

function followCooked(packet: Packet, packetType: number, protocol: number): Layer {
  if (packetType === PacketType.Outgoing) packet.direction = Direction.Out;
  else if (packetType === PacketType.Broadcast) packet.tags = withCast(packet.tags, Cast.Broadcast);
  else if (packetType === PacketType.Multicast) packet.tags = withCast(packet.tags, Cast.Multicast);
  if (protocol > EtherType.LongestLength) return followEtherType(packet, protocol);
  return protocol === LLC_PROTOCOL ? Layer.Llc : Layer.Done;
}

export function decodeLinuxSll(packet: Packet): Layer {
  if (!packet.has(16)) return Layer.Truncated;
  const { at, view } = packet;
  packet.at = at + 16;
  return followCooked(packet, view.getUint16(at), view.getUint16(at + 14));
}

export function decodeLinuxSll2(packet: Packet): Layer {
  if (!packet.has(20)) return Layer.Truncated;
  const { at, view } = packet;
  packet.at = at + 20;
  return followCooked(packet, view.getUint8(at + 10), view.getUint16(at));
}

export function decodeNull(packet: Packet): Layer {
  if (!packet.has(4)) return Layer.Truncated;
  // The address family is in the byte order of whichever machine captured it.
  const family = packet.bytes[packet.at] | packet.bytes[packet.at + 3];
  packet.at += 4;
  if (family === AF_INET) return Layer.Ipv4;
  return AF_INET6.includes(family) ? Layer.Ipv6 : Layer.Done;
}
