import { bytes, checksum, type Data, sumWords, toBuffer, u16 } from './bytes';
import type { Host } from './host';

export const enum EtherType {
  Ipv4 = 0x0800,
  Arp = 0x0806,
  Vlan = 0x8100,
  Ipv6 = 0x86dd,
}

export const enum IpProtocol {
  Icmp = 1,
  Ipv4 = 4,
  Tcp = 6,
  Udp = 17,
  Ipv6 = 41,
  Fragment = 44,
  Gre = 47,
  Icmpv6 = 58,
}

export const enum HeaderLength {
  Macs = 12,
  Ipv4 = 20,
  Ipv6 = 40,
}

/** Where the checksum lies in each transport header. */
const CHECKSUM_AT = new Map<number, number>([
  [IpProtocol.Tcp, 16],
  [IpProtocol.Udp, 6],
  [IpProtocol.Icmp, 2],
  [IpProtocol.Icmpv6, 2],
]);

export interface Marking {
  /** One VLAN id, or a stack with the outermost first. Bits 13 to 15 are the priority. */
  readonly vlan?: number | readonly number[];
  readonly dscp?: number;
}

export function ethernetHeader(to: Buffer, from: Buffer, type: number, vlan: Marking['vlan'] = []): Buffer {
  const tags = typeof vlan === 'number' ? [vlan] : vlan;
  const header = Buffer.allocUnsafe(HeaderLength.Macs + tags.length * 4 + 2);
  header.set(to, 0);
  header.set(from, 6);
  tags.forEach((tag, index) => header.writeUInt32BE(EtherType.Vlan * 0x10000 + tag, 12 + index * 4));
  header.writeUInt16BE(type, header.length - 2);
  return header;
}

/** An Ethernet frame that holds the parts in an IP packet, with every checksum filled in. */
export function ipFrame(
  from: Host,
  to: Host,
  protocol: number,
  parts: Data[],
  marking: Marking = {},
): Buffer {
  const link = ethernetHeader(to.mac, from.mac, from.isV4 ? EtherType.Ipv4 : EtherType.Ipv6, marking.vlan);
  const body = parts.map(toBuffer);
  const length = body.reduce((sum, part) => sum + part.length, 0);
  const trafficClass = (marking.dscp ?? 0) << 2;
  const header = (from.isV4 ? ipv4Header : ipv6Header)(from, to, protocol, length, trafficClass);
  const frame = Buffer.concat([link, header, ...body]);
  const checksumAt = CHECKSUM_AT.get(protocol);
  if (checksumAt !== undefined && checksumAt + 2 <= length) {
    const start = frame.length - length;
    const pseudoHeader =
      protocol === IpProtocol.Icmp ? 0 : sumWords(from.address) + sumWords(to.address) + protocol + length;
    const value = checksum(pseudoHeader + sumWords(frame, start));
    // In UDP a 0 means that there is no checksum (RFC 768).
    frame.writeUInt16BE(value === 0 && protocol === IpProtocol.Udp ? 0xffff : value, start + checksumAt);
  }
  return frame;
}

/** Segmentation offload leaves 0 in a length field that would overflow. */
const lengthField = (length: number): number => (length > 0xffff ? 0 : length);

function ipv4Header(from: Host, to: Host, protocol: number, length: number, trafficClass: number): Buffer {
  const header = Buffer.allocUnsafe(HeaderLength.Ipv4);
  header[0] = 0x45;
  header[1] = trafficClass;
  header.writeUInt16BE(lengthField(HeaderLength.Ipv4 + length), 2);
  header.writeUInt32BE(from.nextIpId() * 0x10000, 4);
  header[8] = 64;
  header[9] = protocol;
  header.set(from.address, 12);
  header.set(to.address, 16);
  return sealIpv4(header);
}

function ipv6Header(from: Host, to: Host, protocol: number, length: number, trafficClass: number): Buffer {
  const header = Buffer.allocUnsafe(HeaderLength.Ipv6);
  header.writeUInt32BE(0x60000000 | (trafficClass << 20), 0);
  header.writeUInt16BE(lengthField(length), 4);
  header[6] = protocol;
  header[7] = 64;
  header.set(from.address, 8);
  header.set(to.address, 24);
  return header;
}

/** Renews the header checksum of an IPv4 packet, in place. */
export function sealIpv4(packet: Buffer): Buffer {
  packet.writeUInt16BE(0, 10);
  packet.writeUInt16BE(checksum(sumWords(packet, 0, (packet[0] & 15) * 4)), 10);
  return packet;
}

export function udpDatagram(fromPort: number, toPort: number, ...parts: Data[]): Buffer {
  const payload = bytes(...parts);
  return bytes([...u16(fromPort), ...u16(toPort), ...u16(lengthField(8 + payload.length)), 0, 0], payload);
}

export interface EthernetParts {
  readonly to: Buffer;
  readonly from: Buffer;
  /** The addresses, tags and type. */
  readonly header: Buffer;
  readonly type: number;
  readonly payload: Buffer;
  readonly isIp: boolean;
}

export function splitEthernet(frame: Buffer): EthernetParts {
  let at: number = HeaderLength.Macs;
  while (frame.readUInt16BE(at) === EtherType.Vlan) at += 4;
  const type = frame.readUInt16BE(at);
  return {
    to: frame.subarray(0, 6),
    from: frame.subarray(6, 12),
    header: frame.subarray(0, at + 2),
    type,
    payload: frame.subarray(at + 2),
    isIp: type === EtherType.Ipv4 || type === EtherType.Ipv6,
  };
}
