import { IpProtocol, TcpFlag } from '../../decode/numbers';
import { Layer } from '../../decode/layer';
import { type Packet, Transport } from '../../decode/packet';
import { MULTIPLIERS } from '../../store/hash';

export const enum Content {
  Words = 6,
}

const enum Length {
  TcpHeader = 20,
  /** The type, code and checksum, and an echo's identifier, which is translated like a port. */
  IcmpStart = 6,
  Summed = 128,
}

const FIRST_ICMPV6_INFORMATION = 128;
/** Unreachable, time exceeded and parameter problem. */
const ICMP_ERRORS: readonly number[] = [3, 11, 12];
const [MULTIPLIER] = MULTIPLIERS;

function sumOf({ view, end: capturedEnd }: Packet, start: number, wireEnd: number): number {
  const end = Math.min(wireEnd, capturedEnd, start + Length.Summed);
  let sum = 0;
  let at = start;
  for (; at + 4 <= end; at += 4) sum = Math.imul(sum ^ (sum >>> 15) ^ view.getInt32(at), MULTIPLIER);
  for (; at < end; at++) sum = Math.imul(sum ^ (sum >>> 15) ^ view.getUint8(at), MULTIPLIER);
  return sum;
}

export function isIcmpError({ transport, ipProtocol, bytes, payloadStart }: Packet): boolean {
  if (transport !== Transport.Datagram || ipProtocol === IpProtocol.Udp) return false;
  const type = bytes[payloadStart];
  return ipProtocol === IpProtocol.Icmp ? ICMP_ERRORS.includes(type) : type < FIRST_ICMPV6_INFORMATION;
}

function sumOfDatagram(packet: Packet): number {
  const { ipProtocol, payloadStart, payloadEnd } = packet;
  if (ipProtocol === IpProtocol.Udp) return sumOf(packet, payloadStart, payloadEnd);
  const type = packet.bytes[payloadStart];
  // The packet that an error quotes is translated too.
  return isIcmpError(packet) ? type : type ^ sumOf(packet, payloadStart + Length.IcmpStart, payloadEnd);
}

/** Writes down what tells a packet from others, and what neither forwarding nor translation changes. */
export function readContent(packet: Packet, content: Int32Array): void {
  const { at, ipVersion, transport, tcpFlags } = packet;
  const isTcp = transport === Transport.Tcp;
  content[0] = ipVersion === 0 ? packet.etherType : packet.ipId ^ packet.flowLabel;
  content[1] = transport === Transport.None ? packet.wireEnd - at : packet.payloadLength;
  content[2] = isTcp ? packet.sequence : packet.stoppedAt === Layer.Fragment ? ~packet.fragmentOffset : 0;
  content[3] = isTcp ? packet.acknowledgement : 0;
  content[4] = isTcp ? (packet.window << 8) | tcpFlags : 0;
  if (transport === Transport.None) content[5] = sumOf(packet, at, packet.end);
  else if (!isTcp) content[5] = sumOfDatagram(packet);
  // Timestamps tell a retransmission from its original. A router may lower the segment size that a SYN offers.
  else content[5] = tcpFlags & TcpFlag.Syn ? 0 : sumOf(packet, at + Length.TcpHeader, packet.payloadStart);
}
