import { Layer, layerOfEtherType } from './layer';
import { CONTROL_ETHER_TYPES, EtherType } from './numbers';
import { type Packet, Transport } from './packet';
import { Cast, LinkFlag, withCast } from './tags';

const SNAP_HEADER = 0xaaaa03;
const BRIDGE_TUNNEL_OUI = 0x0000f8;

export function followEtherType(packet: Packet, etherType: number): Layer {
  if (etherType <= EtherType.LongestLength) return Layer.Llc;
  packet.etherType = etherType;
  const layer = layerOfEtherType(etherType);
  // What looked like a tunnel in UDP may be none.
  if (layer !== Layer.Done || packet.transport !== Transport.None) return layer;
  return CONTROL_ETHER_TYPES.has(etherType) ? Layer.Done : Layer.UnknownEtherType;
}

/** Records the outer frame's addresses. Those inside a tunnel belong to another link. */
export function readMacs(packet: Packet, destinationAt: number, sourceAt: number): void {
  if (packet.tags & LinkFlag.HasMacs || packet.ipVersion !== 0) return;
  const { view } = packet;
  const first = view.getInt32(destinationAt);
  const rest = view.getUint16(destinationAt + 4);
  packet.tags |= LinkFlag.HasMacs;
  packet.macs0 = first;
  packet.macs1 = (rest << 16) | view.getUint16(sourceAt);
  packet.macs2 = view.getInt32(sourceAt + 2);
  if (first & 0x01000000)
    packet.tags = withCast(packet.tags, first === -1 && rest === 0xffff ? Cast.Broadcast : Cast.Multicast);
}

export function decodeEthernet(packet: Packet): Layer {
  if (!packet.has(14)) return Layer.Truncated;
  const { at } = packet;
  readMacs(packet, at, at + 6);
  packet.at = at + 14;
  return followEtherType(packet, packet.view.getUint16(at + 12));
}

export function decodeVlan(packet: Packet): Layer {
  if (!packet.has(4)) return Layer.Truncated;
  const { at, view } = packet;
  const id = view.getUint16(at) & 0xfff;
  // 802.1Q: a tag with ID 0 carries only a priority.
  if (!(packet.tags & LinkFlag.VlanMask) && id !== 0) packet.tags |= id + 1;
  packet.at = at + 4;
  return followEtherType(packet, view.getUint16(at + 2));
}

export function decodeLlc(packet: Packet): Layer {
  packet.etherType = EtherType.None;
  if (!packet.has(8)) return Layer.Done;
  const { at, view } = packet;
  if (view.getUint32(at) >>> 8 !== SNAP_HEADER) return Layer.Done;
  // RFC 1042 and 802.1H: only under these two organisations is the protocol ID an EtherType.
  const organisation = view.getUint32(at + 2) & 0xffffff;
  if (organisation !== 0 && organisation !== BRIDGE_TUNNEL_OUI) return Layer.Done;
  packet.at = at + 8;
  return followEtherType(packet, view.getUint16(at + 6));
}
