import type { Packet } from '../decode/packet';
import { dscpOf, vlanOf } from '../decode/tags';
import { finishHash, hashWords, MULTIPLIERS } from '../store/hash';
import { HashRows, Slot } from '../store/hash-rows';
import { Address, AddressLayout } from '../util/address';
import { index } from '../util/index-range';
import type { Micros } from '../util/time';
import { FlowFlag, rowAt, type Side, sideAt, SideWord, Word } from './row';

const [K0, K1, K2, K3, K4, K5, K6, K7, K8, K9] = MULTIPLIERS;

/** Both ends are hashed alike, so that a flow's hash is the same in either direction. */
function hashOfEnd(lastWord: number, rest: number): number {
  const sum = (Math.imul(lastWord, K0) + Math.imul(lastWord >>> 16, K1) + rest) | 0;
  return Math.imul(sum ^ (sum >>> 16), K9);
}

function hashOfPrefix({ w0, w1, w2 }: Address): number {
  const low = Math.imul(w0, K3) + Math.imul(w1, K4) + Math.imul(w2, K5);
  return (low + Math.imul(w0 >>> 16, K6) + Math.imul(w1 >>> 16, K7) + Math.imul(w2 >>> 16, K8)) | 0;
}

/** For ends whose addresses have the same last word. */
function sideByRest({ source, destination, sourcePort, destinationPort }: Packet): Side {
  const order = source.w2 - destination.w2 || source.w1 - destination.w1 || source.w0 - destination.w0;
  return +((order || sourcePort - destinationPort) > 0) as Side;
}

function hasPrefix(ints: Int32Array, at: number, { w0, w1, w2 }: Address): boolean {
  return ((ints[at] ^ w0) | (ints[at + 1] ^ w1) | (ints[at + 2] ^ w2)) === 0;
}

/** The flows of one source. A flow is its slot number. */
export class FlowTable extends HashRows {
  constructor(capacity: number) {
    super(capacity, Word.KeyLength, Word.Stride);
  }

  /** Works out what `lookUp` needs. It reads no row, so it can be done ahead of the packet's turn. */
  identify(packet: Packet): void {
    const { ipVersion, ports, source, destination } = packet;
    if (ipVersion === 0) return this.identifyWithoutIp(packet);
    let ofSource = Math.imul(ports >>> 16, K2);
    let ofDestination = Math.imul(ports & 0xffff, K2);
    if (ipVersion === 6) {
      ofSource = (ofSource + hashOfPrefix(source)) | 0;
      ofDestination = (ofDestination + hashOfPrefix(destination)) | 0;
    }
    const ends = hashOfEnd(source.w3, ofSource) + hashOfEnd(destination.w3, ofDestination);
    // It is as often one side as the other, so there is no branch on it.
    const side = source.w3 === destination.w3 ? sideByRest(packet) : (+(source.w3 > destination.w3) as Side);
    packet.flowHash = finishHash((ends + packet.ipProtocol) | 0);
    packet.flowPorts = (ports << (side << 4)) | (ports >>> (side << 4));
    packet.side = side;
  }

  /** The packet's flow, which is the same in both directions, or Slot.None. */
  lookUp(packet: Packet): number {
    const { ipVersion, source, destination, flowHash: hash } = packet;
    if (ipVersion === 0) return this.lookUpWithoutIp(packet);
    const { ints, buckets, mask } = this;
    const sourceAt = (packet.side & 1) * AddressLayout.Words;
    const destinationAt = AddressLayout.Words - sourceAt;
    // What `find` does, without copying the key first.
    for (let at = index((hash << 1) & mask); ; at = index((at + 2) & mask)) {
      const known = buckets[at];
      if (known === 0) return Slot.None;
      if (known !== hash) continue;
      const flow = buckets[at + 1];
      const row = rowAt(flow);
      const differences =
        (ints[row + sourceAt + 3] ^ source.w3) |
        (ints[row + destinationAt + 3] ^ destination.w3) |
        (ints[row + Word.Ports] ^ packet.flowPorts) |
        (ints[row + Word.Protocol] ^ (ipVersion << 8) ^ packet.ipProtocol);
      if (differences !== 0) continue;
      if (ipVersion === 4) return flow;
      if (hasPrefix(ints, row + sourceAt, source) && hasPrefix(ints, row + destinationAt, destination))
        return flow;
    }
  }

  /** Adds the flow of a packet that has none. There must be room. */
  add(packet: Packet): number {
    const { key } = this;
    const { side } = packet;
    this.keyHash = packet.flowHash;
    if (packet.ipVersion === 0) {
      this.setLinkKey(packet);
    } else {
      packet.source.store(key, Word.Addresses + side * AddressLayout.Words);
      packet.destination.store(key, Word.Addresses + (side ^ 1) * AddressLayout.Words);
      key[Word.Ports] = packet.flowPorts;
      key[Word.Protocol] = (packet.ipVersion << 8) | packet.ipProtocol;
    }
    return this.insert();
  }

  private identifyWithoutIp(packet: Packet): void {
    this.setLinkKey(packet);
    packet.flowHash = hashWords(this.key, Word.KeyLength);
    packet.side = 0;
  }

  private lookUpWithoutIp(packet: Packet): number {
    this.setLinkKey(packet);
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
    return this.ints[rowAt(flow) + word];
  }

  set(flow: number, word: Word, value: number): void {
    this.ints[rowAt(flow) + word] = value;
  }

  is(flow: number, flags: number): boolean {
    return (this.ints[rowAt(flow) + Word.Flags] & flags) !== 0;
  }

  mark(flow: number, flag: FlowFlag): void {
    this.ints[rowAt(flow) + Word.Flags] |= flag;
  }

  unmark(flow: number, flag: FlowFlag): void {
    this.ints[rowAt(flow) + Word.Flags] &= ~flag;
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
    return into.load(this.ints, rowAt(flow) + Word.Addresses + side * AddressLayout.Words);
  }

  port(flow: number, side: Side): number {
    const ports = this.get(flow, Word.Ports);
    return side === 0 ? ports >>> 16 : ports & 0xffff;
  }

  openedAt(flow: number): Micros {
    return this.floats[(rowAt(flow) + Word.OpenedAtFloat) >> 1];
  }

  lastSeen(flow: number): Micros {
    return this.floats[(rowAt(flow) + Word.LastSeenFloat) >> 1];
  }

  dirtySince(flow: number): Micros {
    return this.floats[(rowAt(flow) + Word.DirtySinceFloat) >> 1];
  }

  vlan(flow: number): number {
    return vlanOf(this.requestTags(flow));
  }

  dscp(flow: number): number {
    return dscpOf(this.requestTags(flow));
  }

  /** The client's tags, or the server's while the client has sent nothing. */
  private requestTags(flow: number): number {
    const client = this.clientSide(flow);
    return (
      this.ints[sideAt(flow, client) + SideWord.Tags] || this.ints[sideAt(flow, client ^ 1) + SideWord.Tags]
    );
  }
}
