import type { Chunk, StreamEnd, StreamReader } from '../../flows/listener';
import { FlowFlag, type Side } from '../../flows/row';
import type { Micros } from '../../util/time';
import { ParserMemory } from '../parsing/parser-memory';
import { Connection, IGNORE, UNKNOWN } from './connection';
import type { ProtocolContext } from './context';
import type { Session } from './session';
import { SetUp } from './set-up';
import type { StreamParser } from './stream-parser';
import type { Transaction } from './transaction';

/** Tells a TCP connection's parser what happens to it, and contains the parser's faults. */
export abstract class ParserHost implements StreamReader {
  protected connection: Connection | undefined = undefined;
  protected parser: StreamParser = UNKNOWN;
  private lastSender: Side | undefined = undefined;
  private firstToClose: Side | undefined = undefined;

  constructor(
    protected readonly context: ProtocolContext,
    protected readonly flow: number,
  ) {}

  /** Gets each chunk to a parser. */
  protected abstract take(chunk: Chunk): void;
  /** Gives the parser any bytes that are still held back, as something else is about to happen. */
  protected abstract flush(): void;
  /** Puts in the parser that the present one has asked for. False if there is none. */
  protected abstract takeSuccessor(): boolean;
  protected abstract noteGap(side: Side, time: Micros): void;
  /** No other parser is to be looked for. */
  protected abstract stopRecognising(): void;

  get session(): Session | undefined {
    return this.connection?.session;
  }

  /** Whether the parser may be holding back what the server has said. */
  get mayHaveAnswer(): boolean {
    return this.parser.overdue !== undefined && !this.isClient(this.lastSender!);
  }

  data(chunk: Chunk): void {
    this.lastSender = chunk.side;
    try {
      this.take(chunk);
    } catch (error) {
      this.fail(error);
    }
  }

  gap(side: Side, length: number, time: Micros): void {
    this.guarded(() => {
      if (!this.isClient(side)) this.connection?.failIfUndelivered();
      this.parser.gap(this.isClient(side), length, time);
      this.noteGap(side, time);
    });
  }

  acknowledged(time: Micros): void {
    this.connection?.deliveries.acknowledged(time);
  }

  repeated(side: Side, octets: number): void {
    if (this.isClient(side)) this.connection?.newest?.retry(octets);
  }

  finished(side: Side, time: Micros): void {
    this.closing(side);
    this.guarded(() => this.parser.finished?.(this.isClient(side), time));
  }

  reset(side: Side, time: Micros): void {
    this.closing(side);
    this.guarded(() => this.parser.reset?.(this.isClient(side), time));
  }

  overdue(transaction: Transaction): void {
    this.guarded(() => this.parser.overdue?.(transaction));
  }

  ended(reason: StreamEnd, time: Micros): void {
    this.connection?.failIfUndelivered();
    this.guarded(() => this.parser.ended?.(time));
    this.connection?.end(reason, this.firstToClose !== undefined && this.isClient(this.firstToClose));
  }

  protected get isMidway(): boolean {
    return !this.context.table.is(this.flow, FlowFlag.Handshake);
  }

  protected isClient(side: Side): boolean {
    return side === this.context.table.clientSide(this.flow);
  }

  /** Starts the connection afresh for another session. */
  protected connect(session: Session): Connection {
    const { context, flow, connection: earlier } = this;
    const connection = (this.connection = new Connection(context, flow, session, this));
    session.takeRoundTrips(context.timesOf(flow));
    if (earlier) {
      earlier.abandonAll();
      earlier.deliveries.giveUp();
      connection.setUp = earlier.setUp;
    } else {
      context.connected(session);
      if (!this.isMidway) connection.setUp = new SetUp(context.table.openedAt(flow));
    }
    return connection;
  }

  protected replaceParser(parser: StreamParser): void {
    this.context.shared(ParserMemory).release(this.parser);
    this.parser = parser;
  }

  protected guarded(action: () => void): void {
    try {
      this.flush();
      action();
      this.takeSuccessor();
    } catch (error) {
      this.fail(error);
    }
  }

  private closing(side: Side): void {
    this.firstToClose ??= side;
    if (this.isClient(side)) this.connection?.failIfUndelivered();
  }

  private fail(error: unknown): void {
    this.context.fault(this.session?.protocol ?? this.context.applications.tcp, error);
    this.replaceParser(IGNORE);
    this.stopRecognising();
    this.connection?.abandonAll();
  }
}
