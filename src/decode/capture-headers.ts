// Headers that a capture mechanism puts before the packet, and that were never on the wire.

import { Direction } from '../capture/frame';
import { followEtherType } from './ethernet';
import { Layer } from './layer';
import { followLinkType } from './link-types';
import type { Packet } from './packet';

const enum Nflog {
  Ipv4Family = 2,
  Ipv6Family = 10,
  PacketHeader = 1,
  Payload = 9,
  OutputHook = 3,
}

const enum Pktap {
  /** As far as the flags. */
  ShortestHeader = 40,
  HasPacket = 1,
  Outgoing = 2,
}

/** The log of Linux's packet filter: a list of attributes, of which one is the packet. */
export function decodeNflog(packet: Packet): Layer {
  if (!packet.has(8)) return Layer.Truncated;
  const { bytes, view } = packet;
  const family = bytes[packet.at];
  // Attributes are in the byte order of whichever machine logged them, and the first has a small type.
  const littleEndian = bytes[packet.at + 6] !== 0;
  let etherType = 0;
  for (packet.at += 4; packet.has(8);) {
    const { at } = packet;
    const length = view.getUint16(at, littleEndian);
    const type = view.getUint16(at + 2, littleEndian);
    if (type === Nflog.Payload) {
      packet.at = at + 4;
      if (family === Nflog.Ipv4Family || family === Nflog.Ipv6Family) return Layer.Ip;
      return followEtherType(packet, etherType);
    }
    if (length < 4) return Layer.BadLinkHeader;
    if (type === Nflog.PacketHeader) {
      etherType = view.getUint16(at + 4);
      if (bytes[at + 6] >= Nflog.OutputHook) packet.direction = Direction.Out;
    }
    packet.at = at + ((length + 3) & ~3);
  }
  return Layer.Truncated;
}

/** What macOS writes when it captures on several interfaces. */
export function decodePktap(packet: Packet): Layer {
  if (!packet.has(Pktap.ShortestHeader)) return Layer.Truncated;
  const { at, view } = packet;
  const length = view.getInt32(at, true);
  if (length < Pktap.ShortestHeader || length > packet.wireEnd - at) return Layer.BadLinkHeader;
  if (view.getInt32(at + 4, true) !== Pktap.HasPacket) return Layer.Done;
  if (view.getInt32(at + 36, true) & Pktap.Outgoing) packet.direction = Direction.Out;
  packet.at = at + length;
  return followLinkType(packet, view.getUint16(at + 8, true));
}

/** Per-Packet Information. */
export function decodePpi(packet: Packet): Layer {
  if (!packet.has(8)) return Layer.Truncated;
  const { at, view } = packet;
  const length = view.getUint16(at + 2, true);
  if (view.getUint8(at) !== 0 || length < 8) return Layer.BadLinkHeader;
  packet.at = at + length;
  return followLinkType(packet, view.getUint16(at + 4, true));
}
