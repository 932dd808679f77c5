import { EtherType } from '../decode/numbers';
import { Cast, Vlan } from '../decode/tags';
import { Address } from '../util/address';
import type { Micros } from '../util/time';

/** One end of a flow, and what it has sent since the flow was last flushed. */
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
}

/** What one flow has carried since it was last flushed. The object is reused. */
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
}

export interface FlowDeltaSink {
  flowDelta(delta: FlowDelta): void;
}
