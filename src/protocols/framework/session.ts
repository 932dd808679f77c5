import type { FlowTable } from '../../flows/flow-table';
import { otherSide } from '../../flows/row';
import { Certainty } from '../../flows/tcp/endpoint';
import type { ConnectionTimes } from '../../flows/tcp/times';
import type { Application } from '../../records/applications';
import { NO_ROUND_TRIP, NOT_DESCRIBED, type SessionFacts, type SessionToSend } from '../../records/session';
import type { Address } from '../../util/address';
import type { Micros } from '../../util/time';

/** The facts of a flow as its parser comes to know them. It outlives the flow's row. */
export class Session implements SessionToSend {
  serial = NOT_DESCRIBED;
  readonly client: Address;
  readonly server: Address;
  readonly proxiedClient: Address | undefined = undefined;
  readonly clientPort: number;
  readonly serverPort: number;
  readonly ipProtocol: number;
  readonly vlan: number;
  readonly dscp: number;
  readonly isDecrypted: boolean = false;
  describedAs = NOT_DESCRIBED;
  hasHadRequest = false;
  /** The TLS server name or the latest HTTP Host, in lower case and without a port. Else empty. */
  hostName = '';
  /** TCP and QUIC only: from the probe to that end and back, as last known. */
  clientRoundTrip: Micros = NO_ROUND_TRIP;
  serverRoundTrip: Micros = NO_ROUND_TRIP;

  constructor(
    table: FlowTable,
    flow: number,
    readonly application: Application,
    readonly protocol: Application,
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

  /** Changes facts, so that the next record describes the session again. */
  revise(facts: Partial<SessionFacts>): void {
    Object.assign(this, facts).describedAs = NOT_DESCRIBED;
  }

  /** Another session, in which the two ends have changed roles. */
  reversed(): Session {
    const { client, server, clientPort, serverPort, clientRoundTrip, serverRoundTrip } = this;
    const copy = Object.assign(Object.create(Session.prototype) as Session, this);
    const ends = { client: server, server: client, clientPort: serverPort, serverPort: clientPort };
    copy.revise({ ...ends, serial: NOT_DESCRIBED });
    [copy.clientRoundTrip, copy.serverRoundTrip] = [serverRoundTrip, clientRoundTrip];
    copy.hasHadRequest = false;
    return copy;
  }

  takeRoundTrips(times: ConnectionTimes): void {
    if (times.clientCertainty >= Certainty.Estimate) this.clientRoundTrip = times.clientRoundTrip;
    if (times.serverCertainty >= Certainty.Estimate) this.serverRoundTrip = times.serverRoundTrip;
  }
}
