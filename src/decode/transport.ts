import { Layer } from './layer';
import { IcmpType, IpProtocol } from './numbers';
import { type Packet, Transport } from './packet';

const enum TunnelPort {
  Gtp = 2152,
  Vxlan = 4789,
  VxlanGpe = 4790,
  Geneve = 6081,
  LinuxVxlan = 8472,
  Tzsp = 37_008,
}

export function decodeTcp(packet: Packet): Layer {
  // A short snap length may cut the header anywhere after the flags.
  if (!packet.has(14)) return Layer.Truncated;
  const { at, view } = packet;
  const offsetAndFlags = view.getUint16(at + 12);
  const headerLength = (offsetAndFlags >>> 12) * 4;
  if (headerLength < 20 || at + headerLength > packet.wireEnd) return Layer.BadTransportHeader;
  packet.ports = view.getInt32(at);
  packet.sequence = view.getInt32(at + 4);
  packet.acknowledgement = view.getInt32(at + 8);
  packet.tcpFlags = offsetAndFlags & 0xff;
  const whole = packet.has(18);
  packet.window = whole ? view.getUint16(at + 14) : 1;
  packet.checksum = whole ? view.getUint16(at + 16) : 0;
  packet.startPayload(Transport.Tcp, at + headerLength);
  return Layer.Done;
}

export function decodeUdp(packet: Packet): Layer {
  if (!packet.has(8)) return Layer.Truncated;
  const { at, view } = packet;
  const length = view.getUint16(at + 4);
  // Offloaded and jumbo datagrams leave the length 0.
  if (length > 0 && length < 8) return Layer.BadTransportHeader;
  if (length > 0 && at + length < packet.wireEnd) packet.endAt(at + length);
  packet.ports = view.getInt32(at);
  packet.checksum = view.getUint16(at + 6);
  packet.at = at + 8;
  // If what looks like a tunnel holds no IP, the datagram stands as it is.
  packet.startPayload(Transport.Datagram, at + 8);
  const configured = packet.tunnelPorts?.get(packet.destinationPort);
  if (configured !== undefined) return configured;
  switch (packet.destinationPort) {
    case TunnelPort.Vxlan:
    case TunnelPort.LinuxVxlan:
      return Layer.Vxlan;
    case TunnelPort.Geneve:
      return Layer.Geneve;
    case TunnelPort.Gtp:
      return Layer.Gtp;
    case TunnelPort.VxlanGpe:
      return Layer.VxlanGpe;
    case TunnelPort.Tzsp:
      return Layer.Tzsp;
    default:
      return Layer.Done;
  }
}

/** Never looks further: a packet quoted in an ICMP error is not traffic. */
export function decodeIcmp(packet: Packet): Layer {
  if (!packet.has(8)) return packet.end < packet.wireEnd ? Layer.Truncated : Layer.Done;
  const { at, view } = packet;
  const type = view.getUint8(at);
  const identifier = view.getUint16(at + 4);
  const v6 = packet.ipProtocol === IpProtocol.Icmpv6;
  if (type === (v6 ? IcmpType.EchoRequestV6 : IcmpType.EchoRequest)) packet.ports = identifier << 16;
  else if (type === (v6 ? IcmpType.EchoReplyV6 : IcmpType.EchoReply)) packet.ports = identifier;
  packet.checksum = view.getUint16(at + 2);
  packet.startPayload(Transport.Datagram, at);
  return Layer.Done;
}
