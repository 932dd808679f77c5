import { CapturePoint } from '../../decode/cooked';
import { hasOwnId, Mirror, type Packet, Transport } from '../../decode/packet';
import { copyWords } from '../../store/copy-words';
import { hashWords } from '../../store/hash';
import { Slot } from '../../store/hash-rows';
import { Time } from '../../util/time';
import { Content, readContent } from './content';
import { Ends, holds, loadEnds, storeEnds } from './ends';

export const enum Crossing {
  /** How long a packet may wait in a host's queues. */
  Longest = 2 * Time.Second,
  /** From a port to its bridge, where there is no queue. */
  Immediate = 250,
}

/** A power of two. */
const SETS = 4096;
const WAYS = 4;

const enum Row {
  TimeFloat = 0,
  FirstPoint = 2,
  LastPoint,
  HopLimit,
  /** 1 once it has been seen with another source, which a host translates last. */
  IsTranslated,
  FlowEnds,
  LastEnds = FlowEnds + Ends.Words,
  PacketContent = LastEnds + Ends.Words,
  Stride = PacketContent + Content.Words,
}

function haveSameSource(a: Packet, b: Packet): boolean {
  return a.sourcePort === b.sourcePort && a.source.equals(b.source);
}

/** The latest packets that a host has shown, by their content. A sighting is the index of its row. */
export class Sightings {
  private readonly ints = new Int32Array(SETS * WAYS * Row.Stride);
  private readonly floats = new Float64Array(this.ints.buffer);
  // Of the packet in hand.
  private readonly content = new Int32Array(Content.Words);
  private readonly shownEnds = new Int32Array(Ends.Words);
  private readonly flowEnds = new Int32Array(Ends.Words);
  private firstRow = 0;

  /** Takes a packet in hand, with the ends that it shows. The other methods are about that packet. */
  begin(packet: Packet): void {
    readContent(packet, this.content);
    storeEnds(packet, this.shownEnds, 0);
    this.firstRow = (hashWords(this.content, Content.Words) & (SETS - 1)) * WAYS * Row.Stride;
  }

  /** The sighting of the same content in the same flow, or Slot.None. The packet must have its flow's ends. */
  findInFlow(packet: Packet): number {
    const { ints } = this;
    storeEnds(packet, this.flowEnds, 0);
    for (let way = 0, row = this.firstRow; way < WAYS; way++, row += Row.Stride) {
      if (!this.isAlike(row, packet)) continue;
      if (holds(ints, row + Row.FlowEnds, this.flowEnds) || holds(ints, row + Row.LastEnds, this.shownEnds))
        return row;
    }
    return Slot.None;
  }

  /** Whether the packet has moved on from a sighting. One that was sent again comes in where the first did. */
  hasMovedOn(row: number, packet: Packet): boolean {
    const { ints } = this;
    const point = packet.capturePoint;
    if (point !== ints[row + Row.FirstPoint]) return true;
    if (point & CapturePoint.IsExact || point !== ints[row + Row.LastPoint]) return false;
    return packet.time - this.timeOf(row) <= (hasOwnId(packet) ? Mirror.Window : Crossing.Immediate);
  }

  /** The sighting of this packet before it was translated, or Slot.None. `before` is overwritten. */
  findUntranslated(shown: Packet, before: Packet): number {
    let found: number = Slot.None;
    let mostKept = -1;
    for (let way = 0, row = this.firstRow; way < WAYS; way++, row += Row.Stride) {
      if (!this.isAlike(row, shown)) continue;
      this.loadFlowEnds(row, before);
      if (!this.mayHaveBecome(row, before, shown)) continue;
      // Two packets may be alike. Translation keeps what it can of the source, and a host keeps their order.
      const kept = +before.source.equals(shown.source) + +(before.sourcePort === shown.sourcePort);
      if (kept > mostKept || (kept === mostKept && this.timeOf(row) < this.timeOf(found))) found = row;
      mostKept = Math.max(kept, mostKept);
    }
    return found;
  }

  loadShownEnds(into: Packet): void {
    loadEnds(into, this.shownEnds, 0);
  }

  loadFlowEnds(row: number, into: Packet): void {
    loadEnds(into, this.ints, row + Row.FlowEnds);
  }

  /** Notes a packet's first appearance, in place of an earlier packet like it if `row` is one. */
  add(packet: Packet, row: number): void {
    const { ints } = this;
    const at = row === Slot.None ? this.oldest() : row;
    this.floats[(at + Row.TimeFloat) >> 1] = packet.time;
    ints[at + Row.FirstPoint] = ints[at + Row.LastPoint] = packet.capturePoint;
    ints[at + Row.HopLimit] = packet.hopLimit;
    ints[at + Row.IsTranslated] = 0;
    storeEnds(packet, ints, at + Row.FlowEnds);
    copyWords(ints, at + Row.LastEnds, this.shownEnds, 0, Ends.Words);
    copyWords(ints, at + Row.PacketContent, this.content, 0, Content.Words);
  }

  /** Notes a later appearance. */
  follow(row: number, { capturePoint }: Packet): void {
    const { ints } = this;
    ints[row + Row.LastPoint] = capturePoint;
    copyWords(ints, row + Row.LastEnds, this.shownEnds, 0, Ends.Words);
  }

  /** Notes that the packet was translated, and that `real` has the ends of its flow. */
  translate(row: number, shown: Packet, real: Packet): void {
    storeEnds(real, this.ints, row + Row.FlowEnds);
    this.ints[row + Row.IsTranslated] = +!haveSameSource(shown, real);
  }

  private mayHaveBecome(row: number, before: Packet, after: Packet): boolean {
    const { ints } = this;
    // What the host sends itself is translated before any interface shows it.
    if (ints[row + Row.FirstPoint] & CapturePoint.IsOutgoing || ints[row + Row.IsTranslated]) return false;
    if (before.ipVersion !== after.ipVersion || before.ipProtocol !== after.ipProtocol) return false;
    const isEcho = after.destinationPort === before.sourcePort && after.destination.equals(before.source);
    const hops = ints[row + Row.HopLimit] - after.hopLimit;
    if (isEcho || hops < 0 || hops > 1 || !this.hasMovedOn(row, after)) return false;
    const keepsSource = haveSameSource(before, after);
    const isMarked = hasOwnId(after) || after.flowLabel !== 0;
    // On the way in only the destination is translated, and the same bytes may just have been sent to two servers.
    if (!(after.capturePoint & CapturePoint.IsOutgoing)) return keepsSource && isMarked;
    // A proxy may pass on the same bytes too, but from its own address and with a fresh hop limit.
    return isMarked || after.transport === Transport.Tcp || keepsSource || hops === 1;
  }

  private isAlike(row: number, { time }: Packet): boolean {
    return (
      holds(this.ints, row + Row.PacketContent, this.content) &&
      Math.abs(time - this.timeOf(row)) <= Crossing.Longest
    );
  }

  private oldest(): number {
    let oldest = this.firstRow;
    for (let way = 0, row = oldest; way < WAYS; way++, row += Row.Stride) {
      if (this.ints[row + Row.FirstPoint] === 0) return row;
      if (this.timeOf(row) < this.timeOf(oldest)) oldest = row;
    }
    return oldest;
  }

  private timeOf(row: number): number {
    return this.floats[(row + Row.TimeFloat) >> 1];
  }
}
