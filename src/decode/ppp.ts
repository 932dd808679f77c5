import { followEtherType } from './ethernet';
import { Layer } from './layer';
import type { Packet } from './packet';

const HDLC_ADDRESS_AND_CONTROL = 0xff03;
const CISCO_ADDRESS = 0x0f;
const CISCO_MULTICAST_BIT = 0x80;

const enum PppProtocol {
  Ipv4 = 0x21,
  Ipv6 = 0x57,
  Mpls = 0x281,
}

export function decodePppoe(packet: Packet): Layer {
  if (!packet.has(6)) return Layer.Truncated;
  const code = packet.bytes[packet.at + 1];
  const length = packet.view.getUint16(packet.at + 4);
  packet.at += 6;
  if (length > 0 && packet.at + length < packet.wireEnd) packet.endAt((packet.hardEnd = packet.at + length));
  return code === 0 ? Layer.Ppp : Layer.Done;
}

/** A serial line carries PPP or Cisco's own framing, whichever link type its capture names. */
export function decodeHdlc(packet: Packet): Layer {
  if (!packet.has(4)) return Layer.Truncated;
  const { at, view } = packet;
  if ((view.getUint8(at) & ~CISCO_MULTICAST_BIT) !== CISCO_ADDRESS) return Layer.Ppp;
  packet.at = at + 4;
  return followEtherType(packet, view.getUint16(at + 2));
}

export function decodePpp(packet: Packet): Layer {
  if (packet.has(2) && packet.view.getUint16(packet.at) === HDLC_ADDRESS_AND_CONTROL) packet.at += 2;
  if (!packet.has(2)) return Layer.Truncated;
  // RFC 1661 §6.5: an odd first byte is a protocol field compressed to one byte.
  let protocol = packet.bytes[packet.at++];
  if (!(protocol & 1)) protocol = (protocol << 8) | packet.bytes[packet.at++];
  switch (protocol) {
    case PppProtocol.Ipv4:
      return Layer.Ipv4;
    case PppProtocol.Ipv6:
      return Layer.Ipv6;
    case PppProtocol.Mpls:
      return Layer.Mpls;
    default:
      return Layer.Done;
  }
}
