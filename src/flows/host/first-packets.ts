import { isUdp, Packet } from '../../decode/packet';
import { type Micros, Time } from '../../util/time';
import { isIcmpError } from './content';

const MOST_HELD_PACKETS = 32;
const LONGEST_HOLD = 10 * Time.Millisecond;

/** A copy that outlasts the capture's buffer. */
function copyOf(packet: Packet): Packet {
  const copy = new Packet();
  const { source, destination } = copy;
  const start = Math.min(packet.at, packet.payloadStart);
  const bytes = Buffer.from(packet.bytes.subarray(start, packet.end));
  Object.assign(copy, packet, {
    source: Object.assign(source, packet.source),
    destination: Object.assign(destination, packet.destination),
    bytes,
    view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  });
  copy.at -= start;
  copy.end -= start;
  copy.wireEnd -= start;
  copy.payloadStart -= start;
  copy.payloadEnd -= start;
  return copy;
}

function shareFlow(a: Packet, b: Packet): boolean {
  return a.flowHash === b.flowHash && a.flowPorts === b.flowPorts;
}

function mayHaveCaused(first: Packet, later: Packet): boolean {
  if (shareFlow(first, later) || isIcmpError(later)) return true;
  // DHCP and SIP answer from other ports, or by broadcast.
  return (
    isUdp(first) && isUdp(later) && (later.source.equals(first.destination) || later.destination.isGroup)
  );
}

/** Holds back each flow's first packet for a moment, as only its way out of the host shows its real destination. */
export class FirstPackets {
  /** Oldest first. */
  private readonly held: Packet[] = [];

  constructor(private readonly release: (packet: Packet) => void) {}

  hold(packet: Packet): void {
    if (this.held.length === MOST_HELD_PACKETS) this.releaseOldest();
    this.held.push(copyOf(packet));
  }

  /** The held packet of this one's flow. Both must have been identified. */
  find(packet: Packet): Packet | undefined {
    return this.held.find((first) => shareFlow(first, packet));
  }

  /** Lets go of the packets that may have caused this one, and of no others, whose copies may be yet to come. */
  releaseBefore(packet: Packet): void {
    const { held } = this;
    for (let at = 0; at < held.length; at++) {
      if (mayHaveCaused(held[at], packet)) this.release(held.splice(at--, 1)[0]);
    }
  }

  expire(now: Micros): void {
    while (this.held.length > 0 && now - this.held[0].time > LONGEST_HOLD) this.releaseOldest();
  }

  private releaseOldest(): void {
    this.release(this.held[0]);
    this.held.shift();
  }
}
