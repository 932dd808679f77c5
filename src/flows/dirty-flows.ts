import { EtherType } from '../decode/numbers';
import { castOf, LinkFlag, vlanOf } from '../decode/tags';
import { FlowDelta, type SenderDelta, type FlowDeltaSink } from '../records/flow-delta';
import type { Micros } from '../util/time';
import type { FlowTable } from './flow-table';
import { FlowFlag, otherSide, rowAt, type Side, sideAt, SideWord, Word } from './row';

/** A power of two. Past it the oldest is flushed early. */
const MOST_FLOWS = 8192;

/** The flows that have counted frames since their last record. They are flushed in the order that they came. */
export class DirtyFlows {
  private readonly ring = new Int32Array(MOST_FLOWS);
  private oldest = 0;
  private size = 0;
  private readonly delta = new FlowDelta();

  constructor(
    private readonly table: FlowTable,
    private readonly sink: FlowDeltaSink,
  ) {}

  add(flow: number, time: Micros): void {
    if (this.size === MOST_FLOWS) this.flushOldest();
    this.ring[(this.oldest + this.size++) & (MOST_FLOWS - 1)] = flow;
    this.table.mark(flow, FlowFlag.Dirty);
    this.setSince(flow, time);
  }

  flush(): void {
    while (this.size > 0) this.flushOldest();
  }

  /** Flushes a flow, and so all that came before it. */
  flushThrough(flow: number): void {
    while (this.table.is(flow, FlowFlag.Dirty)) this.flushOldest();
  }

  /** Passes on what a flow has counted so far, and keeps its place. */
  split(flow: number, time: Micros): void {
    this.emit(flow);
    this.setSince(flow, time);
  }

  private flushOldest(): void {
    const flow = this.ring[this.oldest];
    this.oldest = (this.oldest + 1) & (MOST_FLOWS - 1);
    this.size--;
    this.table.unmark(flow, FlowFlag.Dirty);
    this.emit(flow);
  }

  private setSince(flow: number, time: Micros): void {
    this.table.floats[(rowAt(flow) + Word.DirtySinceFloat) >> 1] = time;
  }

  private emit(flow: number): void {
    const { table, delta } = this;
    const ipVersion = table.ipVersion(flow);
    const clientSide = table.clientSide(flow);
    delta.since = table.dirtySince(flow);
    delta.time = table.lastSeen(flow);
    delta.ipVersion = ipVersion;
    delta.etherType =
      ipVersion === 4 ? EtherType.Ipv4 : ipVersion === 6 ? EtherType.Ipv6 : table.get(flow, Word.Ports);
    delta.ipProtocol = table.ipProtocol(flow);
    delta.applicationId = table.get(flow, Word.Application);
    this.take(delta.client, flow, clientSide);
    this.take(delta.server, flow, otherSide(clientSide));
    this.sink.flowDelta(delta);
  }

  /** Moves a side's counts out of its row. */
  private take(sender: SenderDelta, flow: number, side: Side): void {
    const { table } = this;
    const { ints, floats } = table;
    const at = sideAt(flow, side);
    const tags = ints[at + SideWord.Tags];
    const middle = ints[at + SideWord.Macs1];
    table.address(flow, side, sender.address);
    sender.port = table.port(flow, side);
    sender.frames = ints[at + SideWord.Frames];
    sender.octets = floats[(at + SideWord.OctetsFloat) >> 1];
    ints[at + SideWord.Frames] = floats[(at + SideWord.OctetsFloat) >> 1] = 0;
    sender.vlan = vlanOf(tags);
    sender.cast = castOf(tags);
    sender.tunnelled = (tags & LinkFlag.Tunnelled) !== 0;
    sender.hasMacs = (tags & LinkFlag.HasMacs) !== 0;
    sender.destinationMacHigh = ints[at + SideWord.Macs0] >>> 16;
    sender.destinationMacLow = (ints[at + SideWord.Macs0] << 16) | (middle >>> 16);
    sender.sourceMacHigh = middle & 0xffff;
    sender.sourceMacLow = ints[at + SideWord.Macs2];
  }
}
