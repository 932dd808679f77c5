import { Layer, layerOfEtherType } from './layer';
import type { Packet } from './packet';

const VXLAN_VALID_ID = 0x08;

const enum Gtp {
  VersionAndTypeMask = 0xf0,
  VersionOne = 0x30,
  HasExtension = 0x04,
  HasOptionalFields = 0x07,
  UserData = 0xff,
}

export function decodeVxlan(packet: Packet): Layer {
  if (!packet.has(8) || !(packet.bytes[packet.at] & VXLAN_VALID_ID)) return Layer.Done;
  packet.at += 8;
  return Layer.Ethernet;
}

export function decodeGeneve(packet: Packet): Layer {
  if (!packet.has(8)) return Layer.Done;
  const { at, view } = packet;
  const versionAndOptionWords = view.getUint8(at);
  if (versionAndOptionWords >> 6 !== 0) return Layer.Done;
  packet.at = at + 8 + versionAndOptionWords * 4;
  return layerOfEtherType(view.getUint16(at + 2));
}

export function decodeGtp(packet: Packet): Layer {
  if (!packet.has(8)) return Layer.Done;
  const { bytes } = packet;
  const flags = bytes[packet.at];
  if ((flags & Gtp.VersionAndTypeMask) !== Gtp.VersionOne) return Layer.Done;
  if (bytes[packet.at + 1] !== Gtp.UserData) return Layer.Done;
  if (packet.at + 8 + packet.view.getUint16(packet.at + 2) > packet.wireEnd) return Layer.Done;
  packet.at += flags & Gtp.HasOptionalFields ? 12 : 8;
  // TS 29.281 §5.2: each header's last byte names the next extension, whose first is its length.
  while (flags & Gtp.HasExtension && packet.has(1) && bytes[packet.at - 1] !== 0) {
    if (bytes[packet.at] === 0) return Layer.BadTransportHeader;
    packet.at += bytes[packet.at] * 4;
  }
  return Layer.Ip;
}
