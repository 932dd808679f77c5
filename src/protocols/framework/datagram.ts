import { Chunk } from '../../flows/listener';
import { otherSide, Word } from '../../flows/row';
import type { Application } from '../../records/applications';
import type { Address } from '../../util/address';
import type { Anomaly, ProtocolContext } from './context';
import type { Session } from './session';

/** One UDP or ICMP message, and the flow that it belongs to. The object is reused. */
export class Datagram {
  chunk = new Chunk();
  flow = 0;
  /** The protocol that is being tried, or that the flow speaks. */
  protocol: Application;

  constructor(private readonly context: ProtocolContext) {
    this.protocol = context.applications.udp;
  }

  /** Tells this flow from the others of the source, past and present. */
  get flowSerial(): number {
    return this.context.table.get(this.flow, Word.Serial);
  }

  get sourcePort(): number {
    return this.context.table.port(this.flow, this.chunk.side);
  }

  get destinationPort(): number {
    return this.context.table.port(this.flow, otherSide(this.chunk.side));
  }

  get ipProtocol(): number {
    return this.context.table.ipProtocol(this.flow);
  }

  source(into?: Address): Address {
    return this.context.table.address(this.flow, this.chunk.side, into);
  }

  destination(into?: Address): Address {
    return this.context.table.address(this.flow, otherSide(this.chunk.side), into);
  }

  /** Pairs by a 16-bit ID within this flow. `asker` is the side that sent, or would send, the request. */
  keyOf(id: number, isRequest: boolean): number {
    const asker = isRequest ? this.chunk.side : otherSide(this.chunk.side);
    // By the flow's hash, so that the answer still pairs if the flow was evicted in between.
    return ((this.context.table.hashOf(this.flow) >>> 0) * 2 + asker) * 65_536 + id;
  }

  /** A new session in which this datagram's sender is the client. */
  session(): Session {
    const { context, flow } = this;
    context.table.setClientSide(flow, this.chunk.side);
    return context.session(flow, this.protocol);
  }

  anomaly(anomaly: Anomaly): void {
    this.context.anomaly(this.protocol, anomaly);
  }
}
