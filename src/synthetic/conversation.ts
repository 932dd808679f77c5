import type { Micros } from '../util/time';
import type { Data } from './bytes';
import type { Host } from './host';
import { ipFrame, type Marking } from './layers';
import { ethernetPacket, type Packet, type Side } from './packet';

export interface Ends extends Marking {
  readonly client: Host;
  readonly server: Host;
  readonly clientPort: number;
  readonly port: number;
  readonly at: Micros;
  readonly record: (packet: Packet) => void;
}

export const peerOf = (side: Side): Side => (side === 'client' ? 'server' : 'client');

/**
 * Two hosts, and a cursor in time. A packet passes the probe at the cursor, and sending takes no
 * time, so in `send(a).after(ms(40)).reply(b)` the probe sees b exactly 40 ms after a.
 */
export abstract class Conversation {
  now: Micros;

  constructor(readonly ends: Ends) {
    this.now = ends.at;
  }

  after(delay: Micros): this {
    this.now += delay;
    return this;
  }

  /** Moves the cursor to a time of the scenario, also backwards. */
  at(time: Micros): this {
    this.now = time;
    return this;
  }

  protected portOf(side: Side): number {
    return side === 'client' ? this.ends.clientPort : this.ends.port;
  }

  protected emit(from: Side, protocol: number, parts: Data[]): this {
    const { ends } = this;
    ends.record(
      ethernetPacket(this.now, ipFrame(ends[from], ends[peerOf(from)], protocol, parts, ends), from),
    );
    return this;
  }
}
