import { Direction } from '../capture/frame';
import { followEtherType } from './ethernet';
import { Layer } from './layer';
import { EtherType } from './numbers';
import type { Packet } from './packet';
import { Cast, LinkFlag, withCast } from './tags';

const enum PacketType {
  Broadcast = 1,
  Multicast = 2,
  Outgoing = 4,
}

/** Where in a host a frame was captured: an interface, in the high bits, and a direction. Never 0. */
export const enum CapturePoint {
  Present = 1,
  IsOutgoing = 2,
  /** Unset where several interfaces may look alike, as a bridge and its port do. */
  IsExact = 4,
  InterfaceShift = 3,
}

const ARPHRD_LOOPBACK = 772;
const LLC_PROTOCOL = 4;
const AF_INET = 2;
/** AF_INET6 on Linux, Windows, NetBSD and OpenBSD, FreeBSD, and macOS. */
const AF_INET6: readonly number[] = [10, 23, 24, 28, 30];

function setCapturePoint(packet: Packet, hardwareType: number, interfaceId: number, isExact: boolean): void {
  const isLoopback = hardwareType === ARPHRD_LOOPBACK;
  packet.tags |= isLoopback ? LinkFlag.Cooked | LinkFlag.Loopback : LinkFlag.Cooked;
  packet.capturePoint = (interfaceId << CapturePoint.InterfaceShift) | CapturePoint.Present;
  if (isExact || isLoopback) packet.capturePoint |= CapturePoint.IsExact;
}

function followCooked(packet: Packet, packetType: number, protocol: number): Layer {
  if (packetType === PacketType.Outgoing) {
    packet.direction = Direction.Out;
    packet.capturePoint |= CapturePoint.IsOutgoing;
  } else if (packetType === PacketType.Broadcast) packet.tags = withCast(packet.tags, Cast.Broadcast);
  else if (packetType === PacketType.Multicast) packet.tags = withCast(packet.tags, Cast.Multicast);
  if (protocol > EtherType.LongestLength) return followEtherType(packet, protocol);
  return protocol === LLC_PROTOCOL ? Layer.Llc : Layer.Done;
}

export function decodeLinuxSll(packet: Packet): Layer {
  if (!packet.has(16)) return Layer.Truncated;
  const { at, view } = packet;
  packet.at = at + 16;
  // This header names no interface. Its types and the sender's MAC address are the nearest thing.
  const looks = view.getInt32(at) ^ view.getUint16(at + 6) ^ view.getInt32(at + 8);
  setCapturePoint(packet, view.getUint16(at + 2), looks, false);
  return followCooked(packet, view.getUint16(at), view.getUint16(at + 14));
}

export function decodeLinuxSll2(packet: Packet): Layer {
  if (!packet.has(20)) return Layer.Truncated;
  const { at, view } = packet;
  packet.at = at + 20;
  setCapturePoint(packet, view.getUint16(at + 8), view.getInt32(at + 4), true);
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
