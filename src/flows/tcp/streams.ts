import { TcpEvent } from '../../records/events';
import type { TableUsage } from '../../store/table-usage';
import type { Micros } from '../../util/time';
import { Ageing, FlowState } from '../ageing';
import type { FlowTable } from '../flow-table';
import { type Chunk, type FlowListener, StreamEnd, type StreamReader } from '../listener';
import { FlowFlag, type Side } from '../row';
import type { TcpConnection } from './connection';
import { EndpointFlag } from './endpoint';
import { distance } from './sequence';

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

  constructor(
    private readonly table: FlowTable,
    private readonly listener: FlowListener,
  ) {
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
  deliver(connection: TcpConnection, sequence: number, chunk: Chunk, fin: boolean): void {
    const { sender } = connection;
    const old = distance(sequence, sender.next);
    const length = chunk.end - chunk.start + chunk.cutLength;
    sender.set(EndpointFlag.Anchored);
    if (length > old) {
      if (old > 0) chunk.skip(old);
      sender.next = sequence + length;
      connection.read(chunk.times);
      this.open(connection.flow).data(chunk);
    }
    if (fin && length >= old) this.finish(connection, chunk.time);
  }

  /** Gives up on the sender's next `length` bytes. */
  skip({ flow, sender }: TcpConnection, length: number, time: Micros): void {
    const acknowledged = Math.min(length, distance(sender.next, sender.acknowledged));
    sender.next += length;
    if (distance(sender.highest, sender.next) > 0) sender.highest = sender.next;
    // What was in flight when the capture began is no fault of the mirror port.
    const inFlightAtStart = sender.has(EndpointFlag.Seen) && !sender.has(EndpointFlag.Anchored);
    if (sender.has(EndpointFlag.Acknowledged) && acknowledged > 0 && !inFlightAtStart)
      this.report(flow, sender.side, TcpEvent.UnseenBytes, acknowledged);
    this.open(flow).gap(sender.side, length, time);
  }

  /** The sender's FIN, which takes one sequence number. */
  finish({ flow, sender, receiver }: TcpConnection, time: Micros): void {
    if (sender.has(EndpointFlag.Fin)) return;
    sender.set(EndpointFlag.Fin);
    sender.next++;
    this.readerOf(flow)?.finished(sender.side, time);
    if (receiver.has(EndpointFlag.Fin)) this.end(flow, StreamEnd.Closed, time);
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

  private open(flow: number): StreamReader {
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
