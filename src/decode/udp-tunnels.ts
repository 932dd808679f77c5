import type { FlowsConfig } from '../config/sections/flows';
import { Layer, layerOfEtherType } from './layer';
import type { Packet } from './packet';

const VXLAN_VALID_ID = 0x08;

const enum Gpe {
  VersionMask = 0x30,
  HasNextProtocol = 0x04,
}

/** By VXLAN-GPE's number for the next protocol. 4 is NSH. */
const GPE_LAYERS: readonly Layer[] = [
  Layer.Done,
  Layer.Ipv4,
  Layer.Ipv6,
  Layer.Ethernet,
  Layer.Done,
  Layer.Mpls,
];

const enum Tzsp {
  /** Version 1, and a packet that was received or is to be sent. */
  VersionAndType = 0x0100,
  Ethernet = 1,
  Ieee80211 = 18,
  PaddingTag = 0,
  EndTag = 1,
}

const enum Gtp {
  VersionAndTypeMask = 0xf0,
  VersionOne = 0x30,
  HasExtension = 0x04,
  HasOptionalFields = 0x07,
  UserData = 0xff,
}

/** The ports that the configuration adds, or undefined for none, which saves a look-up for each datagram. */
export function tunnelPortsOf({ vxlan_ports, geneve_ports }: FlowsConfig): Map<number, Layer> | undefined {
  const ports = new Map<number, Layer>();
  for (const port of vxlan_ports) ports.set(port, Layer.Vxlan);
  for (const port of geneve_ports) ports.set(port, Layer.Geneve);
  return ports.size > 0 ? ports : undefined;
}

export function decodeVxlan(packet: Packet): Layer {
  if (!packet.has(8) || !(packet.bytes[packet.at] & VXLAN_VALID_ID)) return Layer.Done;
  packet.at += 8;
  return Layer.Ethernet;
}

export function decodeVxlanGpe(packet: Packet): Layer {
  if (!packet.has(8)) return Layer.Done;
  const { at, bytes } = packet;
  if ((bytes[at] & (Gpe.VersionMask | VXLAN_VALID_ID)) !== VXLAN_VALID_ID) return Layer.Done;
  packet.at = at + 8;
  return bytes[at] & Gpe.HasNextProtocol ? (GPE_LAYERS.at(bytes[at + 3]) ?? Layer.Done) : Layer.Ethernet;
}

/** How MikroTik routers and some access points mirror frames. */
export function decodeTzsp(packet: Packet): Layer {
  if (!packet.has(4)) return Layer.Done;
  const { bytes, view } = packet;
  const link = view.getUint16(packet.at + 2);
  if ((view.getUint16(packet.at) & ~1) !== Tzsp.VersionAndType) return Layer.Done;
  if (link !== Tzsp.Ethernet && link !== Tzsp.Ieee80211) return Layer.Done;
  for (packet.at += 4; packet.has(2);) {
    const tag = bytes[packet.at++];
    if (tag === Tzsp.EndTag) return link === Tzsp.Ethernet ? Layer.Ethernet : Layer.Ieee80211;
    if (tag !== Tzsp.PaddingTag) packet.at += 1 + bytes[packet.at];
  }
  return Layer.Done;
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
