import { IpProtocol } from '../../decode/numbers';
import type { Chunk, FlowListener, StreamReader } from '../../flows/listener';
import { FlowFlag, otherSide, type Side, Word } from '../../flows/row';
import { TcpEvent } from '../../records/events';
import { Outcome } from '../../records/outcome';
import type { TableUsage } from '../../store/table-usage';
import { AnnouncedConnections } from './announced-connections';
import type { ProtocolContext } from './context';
import { DatagramRouter } from './datagram-router';
import type { Protocol } from './protocol';
import { Recogniser } from './recogniser';
import { RoleWatch } from '../inference/role-watch';
import type { Session } from './session';
import { Stream } from './stream';

const FIRST_USER_PORT = 1024;
const FIRST_EPHEMERAL_PORT = 32_768;

/** What makes a side look like the server. They add up. */
const enum Rank {
  ConfiguredAddress = 1,
  UserPort = 2,
  SystemPort = 4,
  KnownService = 8,
  ConfiguredPort = 16,
}

/** Joins one source's flows to the protocols. */
export class Dispatcher implements FlowListener {
  private readonly recogniser: Recogniser;
  private readonly router: DatagramRouter;
  private readonly announced: AnnouncedConnections;

  constructor(
    private readonly context: ProtocolContext,
    protocols: readonly Protocol[],
  ) {
    this.recogniser = new Recogniser(protocols, context.applications);
    this.announced = context.shared(AnnouncedConnections);
    this.router = new DatagramRouter(context, protocols);
  }

  opened(flow: number, sender: Side): void {
    const { context } = this;
    const { table } = context;
    if (table.ipVersion(flow) === 0) return;
    const receiver = otherSide(sender);
    if (
      !table.is(flow, FlowFlag.Handshake) &&
      this.serverRank(flow, sender) > this.serverRank(flow, receiver)
    ) {
      table.setClientSide(flow, receiver);
    }
    context.label(flow, this.announced.claim(flow) ?? context.hint(flow));
  }

  datagram(flow: number, chunk: Chunk): void {
    this.router.route(flow, chunk);
  }

  rejected(flow: number, side: Side): void {
    const { table, transactions } = this.context;
    const [client, server] = [table.address(flow, side), table.address(flow, otherSide(side))];
    const [clientPort, serverPort] = [table.port(flow, side), table.port(flow, otherSide(side))];
    transactions.refuse(
      (session) =>
        session.clientPort === clientPort &&
        session.serverPort === serverPort &&
        session.ipProtocol === table.ipProtocol(flow) &&
        session.client.equals(client) &&
        session.server.equals(server),
    );
  }

  openStream(flow: number): StreamReader {
    const { context } = this;
    const { table } = context;
    const areRolesKnown =
      table.is(flow, FlowFlag.Handshake) ||
      this.serverRank(flow, otherSide(table.clientSide(flow))) >= Rank.SystemPort;
    const stream = new Stream(context, this.recogniser, flow, areRolesKnown ? undefined : new RoleWatch());
    const owner = this.announced.ownerOf(flow);
    if (owner) stream.leaveUnread(owner);
    return stream;
  }

  tcpEvent(flow: number, side: Side, event: TcpEvent, amount: number, reader?: StreamReader): void {
    const { table, events, transactions } = this.context;
    const session = (reader instanceof Stream ? reader.session : undefined) ?? this.sessionOf(flow);
    events.event('tcpEvent', { session, event, amount, fromClient: side === table.clientSide(flow) });
    if (event !== TcpEvent.Refused && event !== TcpEvent.Unanswered) return;
    const outcome = event === TcpEvent.Refused ? Outcome.Refused : Outcome.Unanswered;
    transactions.report(session, table.openedAt(flow), this.context.clock.now, outcome);
  }

  closedUnused(flow: number): void {
    this.context.connected(this.sessionOf(flow));
  }

  closed(flow: number): void {
    this.router.closed(flow);
  }

  flush(): void {
    this.router.flush(this.context.clock.now);
  }

  /** The bounded tables that protocols keep through `context.shared`. */
  usage(): TableUsage[] {
    return this.context.allShared().filter((shared): shared is TableUsage => 'capacity' in shared);
  }

  private sessionOf(flow: number): Session {
    const { context } = this;
    const known = context.applications.all[context.table.get(flow, Word.Application)];
    const session = context.session(flow, known.builtIn ? known : context.hint(flow));
    session.takeRoundTrips(context.timesOf(flow));
    return session;
  }

  /** How much a side looks like the server, when no handshake says so. Content may overrule it later. */
  private serverRank(flow: number, side: Side): number {
    const { table, applications } = this.context;
    const ipProtocol = table.ipProtocol(flow);
    if (ipProtocol !== IpProtocol.Tcp && ipProtocol !== IpProtocol.Udp) return 0;
    const port = table.port(flow, side);
    const rule = this.context.override(flow, side)?.rule;
    if (rule?.ports) return Rank.ConfiguredPort;
    const range = port < FIRST_USER_PORT ? Rank.SystemPort : port < FIRST_EPHEMERAL_PORT ? Rank.UserPort : 0;
    const service = applications.onPort(ipProtocol, port) ? Rank.KnownService : 0;
    return service + range + (rule ? Rank.ConfiguredAddress : 0);
  }
}
