import { Layer, layerOfEtherType } from './layer';
import { EtherType } from './numbers';
import type { Packet } from './packet';

const enum GreFlag {
  Checksum = 0x8000,
  Routing = 0x4000,
  Key = 0x2000,
  Sequence = 0x1000,
  /** RFC 2637: only in version 1, which PPTP uses. */
  Acknowledgement = 0x0080,
}

const ERSPAN_CARRIES_IP = 2;

export function decodeGre(packet: Packet): Layer {
  if (!packet.has(4)) return Layer.Truncated;
  const flags = packet.view.getUint16(packet.at);
  const protocol = packet.view.getUint16(packet.at + 2);
  if (flags & GreFlag.Routing) return Layer.Done;
  packet.at += 4;
  if (flags & GreFlag.Checksum) packet.at += 4;
  if (flags & GreFlag.Key) packet.at += 4;
  if (flags & GreFlag.Sequence) packet.at += 4;
  if (flags & GreFlag.Acknowledgement) packet.at += 4;
  if (packet.at >= packet.wireEnd) return Layer.Done;
  if (protocol === EtherType.ErspanIii) return decodeErspanIii(packet);
  // In GRE this tag starts with the protocol, and in Ethernet it ends with it.
  if (protocol === EtherType.CiscoMetadata) return Layer.Done;
  if (protocol !== EtherType.Erspan) return layerOfEtherType(protocol);
  // Type II has a sequence number and a header of its own; type I has neither.
  if (flags & GreFlag.Sequence) packet.at += 8;
  return Layer.Ethernet;
}

function decodeErspanIii(packet: Packet): Layer {
  if (!packet.has(12)) return Layer.Truncated;
  const last = packet.view.getUint16(packet.at + 10);
  const hasPlatformHeader = last & 1;
  packet.at += hasPlatformHeader ? 20 : 12;
  return ((last >> 10) & 0x1f) === ERSPAN_CARRIES_IP ? Layer.Ip : Layer.Ethernet;
}
