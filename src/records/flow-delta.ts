import { EtherType } from '../decode/numbers';
import { Cast, castOf, LinkFlag, Vlan, vlanOf } from '../decode/tags';
import type { FlowTable } from '../flows/flow-table';
import { otherSide, type Side, sideAt, SideWord, Word } from '../flows/row';
import { Address } from '../util/address';
import type { Micros } from '../util/time';

/** One end of a flow, and what it has sent since the flow was last settled. */
export class SenderDelta {
  /** Address and port mean nothing in a flow without IP. */
  readonly address = new Address();
  port = 0;
  frames = 0;
  octets = 0;

  // The rest describes those frames, and holds only if there are any.
  vlan: number = Vlan.Untagged;
  cast: Cast = Cast.Unicast;
  /** The address is from inside a tunnel, so the MAC addresses are not its own. */
  tunnelled = false;
  hasMacs = false;
  /** A MAC address is its first two bytes and its last four. */
  sourceMacHigh = 0;
  sourceMacLow = 0;
  destinationMacHigh = 0;
  destinationMacLow = 0;

  /** Moves a side's unsettled counts out of its row. */
  take(table: FlowTable, flow: number, side: Side): void {
    const { ints, floats } = table;
    const at = sideAt(flow, side);
    table.address(flow, side, this.address);
    this.port = table.port(flow, side);
    this.frames = ints[at + SideWord.Frames];
    this.octets = floats[(at + SideWord.OctetsFloat) >> 1];
    if (this.frames === 0) return;
    ints[at + SideWord.Frames] = floats[(at + SideWord.OctetsFloat) >> 1] = 0;
    const tags = ints[at + SideWord.Tags];
    this.vlan = vlanOf(tags);
    this.cast = castOf(tags);
    this.tunnelled = (tags & LinkFlag.Tunnelled) !== 0;
    this.hasMacs = (tags & LinkFlag.HasMacs) !== 0;
    const first = ints[at + SideWord.Macs0];
    const middle = ints[at + SideWord.Macs1];
    this.destinationMacHigh = first >>> 16;
    this.destinationMacLow = (first << 16) | (middle >>> 16);
    this.sourceMacHigh = middle & 0xffff;
    this.sourceMacLow = ints[at + SideWord.Macs2];
  }
}

/** What one flow has carried since it was last settled. The object is reused. */
export class FlowDelta {
  /** Of the first of these frames, and of the latest. */
  since: Micros = 0.5;
  time: Micros = 0.5;
  /** 0 for frames without IP. Those all come from `client`. */
  ipVersion: 0 | 4 | 6 = 0;
  etherType: number = EtherType.None;
  ipProtocol = 0;
  applicationId = 0;
  readonly client = new SenderDelta();
  readonly server = new SenderDelta();

  take(table: FlowTable, flow: number): void {
    const ipVersion = table.ipVersion(flow);
    const clientSide = table.clientSide(flow);
    this.since = table.dirtySince(flow);
    this.time = table.lastSeen(flow);
    this.ipVersion = ipVersion;
    this.etherType =
      ipVersion === 4 ? EtherType.Ipv4 : ipVersion === 6 ? EtherType.Ipv6 : table.get(flow, Word.Ports);
    this.ipProtocol = table.ipProtocol(flow);
    this.applicationId = table.get(flow, Word.Application);
    this.client.take(table, flow, clientSide);
    this.server.take(table, flow, otherSide(clientSide));
  }
}
