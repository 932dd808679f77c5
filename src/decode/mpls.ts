import { Layer } from './layer';
import type { Packet } from './packet';

const BOTTOM_OF_STACK = 0x100;

export function decodeMpls(packet: Packet): Layer {
  if (!packet.has(5)) return Layer.Truncated;
  const entry = packet.view.getInt32(packet.at);
  packet.at += 4;
  if (!(entry & BOTTOM_OF_STACK)) return Layer.Mpls;
  // RFC 4385: the first nibble tells IP from a pseudowire's control word.
  switch (packet.bytes[packet.at] >> 4) {
    case 4:
      return Layer.Ipv4;
    case 6:
      return Layer.Ipv6;
    case 0:
      packet.at += 4;
      return Layer.Ethernet;
    default:
      return Layer.Done;
  }
}
