import { EVENT_NAMES, type EventName } from '../records/events';
import type { FlowDelta } from '../records/flow-delta';
import type { TablesSink } from '../records/reader';
import type {
  ResponseFacts,
  TransactionFacts,
  TransactionRecord,
  TransactionSink,
} from '../records/transaction';
import type { Table } from '../tables/table';

const MEMBERS = [
  ...EVENT_NAMES,
  ...(['flowDelta', 'responded', 'retried', 'overdue', 'ended', 'needsAllDetails'] as const),
];

type Listeners = { [Name in (typeof MEMBERS)[number]]: Required<Pick<Table, Name>>[] };

/** Passes each record to the tables that have a method for it. */
export class TableListeners implements TablesSink, TransactionSink {
  private readonly on = Object.fromEntries(MEMBERS.map((name) => [name, [] as Table[]])) as Listeners;

  get needsAllDetails(): boolean {
    for (const table of this.on.needsAllDetails) if (table.needsAllDetails) return true;
    return false;
  }

  add(table: Table): void {
    for (const name of MEMBERS) if (name in table) (this.on[name] as Table[]).push(table);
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

  event(name: EventName, event: object): void {
    for (const table of this.on[name]) (table as Record<EventName, (event: object) => void>)[name](event);
  }
}
