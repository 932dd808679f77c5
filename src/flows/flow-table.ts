import { Address, AddressLayout } from '../common/address';
import { HashRows } from '../common/hash-rows';
import type { Micros } from '../common/time';
import type { Packet } from '../decode/packet';
import { dscpOf, vlanOf } from './link-tags';
import { FlowFlag, otherSide, type Side, sideAt, SideFlag, SideWord, Word } from './record';

export const NO_ROUND_TRIP: Micros = -1;

function sourceComesFirst(
  { source, destination }: Packet,
  sourcePort: number,
  destinationPort: number,
): boolean {
  if (source.w3 !== destination.w3) return source.w3 < destination.w3;
  if (source.w2 !== destination.w2) return source.w2 < destination.w2;
  if (source.w1 !== destination.w1) return source.w1 < destination.w1;
  if (source.w0 !== destination.w0) return source.w0 < destination.w0;
  return sourcePort <= destinationPort;
}

/** The flows of one source. A flow is its slot number. */
export class FlowTable extends HashRows {
  constructor(capacity: number) {
    super(capacity, Word.KeyLength, Word.Stride);
  }

  /** Makes `key` the packet's flow, the same in both directions, and returns the side that sent it. */
  setKey(packet: Packet): Side {
    const { key } = this;
    if (packet.ipVersion === 0) {
      key.fill(0);
      key[Word.Addresses] = packet.macs0;
      key[Word.Addresses + 1] = packet.macs1;
      key[Word.Addresses + 2] = packet.macs2;
      key[Word.Ports] = packet.etherType;
      return 0;
    }
    const sourcePort = packet.hasTransport ? packet.sourcePort : 0;
    const destinationPort = packet.hasTransport ? packet.destinationPort : 0;
    const side = sourceComesFirst(packet, sourcePort, destinationPort) ? 0 : 1;
    packet.source.store(key, side * AddressLayout.Words);
    packet.destination.store(key, (side ^ 1) * AddressLayout.Words);
    key[Word.Ports] =
      side === 0 ? (sourcePort << 16) | destinationPort : (destinationPort << 16) | sourcePort;
    key[Word.Protocol] = (packet.ipVersion << 8) | packet.ipProtocol;
    return side;
  }

  get(flow: number, word: Word): number {
    return this.ints[flow * Word.Stride + word];
  }

  set(flow: number, word: Word, value: number): void {
    this.ints[flow * Word.Stride + word] = value;
  }

  is(flow: number, flags: number): boolean {
    return (this.ints[flow * Word.Stride + Word.Flags] & flags) !== 0;
  }

  mark(flow: number, flag: FlowFlag): void {
    this.ints[flow * Word.Stride + Word.Flags] |= flag;
  }

  unmark(flow: number, flag: FlowFlag): void {
    this.ints[flow * Word.Stride + Word.Flags] &= ~flag;
  }

  clientSide(flow: number): Side {
    return (this.get(flow, Word.Flags) & FlowFlag.ClientIsSideOne) as Side;
  }

  setClientSide(flow: number, side: Side): void {
    this.set(flow, Word.Flags, (this.get(flow, Word.Flags) & ~FlowFlag.ClientIsSideOne) | side);
  }

  ipVersion(flow: number): 0 | 4 | 6 {
    return (this.get(flow, Word.Protocol) >> 8) as 0 | 4 | 6;
  }

  ipProtocol(flow: number): number {
    return this.get(flow, Word.Protocol) & 0xff;
  }

  address(flow: number, side: Side, into: Address = new Address()): Address {
    return into.load(this.ints, flow * Word.Stride + Word.Addresses + side * AddressLayout.Words);
  }

  port(flow: number, side: Side): number {
    const ports = this.get(flow, Word.Ports);
    return side === 0 ? ports >>> 16 : ports & 0xffff;
  }

  openedAt(flow: number): Micros {
    return this.floats[(flow * Word.Stride + Word.OpenedAtFloat) >> 1];
  }

  lastSeen(flow: number): Micros {
    return this.floats[(flow * Word.Stride + Word.LastSeenFloat) >> 1];
  }

  vlan(flow: number): number {
    return vlanOf(this.requestTags(flow));
  }

  dscp(flow: number): number {
    return dscpOf(this.requestTags(flow));
  }

  /** From the probe to `side` and back, or NO_ROUND_TRIP. */
  roundTripTo(flow: number, side: Side): Micros {
    const sender = sideAt(flow, otherSide(side));
    if (!(this.ints[sender + SideWord.Flags] & SideFlag.RoundTripKnown)) return NO_ROUND_TRIP;
    return this.floats[(sender + SideWord.RoundTripFloat) >> 1];
  }

  /** The client's tags, or the server's while the client has sent nothing. */
  private requestTags(flow: number): number {
    const client = this.clientSide(flow);
    return (
      this.ints[sideAt(flow, client) + SideWord.Tags] || this.ints[sideAt(flow, client ^ 1) + SideWord.Tags]
    );
  }
}
