import { Packet } from '../../decode/packet';
import { type Micros, Time } from '../../util/time';

const enum Limit {
  Packets = 32,
  Wait = 10 * Time.Millisecond,
}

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

/** Holds back each flow's first packet for a moment, as only its way out of the host shows its real destination. */
export class FirstPackets {
  /** Oldest first. */
  private readonly held: Packet[] = [];

  constructor(private readonly release: (packet: Packet) => void) {}

  hold(packet: Packet): void {
    if (this.held.length === Limit.Packets) this.releaseOldest();
    this.held.push(copyOf(packet));
  }

  /** The held packet of this one's flow. Both must have been identified. */
  find({ flowHash, flowPorts }: Packet): Packet | undefined {
    for (const first of this.held)
      if (first.flowHash === flowHash && first.flowPorts === flowPorts) return first;
    return undefined;
  }

  /** Lets go of the first packet of this one's flow, and of no other, whose copy may be yet to come. */
  releaseBefore(packet: Packet): void {
    const first = this.find(packet);
    if (!first) return;
    this.held.splice(this.held.indexOf(first), 1);
    this.release(first);
  }

  expire(now: Micros): void {
    while (this.held.length > 0 && now - this.held[0].time > Limit.Wait) this.releaseOldest();
  }

  private releaseOldest(): void {
    this.release(this.held[0]);
    this.held.shift();
  }
}
