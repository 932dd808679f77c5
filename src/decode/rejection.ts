import { decodeIpv4, decodeIpv6 } from './ip';
import { Layer } from './layer';
import { IcmpType, IpProtocol } from './numbers';
import { Cursor, type Packet } from './packet';

const enum Unreachable {
  V4 = 3,
  V6 = 1,
  /** This code only asks for smaller packets. */
  FragmentationNeeded = 4,
  HeaderLength = 8,
}

/** RFC 792: an error quotes at least so much of the transport header. */
const QUOTED_TRANSPORT = 8;

function isRejection({ ipProtocol, bytes, payloadStart, payloadEnd }: Packet): boolean {
  if (ipProtocol !== IpProtocol.Icmp && ipProtocol !== IpProtocol.Icmpv6) return false;
  if (payloadEnd - payloadStart < Unreachable.HeaderLength) return false;
  if (ipProtocol === IpProtocol.Icmpv6) return bytes[payloadStart] === Unreachable.V6;
  return (
    bytes[payloadStart] === Unreachable.V4 && bytes[payloadStart + 1] !== Unreachable.FragmentationNeeded
  );
}

/**
 * If a datagram is an ICMP "destination unreachable", reads the addresses, ports and TCP sequence number
 * of the packet that it rejects. False for any other.
 */
export function readRejected(datagram: Packet, rejected: Packet): boolean {
  if (!isRejection(datagram)) return false;
  const { view, ipProtocol } = datagram;
  rejected.view = view;
  rejected.at = datagram.payloadStart + Unreachable.HeaderLength;
  rejected.end = rejected.wireEnd = datagram.payloadEnd;
  rejected.hardEnd = Cursor.NoEnd;
  const layer = ipProtocol === IpProtocol.Icmpv6 ? decodeIpv6(rejected) : decodeIpv4(rejected);
  if (!rejected.has(QUOTED_TRANSPORT)) return false;
  const { at } = rejected;
  if (layer === Layer.Icmp) {
    rejected.ports = view.getUint16(at + 4) << 16;
    return (
      view.getUint8(at) === (ipProtocol === IpProtocol.Icmpv6 ? IcmpType.EchoRequestV6 : IcmpType.EchoRequest)
    );
  }
  rejected.ports = view.getInt32(at);
  rejected.sequence = view.getInt32(at + 4);
  return layer === Layer.Tcp || layer === Layer.Udp;
}
