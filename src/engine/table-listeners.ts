import type { EventSink, MediaReport, TcpEvent } from '../records/events';
import type { FlowDelta, FlowDeltaSink } from '../records/flow-delta';
import type { SessionFacts } from '../records/session';
import type {
  ResponseFacts,
  TransactionFacts,
  TransactionRecord,
  TransactionSink,
} from '../records/transaction';
import type { Table } from '../tables/table';
import type { Address } from '../util/address';
import type { Micros } from '../util/time';

type Event = keyof EventSink | keyof TransactionSink | keyof FlowDeltaSink;
type Listeners = { [Name in Event]: Required<Pick<Table, Name>>[] };

/** Passes each event to the tables that have a method for it. */
export class TableListeners implements EventSink, FlowDeltaSink, TransactionSink {
  private readonly on: Listeners = {
    flowDelta: [],
    responded: [],
    retried: [],
    overdue: [],
    ended: [],
    connected: [],
    tcpEvent: [],
    handshake: [],
    media: [],
    machineNamed: [],
    nameResolved: [],
  };

  add(table: Table): void {
    for (const event of Object.keys(this.on) as Event[])
      if (table[event]) (this.on[event] as Table[]).push(table);
  }

  flowDelta(delta: FlowDelta): void {
    for (const table of this.on.flowDelta) table.flowDelta(delta);
  }

  responded(transaction: ResponseFacts): void {
    for (const table of this.on.responded) table.responded(transaction);
  }

  retried(transaction: TransactionFacts): void {
    for (const table of this.on.retried) table.retried(transaction);
  }

  overdue(transaction: TransactionFacts): void {
    for (const table of this.on.overdue) table.overdue(transaction);
  }

  ended(record: TransactionRecord): void {
    for (const table of this.on.ended) table.ended(record);
  }

  connected(session: SessionFacts): void {
    for (const table of this.on.connected) table.connected(session);
  }

  tcpEvent(session: SessionFacts, event: TcpEvent, amount: number, fromClient: boolean): void {
    for (const table of this.on.tcpEvent) table.tcpEvent(session, event, amount, fromClient);
  }

  handshake(session: SessionFacts, duration: Micros): void {
    for (const table of this.on.handshake) table.handshake(session, duration);
  }

  media(session: SessionFacts, report: MediaReport): void {
    for (const table of this.on.media) table.media(session, report);
  }

  machineNamed(address: Address, name: string): void {
    for (const table of this.on.machineNamed) table.machineNamed(address, name);
  }

  nameResolved(address: Address, name: string, ttl: Micros): void {
    for (const table of this.on.nameResolved) table.nameResolved(address, name, ttl);
  }
}
