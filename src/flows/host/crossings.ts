import { CapturePoint } from '../../decode/cooked';
import { isBareSyn, Packet, Transport } from '../../decode/packet';
import { Cast, castOf } from '../../decode/tags';
import { Slot } from '../../store/hash-rows';
import type { Micros } from '../../util/time';
import type { FlowTable } from '../flow-table';
import type { FlowTracker } from '../flow-tracker';
import { FlowFlag, sideAt, SideWord } from '../row';
import { TcpEndpoint } from '../tcp/endpoint';
import { distance } from '../tcp/sequence';
import { FirstPackets } from './first-packets';
import { isLoopback } from './loopback-halves';
import { Crossing, Sightings } from './sightings';

/** Where a side's latest packet entered the host, and when. */
const enum Entry {
  Point,
  Time,
  Stride,
}

function mayBeRedirected({ capturePoint, ports, tags, destination }: Packet): boolean {
  const isUnicast = castOf(tags) === Cast.Unicast && !destination.isGroup;
  return isUnicast && ports !== 0 && !(capturePoint & CapturePoint.IsOutgoing);
}

/**
 * Stands before the flow tracker in a capture of all a host's interfaces. It passes each packet on once, as it
 * first appeared, and under the addresses of the flow's real ends, however the host translates them.
 */
export class Crossings {
  /** The later appearances, which count on the link only. */
  repeatedFrames = 0;
  repeatedOctets = 0;
  private readonly sightings = new Sightings();
  private readonly firstPackets = new FirstPackets((packet) => this.pass(packet));
  private readonly entries: Float64Array;
  // Only their ends are used.
  private readonly before = new Packet();
  private readonly real = new Packet();
  private readonly endpoint: TcpEndpoint;

  constructor(
    private readonly table: FlowTable,
    private readonly tracker: FlowTracker,
  ) {
    this.entries = new Float64Array(table.capacity * 2 * Entry.Stride);
    this.endpoint = new TcpEndpoint(table);
  }

  /** False for a fragment that another interface has shown. */
  admitsFragment(packet: Packet): boolean {
    this.sightings.begin(packet);
    const sighting = this.sightings.findInFlow(packet);
    if (this.followsInFlow(sighting, packet)) return false;
    this.sightings.add(packet, sighting);
    return true;
  }

  take(packet: Packet): void {
    const { sightings, firstPackets, table } = this;
    const { translations } = this.tracker;
    const mayBeTranslated = packet.ipVersion !== 0 && !isLoopback(packet);
    // A new connection on the same ports may be sent to another server.
    const startsAnew = isBareSyn(packet);
    this.expire(packet.time);
    sightings.begin(packet);
    if (mayBeTranslated && !startsAnew) translations.apply(packet);
    const sighting = sightings.findInFlow(packet);
    if (this.followsInFlow(sighting, packet)) return;
    if (sighting === Slot.None && mayBeTranslated && this.followsTranslated(packet)) return;
    if (startsAnew) translations.forget(packet);

    table.identify(packet);
    firstPackets.releaseBefore(packet);
    const flow = table.lookUp(packet);
    if (flow !== Slot.None && this.isResized(flow, packet)) return this.countRepeat(packet);
    sightings.add(packet, sighting);
    const isFirst = flow === Slot.None || startsAnew;
    if (isFirst && mayBeTranslated && mayBeRedirected(packet)) firstPackets.hold(packet);
    else this.pass(packet);
  }

  /** Passes on the packets that have been held for long enough. */
  expire(now: Micros): void {
    this.firstPackets.expire(now);
  }

  private followsInFlow(sighting: number, packet: Packet): boolean {
    if (sighting === Slot.None || !this.sightings.hasMovedOn(sighting, packet)) return false;
    this.sightings.follow(sighting, packet);
    this.countRepeat(packet);
    return true;
  }

  /** Whether the packet is one already seen with other ends. If so, the translation is learned. */
  private followsTranslated(packet: Packet): boolean {
    const { sightings, before, real } = this;
    sightings.loadShownEnds(packet);
    const sighting = sightings.findUntranslated(packet, before);
    if (sighting === Slot.None || (!isBareSyn(packet) && this.hasOpenFlow(packet))) {
      if (!isBareSyn(packet)) this.tracker.translations.apply(packet);
      return false;
    }
    sightings.loadFlowEnds(sighting, before);
    sightings.loadFlowEnds(sighting, real);
    before.time = packet.time;
    this.redirectFirstPacket(packet);
    this.tracker.translations.learn(packet, real);
    sightings.translate(sighting, packet, real);
    sightings.follow(sighting, packet);
    this.countRepeat(packet);
    return true;
  }

  /** If the flow of `before` has not opened yet, `real` and the flow get the destination of `after`. */
  private redirectFirstPacket(after: Packet): void {
    const { before, real, table } = this;
    table.identify(before);
    const first = this.firstPackets.find(before);
    if (!first) return;
    first.ports = real.ports = (before.ports & ~0xffff) | after.destinationPort;
    Object.assign(real.destination, after.destination);
    Object.assign(first.destination, after.destination);
    table.identify(first);
    this.tracker.translations.learn(before, real);
  }

  private hasOpenFlow(packet: Packet): boolean {
    this.table.identify(packet);
    const flow = this.table.lookUp(packet);
    return flow !== Slot.None && !this.table.is(flow, FlowFlag.Closed);
  }

  /** Offloading cuts and joins packets between interfaces, and the pieces then match no sighting. */
  private isResized(flow: number, packet: Packet): boolean {
    const { entries } = this;
    const { ints } = this.table;
    const { capturePoint, payloadLength, side } = packet;
    const own = sideAt(flow, side);
    const entry = (flow * 2 + side) * Entry.Stride;
    const point = entries[entry + Entry.Point];
    if (packet.transport === Transport.None || ints[own + SideWord.Tags] === 0) return false;
    if (capturePoint === point || packet.time - entries[entry + Entry.Time] > Crossing.Longest) return false;
    if (packet.transport === Transport.Datagram)
      return (capturePoint & ~point & CapturePoint.IsOutgoing) !== 0;
    // A segment that comes in by another way may be the one that fills a hole.
    const sender = this.endpoint.select(flow, side);
    const seenUpTo = capturePoint & CapturePoint.IsOutgoing ? sender.highest : sender.next;
    return payloadLength > 0 && distance(packet.sequence + payloadLength, seenUpTo) >= 0;
  }

  private pass(packet: Packet): void {
    this.tracker.trackAlone(packet);
    const entry = (this.table.lookUp(packet) * 2 + packet.side) * Entry.Stride;
    this.entries[entry + Entry.Point] = packet.capturePoint;
    this.entries[entry + Entry.Time] = packet.time;
  }

  private countRepeat({ frames, octets }: Packet): void {
    this.repeatedFrames += frames;
    this.repeatedOctets += octets;
  }
}
