import type { FlowTable } from '../../flows/flow-table';
import { otherSide } from '../../flows/row';
import { Certainty } from '../../flows/tcp-sender';
import type { ConnectionTimes } from '../../flows/waits';
import type { Application } from '../../records/applications';
import type { Address } from '../../util/address';
import type { Micros } from '../../util/time';

export const NO_ROUND_TRIP: Micros = -1;

/** Who talks to whom, and in what. It outlives its flow, so tables may keep it. */
export class Session {
  client: Address;
  server: Address;
  clientPort: number;
  serverPort: number;
  readonly ipProtocol: number;
  readonly vlan: number;
  readonly dscp: number;
  /** The TLS server name or the latest HTTP Host, in lower case and without a port. Else empty. */
  hostName = '';
  /** TCP and QUIC only: from the probe to that end and back, as last known. NO_ROUND_TRIP until then. */
  clientRoundTrip: Micros = NO_ROUND_TRIP;
  serverRoundTrip: Micros = NO_ROUND_TRIP;
  /** Where the tables last counted it, which saves them a look-up. */
  stagedTag = 0;
  stagedSerial = -1;
  stagedSlot = 0;

  constructor(
    table: FlowTable,
    flow: number,
    /** The `application` label: a configured name, or else the same as `protocol`. */
    public application: Application,
    /** What the content, or failing that the port, says is spoken. */
    public protocol: Application,
  ) {
    const clientSide = table.clientSide(flow);
    const serverSide = otherSide(clientSide);
    this.client = table.address(flow, clientSide);
    this.server = table.address(flow, serverSide);
    this.clientPort = table.port(flow, clientSide);
    this.serverPort = table.port(flow, serverSide);
    this.ipProtocol = table.ipProtocol(flow);
    this.vlan = table.vlan(flow);
    this.dscp = table.dscp(flow);
  }

  takeRoundTrips(times: ConnectionTimes): void {
    if (times.clientCertainty >= Certainty.Estimate) this.clientRoundTrip = times.clientRoundTrip;
    if (times.serverCertainty >= Certainty.Estimate) this.serverRoundTrip = times.serverRoundTrip;
  }
}
