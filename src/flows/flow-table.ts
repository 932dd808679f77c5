import { Address, AddressLayout } from '../common/address';
import { finishHash, hashWords, MULTIPLIERS } from '../common/hash';
import { HashRows, Slot } from '../common/hash-rows';
import type { Micros } from '../common/time';
import type { Packet } from '../decode/packet';
import { dscpOf, vlanOf } from './link-tags';
import { FlowFlag, otherSide, type Side, sideAt, SideFlag, SideWord, Word } from './record';

export const NO_ROUND_TRIP: Micros = -1;

const [K0, K1, K2, K3, K4, K5, K6, K7, K8, K9] = MULTIPLIERS;

/** Both ends are hashed alike, so that a flow's hash is the same in either direction. */
function hashOfEnd(address: Address, port: number, ipVersion: number): number {
  const { w3 } = address;
  let sum = (Math.imul(w3, K0) + Math.imul(w3 >>> 16, K1) + Math.imul(port, K2)) | 0;
  if (ipVersion === 6) {
    const { w0, w1, w2 } = address;
    sum = (sum + Math.imul(w0, K3) + Math.imul(w1, K4) + Math.imul(w2, K5)) | 0;
    sum = (sum + Math.imul(w0 >>> 16, K6) + Math.imul(w1 >>> 16, K7) + Math.imul(w2 >>> 16, K8)) | 0;
  }
  return Math.imul(sum ^ (sum >>> 16), K9);
}

/** The side of an IP packet's source. It is as often one as the other, so the usual case has no branch. */
function senderOf({ source, destination }: Packet, sourcePort: number, destinationPort: number): Side {
  if (source.w3 !== destination.w3) return +(source.w3 > destination.w3) as Side;
  const order = source.w2 - destination.w2 || source.w1 - destination.w1 || source.w0 - destination.w0;
  return +((order || sourcePort - destinationPort) > 0) as Side;
}

function portsOf(sender: Side, sourcePort: number, destinationPort: number): number {
  return (sourcePort << (16 - 16 * sender)) | (destinationPort << (16 * sender));
}

function hasPrefix(ints: Int32Array, at: number, { w0, w1, w2 }: Address): boolean {
  return ((ints[at] ^ w0) | (ints[at + 1] ^ w1) | (ints[at + 2] ^ w2)) === 0;
}

/** The flows of one source. A flow is its slot number. */
export class FlowTable extends HashRows {
  /** Which side sent the packet that was last looked up. */
  sender: Side = 0;

  constructor(capacity: number) {
    super(capacity, Word.KeyLength, Word.Stride);
  }

  hashOfPacket(packet: Packet): number {
    const { ipVersion, hasTransport } = packet;
    if (ipVersion === 0) return this.hashWithoutIp(packet);
    const source = hashOfEnd(packet.source, hasTransport ? packet.sourcePort : 0, ipVersion);
    const destination = hashOfEnd(packet.destination, hasTransport ? packet.destinationPort : 0, ipVersion);
    return finishHash((source + destination + packet.ipProtocol) | 0);
  }

  /** The packet's flow, which is the same in both directions, or Slot.None. */
  lookUp(packet: Packet, hash: number): number {
    const { ipVersion, hasTransport, source, destination } = packet;
    if (ipVersion === 0) return this.lookUpWithoutIp(packet);
    const sourcePort = hasTransport ? packet.sourcePort : 0;
    const destinationPort = hasTransport ? packet.destinationPort : 0;
    const sender = senderOf(packet, sourcePort, destinationPort);
    const ports = portsOf(sender, sourcePort, destinationPort);
    const protocol = (ipVersion << 8) | packet.ipProtocol;
    const { ints, buckets, mask } = this;
    this.sender = sender;
    this.keyHash = hash;
    // What `find` does, without copying the key first.
    for (let at = (hash << 1) & mask; buckets[at] !== 0; at = (at + 2) & mask) {
      if (buckets[at] !== hash) continue;
      const flow = buckets[at + 1];
      const row = flow * Word.Stride;
      const sourceAt = row + Word.Addresses + sender * AddressLayout.Words;
      const destinationAt = row + Word.Addresses + (sender ^ 1) * AddressLayout.Words;
      const differences =
        (ints[sourceAt + 3] ^ source.w3) |
        (ints[destinationAt + 3] ^ destination.w3) |
        (ints[row + Word.Ports] ^ ports) |
        (ints[row + Word.Protocol] ^ protocol);
      if (differences !== 0) continue;
      if (ipVersion === 4) return flow;
      if (hasPrefix(ints, sourceAt, source) && hasPrefix(ints, destinationAt, destination)) return flow;
    }
    return Slot.None;
  }

  /** Adds the flow of the packet that was last looked up. There must be room. */
  add(packet: Packet): number {
    const { key, sender } = this;
    if (packet.ipVersion === 0) return this.insert();
    packet.source.store(key, Word.Addresses + sender * AddressLayout.Words);
    packet.destination.store(key, Word.Addresses + (sender ^ 1) * AddressLayout.Words);
    key[Word.Ports] = packet.hasTransport ? portsOf(sender, packet.sourcePort, packet.destinationPort) : 0;
    key[Word.Protocol] = (packet.ipVersion << 8) | packet.ipProtocol;
    return this.insert();
  }

  private hashWithoutIp(packet: Packet): number {
    this.setLinkKey(packet);
    return hashWords(this.key, Word.KeyLength);
  }

  private lookUpWithoutIp(packet: Packet): number {
    this.setLinkKey(packet);
    this.sender = 0;
    return this.find();
  }

  private setLinkKey(packet: Packet): void {
    const { key } = this;
    key.fill(0);
    key[Word.Addresses] = packet.macs0;
    key[Word.Addresses + 1] = packet.macs1;
    key[Word.Addresses + 2] = packet.macs2;
    key[Word.Ports] = packet.etherType;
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

  unsettledSince(flow: number): Micros {
    return this.floats[(flow * Word.Stride + Word.UnsettledSinceFloat) >> 1];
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
