import type { FlowTable } from '../../flows/flow-table';
import { otherSide, type Side, Word } from '../../flows/row';
import { TcpConnection } from '../../flows/tcp/connection';
import { ConnectionTimes } from '../../flows/tcp/times';
import type { Application, Applications, Override } from '../../records/applications';
import type { EventWriter } from '../../records/events';
import type { Clock } from '../../util/clock';
import { Registry, type Constructor } from '../../util/registry';
import type { PendingTransactions } from './pending-transactions';
import { Samples } from './samples';
import { Session } from './session';

/** Something that a parser could not use. It becomes the `reason` label. */
export type Anomaly =
  /** A response whose request was not seen, has timed out or has had its answer. */
  | 'orphan_response'
  | 'malformed'
  /** A message, or the state that it needs, is past one of the parser's limits. */
  | 'over_limit'
  /** The parser itself failed, and the flow is read no further. */
  | 'parser_fault';

/** What the parsers of one source share. */
export class ProtocolContext {
  readonly anomalies = new Map<Application, Map<Anomaly, number>>();
  /** The latest error that a parser threw. */
  lastFault: unknown = undefined;
  /** Otherwise a quick success may go without a target that is costly to make. */
  needsEveryTarget = false;
  readonly samples = new Samples();
  private readonly connection: TcpConnection;
  private readonly times = new ConnectionTimes();
  private readonly instances = new Registry<ProtocolContext>(this);

  constructor(
    readonly table: FlowTable,
    readonly applications: Applications,
    readonly transactions: PendingTransactions,
    readonly events: EventWriter,
    readonly clock: Clock,
  ) {
    this.connection = new TcpConnection(table);
  }

  /** A view of a TCP connection whose sender is the server. It holds until the next call to this or `timesOf`. */
  fromServer(flow: number): TcpConnection {
    return this.connection.selectServer(flow);
  }

  /** A TCP connection as it stands now. It holds until the next call. */
  timesOf(flow: number): ConnectionTimes {
    return this.fromServer(flow).read(this.times);
  }

  /** The source's one instance of a class, for protocols that work together. */
  shared<T extends object>(kind: Constructor<ProtocolContext, T>): T {
    return this.instances.get(kind);
  }

  allShared(): object[] {
    return this.instances.all();
  }

  anomaly(protocol: Application, anomaly: Anomaly): void {
    let counts = this.anomalies.get(protocol);
    if (!counts) this.anomalies.set(protocol, (counts = new Map<Anomaly, number>()));
    counts.set(anomaly, (counts.get(anomaly) ?? 0) + 1);
  }

  connected(session: Session): void {
    const { clientRoundTrip, serverRoundTrip } = session;
    this.events.event('connected', { session, clientRoundTrip, serverRoundTrip });
  }

  fault(protocol: Application, error: unknown): void {
    this.anomaly(protocol, 'parser_fault');
    this.lastFault = error;
  }

  /** The configured rule that applies if `server` is the flow's server. */
  override(flow: number, server: Side, tlsName?: string): Override | undefined {
    const { table, applications } = this;
    if (applications.overrides.length === 0) return undefined;
    return applications.override(
      table.ipProtocol(flow),
      table.address(flow, server),
      table.port(flow, server),
      tlsName,
    );
  }

  /** What the server's port suggests. */
  hint(flow: number): Application {
    const { table, applications } = this;
    const ipProtocol = table.ipProtocol(flow);
    const port = table.port(flow, otherSide(table.clientSide(flow)));
    return applications.onPort(ipProtocol, port) ?? applications.fallback(ipProtocol);
  }

  /** Names a flow after its protocol, unless the configuration has a name for it. */
  label(flow: number, protocol: Application, tlsName?: string): Application {
    const server = otherSide(this.table.clientSide(flow));
    const application = this.override(flow, server, tlsName)?.application ?? protocol;
    this.table.set(flow, Word.Application, application.id);
    return application;
  }

  session(flow: number, protocol: Application): Session {
    return new Session(this.table, flow, this.label(flow, protocol), protocol);
  }
}
