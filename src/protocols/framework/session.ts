import type { FlowTable } from '../../flows/flow-table';
import { otherSide } from '../../flows/row';
import { Certainty } from '../../flows/tcp-sender';
import type { ConnectionTimes } from '../../flows/waits';
import type { Application } from '../../records/applications';
import { NO_ROUND_TRIP, type SessionFacts } from '../../records/session';
import type { Address } from '../../util/address';
import type { Micros } from '../../util/time';

/** The facts of a flow as its parser comes to know them. It outlives the flow's row. */
export class Session implements SessionFacts {
  client: Address;
  server: Address;
  proxiedClient: Address | undefined = undefined;
  clientPort: number;
  serverPort: number;
  readonly ipProtocol: number;
  readonly vlan: number;
  readonly dscp: number;
  hostName = '';
  isDecrypted = false;
  clientRoundTrip: Micros = NO_ROUND_TRIP;
  serverRoundTrip: Micros = NO_ROUND_TRIP;

  constructor(
    table: FlowTable,
    flow: number,
    public application: Application,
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
