import { type Frame, LinkType } from '../../capture/frame';
import { type Packet, Transport } from '../../decode/packet';
import { LinkFlag } from '../../decode/tags';
import { ProtocolDirectory } from '../rmon2/protocol-directory';
import { Layer, type ProtocolEntry } from '../rmon2/protocol-entry';
import type { ProbeContext } from '../table';

const NOWHERE = -1;
const ETHER_TYPE_AT = 12;
const VLAN_TAG_TYPES: readonly number[] = [0x8100, 0x88a8, 0x9100];
const IPV6_HEADER_OCTETS = 40;
const IPV6_NEXT_HEADER_AT = 6;

/** Where the header of this EtherType starts in an Ethernet frame, if only VLAN tags come before it. */
function networkStart({ linkType, view, offset, capturedLength }: Frame, etherType: number): number {
  if (linkType !== LinkType.Ethernet) return NOWHERE;
  for (let at = offset + ETHER_TYPE_AT; at + 2 <= offset + capturedLength; at += 4) {
    const type = view.getUint16(at);
    if (type === etherType) return at + 2;
    if (!VLAN_TAG_TYPES.includes(type)) break;
  }
  return NOWHERE;
}

/** Tests single frames against entries of the protocol directory. With no flow to go by, ports decide. */
export class ProtocolMatcher {
  private readonly directory: ProtocolDirectory;

  constructor(private readonly probe: ProbeContext) {
    this.directory = probe.shared(ProtocolDirectory);
  }

  knows(localIndex: number): boolean {
    return this.directory.withLocalIndex(localIndex) !== undefined;
  }

  matches(localIndex: number, packet: Packet): boolean {
    const entry = this.directory.withLocalIndex(localIndex);
    return entry !== undefined && this.isOf(entry, packet);
  }

  /** Where the protocol starts in the frame's bytes, or -1. */
  startOf(localIndex: number, frame: Frame, packet: Packet): number {
    const entry = this.directory.withLocalIndex(localIndex);
    if (!entry || !this.isOf(entry, packet)) return NOWHERE;
    if (!entry.parent) return frame.offset;
    // A reassembled datagram's payload is in other memory.
    if (entry.layer === Layer.Application)
      return packet.bytes === frame.bytes ? packet.payloadStart : NOWHERE;
    if (packet.tags & LinkFlag.Tunnelled) return NOWHERE;
    if (entry.layer === Layer.Network) return networkStart(frame, entry.number);
    const ip = networkStart(frame, entry.parent.number);
    if (ip === NOWHERE) return NOWHERE;
    if (packet.ipVersion === 6)
      return frame.bytes[ip + IPV6_NEXT_HEADER_AT] === entry.number ? ip + IPV6_HEADER_OCTETS : NOWHERE;
    const isLaterFragment = (frame.view.getUint16(ip + 6) & 0x1fff) !== 0;
    return isLaterFragment ? NOWHERE : ip + (frame.bytes[ip] & 0xf) * 4;
  }

  private isOf(entry: ProtocolEntry, packet: Packet): boolean {
    if (!entry.parent) return true;
    if (entry.layer === Layer.Network) {
      return packet.ipVersion === 0
        ? packet.etherType === entry.number
        : entry === this.directory.network(packet.ipVersion);
    }
    if (packet.ipVersion === 0 || !this.isOf(entry.parent, packet)) return false;
    if (entry.layer === Layer.Transport) return packet.ipProtocol === entry.number;
    return (
      packet.transport !== Transport.None &&
      (this.isOnPort(entry, packet.sourcePort) || this.isOnPort(entry, packet.destinationPort))
    );
  }

  private isOnPort({ number, application, parent }: ProtocolEntry, port: number): boolean {
    if (port === number) return true;
    return application !== undefined && this.probe.applications.onPort(parent!.number, port) === application;
  }
}
