import { TcpEvent } from '../records/events';
import type { TableUsage } from '../store/table-usage';
import type { Micros } from '../util/time';
import { Ageing, FlowState } from './ageing';
import { ConnectionState } from './connection-state';
import type { FlowTable } from './flow-table';
import { type Chunk, type FlowListener, StreamEnd, type StreamReader } from './listener';
import { FlowFlag, type Side, sideAt, SideFlag, SideWord } from './row';

/** Hands each connection's bytes to its reader, and keeps count of how far each side has got. */
export class TcpStreams implements TableUsage {
  /** Readers take far more memory than flows, so they have a bound of their own. */
  readonly name = 'parsed_connections';
  size = 0;
  capacity = 0;
  evictions = 0;
  readonly refusals = 0;
  /** The flows that have a reader, and when each joined the queue. */
  private readonly queue: Ageing;
  private readonly queuedAt: Float64Array;
  /** By flow. Filled as slots come into use, so that the array stays dense. */
  private readonly readers: (StreamReader | undefined)[] = [];
  private readonly connection: ConnectionState;

  constructor(
    private readonly table: FlowTable,
    private readonly listener: FlowListener,
  ) {
    this.connection = new ConnectionState(table);
    this.queue = new Ageing(table.capacity);
    this.queuedAt = new Float64Array(table.capacity);
  }

  readerOf(flow: number): StreamReader | undefined {
    return flow < this.readers.length ? this.readers[flow] : undefined;
  }

  report(flow: number, side: Side, event: TcpEvent, amount = 1): void {
    this.listener.tcpEvent(flow, side, event, amount, this.readerOf(flow));
  }

  /** Delivers what is new in a segment that starts at or before the next expected byte. */
  deliver(flow: number, sequence: number, chunk: Chunk, fin: boolean): void {
    const { ints } = this.table;
    const own = sideAt(flow, chunk.side);
    const old = (ints[own + SideWord.Next] - sequence) | 0;
    const length = chunk.end - chunk.start + chunk.cutLength;
    ints[own + SideWord.Flags] |= SideFlag.Anchored;
    if (length > old) {
      if (old > 0) chunk.skip(old);
      ints[own + SideWord.Next] = (sequence + length) | 0;
      this.connection.select(flow).read(chunk.times);
      this.open(flow).data(chunk);
    }
    if (fin && length >= old) this.finish(flow, chunk.side, chunk.time);
  }

  /** Gives up on a side's bytes before `sequence`. */
  skipTo(flow: number, side: Side, sequence: number, time: Micros): void {
    const { ints } = this.table;
    const own = sideAt(flow, side);
    const next = ints[own + SideWord.Next];
    const length = (sequence - next) | 0;
    const flags = ints[own + SideWord.Flags];
    const acknowledged = Math.min(length, (ints[own + SideWord.Acknowledged] - next) | 0);
    ints[own + SideWord.Next] = sequence;
    if (((sequence - ints[own + SideWord.Highest]) | 0) > 0) ints[own + SideWord.Highest] = sequence;
    // What was in flight when the capture began is no fault of the mirror port.
    const inFlightAtStart = flags & SideFlag.Seen && !(flags & SideFlag.Anchored);
    if (flags & SideFlag.Acknowledged && acknowledged > 0 && !inFlightAtStart) {
      this.report(flow, side, TcpEvent.UnseenBytes, acknowledged);
    }
    this.open(flow).gap(side, length, time);
  }

  /** A side's FIN, which takes one sequence number. */
  finish(flow: number, side: Side, time: Micros): void {
    const { ints } = this.table;
    const own = sideAt(flow, side);
    if (ints[own + SideWord.Flags] & SideFlag.Fin) return;
    ints[own + SideWord.Flags] |= SideFlag.Fin;
    ints[own + SideWord.Next]++;
    this.readerOf(flow)?.finished(side, time);
    if (ints[sideAt(flow, side ^ 1) + SideWord.Flags] & SideFlag.Fin) this.end(flow, StreamEnd.Closed, time);
  }

  end(flow: number, reason: StreamEnd, time: Micros): void {
    const { table } = this;
    if (table.is(flow, FlowFlag.Closed)) return;
    table.mark(flow, FlowFlag.Closed);
    if (this.readerOf(flow)) {
      this.removeReader(flow, reason, time);
    } else if (table.is(flow, FlowFlag.Handshake) && table.is(flow, FlowFlag.Established)) {
      this.listener.closedUnused(flow);
    }
  }

  open(flow: number): StreamReader {
    return this.readerOf(flow) ?? this.addReader(flow);
  }

  private addReader(flow: number): StreamReader {
    const { readers } = this;
    while (readers.length <= flow) readers.push(undefined);
    const now = this.table.lastSeen(flow);
    if (this.size >= this.capacity) this.makeRoom(now);
    this.queuedAt[flow] = now;
    this.size++;
    this.queue.add(flow, FlowState.Established);
    return (readers[flow] = this.listener.openStream(flow));
  }

  private removeReader(flow: number, reason: StreamEnd, time: Micros): void {
    this.readers[flow]!.ended(reason, time);
    this.readers[flow] = undefined;
    this.size--;
    this.queue.remove(flow);
  }

  /** Takes the reader of a silent connection. If that speaks again, it is read as if joined midway. */
  private makeRoom(now: Micros): void {
    const { queue, table, queuedAt } = this;
    let flow = queue.oldest(FlowState.Established);
    // One that has spoken in the later half of its time in the queue goes to the back.
    while (table.lastSeen(flow) > Math.max(queuedAt[flow], (queuedAt[flow] + now) / 2)) {
      queuedAt[flow] = Math.max(now, table.lastSeen(flow));
      queue.renew(flow, FlowState.Established);
      flow = queue.oldest(FlowState.Established);
    }
    this.evictions++;
    this.removeReader(flow, StreamEnd.Forgotten, table.lastSeen(flow));
    table.unmark(flow, FlowFlag.Handshake);
  }
}
