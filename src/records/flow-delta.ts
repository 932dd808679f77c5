import { Cast } from '../decode/tags';
import { classOf, type ValuesOf } from './codec';
import * as type from './field-types';

export const SENDER_FIELDS = {
  /** Address and port mean nothing in a flow without IP. */
  address: type.address,
  port: type.uint16,
  frames: type.int32,
  octets: type.double,

  // The rest describes those frames, and holds only if there are any.
  vlan: type.int32,
  cast: type.oneOf<Cast>(Cast.Unicast),
  /** The address is from inside a tunnel, so the MAC addresses are not its own. */
  tunnelled: type.flag,
  hasMacs: type.flag,
  /** A MAC address is its first two bytes and its last four. */
  sourceMacHigh: type.uint16,
  sourceMacLow: type.int32,
  destinationMacHigh: type.uint16,
  destinationMacLow: type.int32,
};

/** One end of a flow, and what it has sent since the flow was last flushed. */
export type SenderDelta = ValuesOf<typeof SENDER_FIELDS>;

const sender = type.nested(SENDER_FIELDS);

export const FLOW_DELTA_FIELDS = {
  /** Of the first of these frames, and of the latest. */
  since: type.micros,
  time: type.micros,
  /** 0 for frames without IP. Those all come from `client`. */
  ipVersion: type.oneOf<0 | 4 | 6>(0),
  etherType: type.int32,
  ipProtocol: type.uint8,
  applicationId: type.uint16,
  client: sender,
  server: sender,
};

/** What one flow has carried since it was last flushed. The object is reused, and valid only during a call. */
export type FlowDelta = ValuesOf<typeof FLOW_DELTA_FIELDS>;
export const FlowDelta = classOf(FLOW_DELTA_FIELDS);

export interface FlowDeltaSink {
  flowDelta(delta: FlowDelta): void;
}
