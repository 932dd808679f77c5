// What switches put between a frame's addresses and its EtherType, other than VLAN tags.

import { followEtherType } from './ethernet';
import { Layer } from './layer';
import type { Packet } from './packet';

const enum MacsecFlag {
  HasChannelId = 0x20,
  Encrypted = 0x08,
}

/** Skips a tag that says nothing the probe needs. `length` leaves out the EtherTypes before and after it. */
export function skipTag(packet: Packet, length: number): Layer {
  if (!packet.has(length + 2)) return Layer.Truncated;
  packet.at += length + 2;
  return followEtherType(packet, packet.view.getUint16(packet.at - 2));
}

/** Skips a tag that a whole Ethernet frame follows. */
export function skipToFrame(packet: Packet, length: number): Layer {
  packet.at += length;
  return Layer.Ethernet;
}

/** 802.1AE. The IP length leaves out the check value at the frame's end. */
export function decodeMacsec(packet: Packet): Layer {
  if (!packet.has(1)) return Layer.Truncated;
  const flags = packet.bytes[packet.at];
  if (flags & MacsecFlag.Encrypted) return Layer.Encrypted;
  return skipTag(packet, flags & MacsecFlag.HasChannelId ? 14 : 6);
}
