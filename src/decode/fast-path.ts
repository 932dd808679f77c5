import { type Frame, LinkType } from '../capture/frame';
import { AddressLayout } from '../util/address';
import { index } from '../util/index-range';
import { Layer } from './layer';
import { EtherType, IpProtocol } from './numbers';
import { Cursor, EthernetOctets, type Packet, Transport } from './packet';
import { LinkFlag } from './tags';

const enum Offset {
  EtherType = 12,
  Ip = 14,
  Tcp = 34,
  End = 54,
}

const enum Expected {
  /** The EtherType, then the version and the length of a header without options. */
  Ipv4 = (EtherType.Ipv4 << 8) | 0x45,
  /** Of the word that ends with the fragment offset. */
  FragmentMask = 0x3fff,
  GroupBit = 0x01000000,
}

/**
 * Reads the commonest frame, unicast TCP in IPv4 in Ethernet and captured whole, a third quicker
 * than the layers' own decoders, with the same result. False for any other.
 */
export function readFastPath(frame: Frame, packet: Packet): boolean {
  const { view, capturedLength, wireLength } = frame;
  const at = index(frame.offset);
  if (frame.linkType !== LinkType.Ethernet || frame.fcsLength > 0 || capturedLength < Offset.End)
    return false;
  const typeAndVersion = view.getInt32(at + Offset.EtherType);
  if (typeAndVersion >> 8 !== Expected.Ipv4 || view.getUint8(at + Offset.Ip + 9) !== IpProtocol.Tcp)
    return false;
  const macs0 = view.getInt32(at);
  const idAndFragment = view.getInt32(at + Offset.Ip + 4);
  const offsetFlagsAndWindow = view.getInt32(at + Offset.Tcp + 12);
  const payloadStart = at + Offset.Tcp + (offsetFlagsAndWindow >>> 28) * 4;
  const end = at + Offset.Ip + view.getUint16(at + Offset.Ip + 2);
  if ((macs0 & Expected.GroupBit) | (idAndFragment & Expected.FragmentMask)) return false;
  if (payloadStart < at + Offset.End || payloadStart > end || end > at + capturedLength) return false;

  const { source, destination } = packet;
  packet.frameOctets = packet.octets =
    (wireLength > EthernetOctets.Shortest ? wireLength : EthernetOctets.Shortest) + EthernetOctets.Fcs;
  packet.tags = LinkFlag.Present | LinkFlag.HasMacs | (((typeAndVersion >> 2) & 0x3f) << LinkFlag.DscpShift);
  packet.macs0 = macs0;
  packet.macs1 = view.getInt32(at + 4);
  packet.macs2 = view.getInt32(at + 8);
  packet.etherType = EtherType.Ipv4;

  packet.ipVersion = 4;
  source.w0 = source.w1 = destination.w0 = destination.w1 = 0;
  source.w2 = destination.w2 = AddressLayout.V4Marker;
  source.w3 = view.getInt32(at + Offset.Ip + 12);
  destination.w3 = view.getInt32(at + Offset.Ip + 16);
  packet.ipProtocol = IpProtocol.Tcp;
  packet.ipId = idAndFragment >>> 16;

  packet.transport = Transport.Tcp;
  packet.ports = view.getInt32(at + Offset.Tcp);
  packet.sequence = view.getInt32(at + Offset.Tcp + 4);
  packet.acknowledgement = view.getInt32(at + Offset.Tcp + 8);
  packet.tcpFlags = (offsetFlagsAndWindow >> 16) & 0xff;
  packet.window = offsetFlagsAndWindow & 0xffff;
  packet.checksum = view.getUint16(at + Offset.Tcp + 16);
  packet.payloadStart = payloadStart;
  packet.payloadLength = end - payloadStart;

  packet.at = at + Offset.Tcp;
  packet.payloadEnd = packet.end = packet.wireEnd = end;
  packet.hardEnd = Cursor.NoEnd;
  packet.stoppedAt = Layer.Done;
  return true;
}
