import { Address, AddressLayout } from '../common/address';
import { finishHash, HashRows, MULTIPLIERS, Slot } from '../common/hash-rows';
import type { Micros } from '../common/time';
import type { Packet } from '../decode/packet';
import { dscpOf, vlanOf } from './link-tags';
import { FlowFlag, otherSide, type Side, sideAt, SideFlag, SideWord, Word } from './record';

export const NO_ROUND_TRIP: Micros = -1;

const [K0, K1, K2, K3, K4, K5, K6] = MULTIPLIERS;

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
  /** Which side sent the packet that was last looked up. */
  sender: Side = 0;

  constructor(capacity: number) {
    super(capacity, Word.KeyLength, Word.Stride);
  }

  /** The packet's flow, which is the same in both directions, or Slot.None. */
  lookUp(packet: Packet): number {
    if (packet.ipVersion === 4 && packet.hasTransport) return this.lookUpV4(packet);
    this.sender = this.setKey(packet);
    return this.find();
  }

  /** Adds the flow of the packet that was last looked up. There must be room. */
  add(packet: Packet): number {
    this.setKey(packet);
    return this.insert();
  }

  /** What `find` does, for a key of which only four words vary. Most frames come this way. */
  private lookUpV4(packet: Packet): number {
    const { sourcePort, destinationPort } = packet;
    const source = packet.source.w3;
    const destination = packet.destination.w3;
    const forward = source < destination || (source === destination && sourcePort <= destinationPort);
    const first = forward ? source : destination;
    const second = forward ? destination : source;
    const ports = forward ? (sourcePort << 16) | destinationPort : (destinationPort << 16) | sourcePort;
    const protocol = (4 << 8) | packet.ipProtocol;
    const lowHalves =
      Math.imul(first, K0) + Math.imul(second, K1) + Math.imul(ports, K2) + Math.imul(protocol, K3);
    const highHalves =
      Math.imul(first >>> 16, K4) + Math.imul(second >>> 16, K5) + Math.imul(ports >>> 16, K6);
    const hash = finishHash((lowHalves + highHalves) | 0);
    const { ints, buckets, mask } = this;
    this.sender = forward ? 0 : 1;
    this.keyHash = hash;
    for (let at = (hash << 1) & mask; buckets[at] !== 0; at = (at + 2) & mask) {
      if (buckets[at] !== hash) continue;
      const flow = buckets[at + 1];
      const row = flow * Word.Stride;
      const sameHosts = ints[row + Word.FirstV4] === first && ints[row + Word.SecondV4] === second;
      if (sameHosts && ints[row + Word.Ports] === ports && ints[row + Word.Protocol] === protocol)
        return flow;
    }
    return Slot.None;
  }

  private setKey(packet: Packet): Side {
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
