import { Part } from '../../records/account';
import { type Micros, Time } from '../../util/time';
import type { FlowTable } from '../flow-table';
import { type FlowFlag, otherSide, rowAt, type Side, Word } from '../row';
import { EndpointFlag, TcpEndpoint } from './endpoint';
import { distance } from './sequence';
import type { ConnectionTimes } from './times';

const enum Undelivered {
  Resends = 2,
  /** Retransmissions mend an ordinary loss sooner. */
  After = 1 * Time.Second,
}

/** A view of one TCP connection in its flow's row: both ends, and the running sums of who was waited for. */
export class TcpConnection {
  /** The end that was selected, such as the one that sent the segment at hand, and the other. */
  readonly sender: TcpEndpoint;
  readonly receiver: TcpEndpoint;
  flow = 0;
  private row = 0;
  private readonly ints: Int32Array;
  private readonly floats: Float64Array;

  constructor(private readonly table: FlowTable) {
    this.sender = new TcpEndpoint(table);
    this.receiver = new TcpEndpoint(table);
    this.ints = table.ints;
    this.floats = table.floats;
  }

  /** The view holds until the next call. */
  select(flow: number, sender: Side): this {
    this.flow = flow;
    this.row = rowAt(flow);
    this.sender.select(flow, sender);
    this.receiver.select(flow, otherSide(sender));
    return this;
  }

  /** Makes the server the sender. */
  selectServer(flow: number): this {
    return this.select(flow, otherSide(this.table.clientSide(flow)));
  }

  /** Whether any of these is set. */
  is(flags: FlowFlag): boolean {
    return (this.ints[this.row + Word.Flags] & flags) !== 0;
  }

  isClient({ side }: TcpEndpoint): boolean {
    return side === this.table.clientSide(this.flow);
  }

  /** The largest segment that the path carries, options included. 0 until it is known. */
  get segmentSize(): number {
    return this.ints[this.row + Word.SegmentSize];
  }

  /** Takes a size that no segment of this connection exceeds on the wire. */
  limitSegmentSize(size: number): void {
    if (this.segmentSize === 0 || size < this.segmentSize) this.ints[this.row + Word.SegmentSize] = size;
  }

  countSegment(isResent: boolean): void {
    this.ints[this.row + Word.Segments]++;
    if (isResent) this.ints[this.row + Word.ResentSegments]++;
  }

  noteSend(now: Micros): void {
    const { sender } = this;
    sender.sentAt = now;
    sender.waitsAtSend = this.totalWaits;
    sender.set(EndpointFlag.HasSent);
  }

  /** Adds a stretch of time to a running sum. Time that is in a sum already, or before such time, stays out. */
  attributeWait(part: Part, from: Micros, to: Micros): void {
    const wait = to - Math.max(from, this.floats[(this.row + Word.AttributedUntilFloat) >> 1]);
    if (wait > 0) this.addWait(part, wait, to);
  }

  /** Attributes up to `most` of the time since the sender's last segment: whatever of it is in no sum yet. */
  attributeSinceSend(part: Part, now: Micros, most: Micros): void {
    const { sender } = this;
    const wait = now - sender.sentAt - distance(sender.waitsAtSend, this.totalWaits);
    if (wait > 0) this.addWait(part, Math.min(wait, most), now);
  }

  /** The part for time in which this end holds up the other. */
  stallOf(endpoint: TcpEndpoint): Part {
    return this.isClient(endpoint) ? Part.ClientStall : Part.ServerStall;
  }

  /** Whether the sender has tried in vain to get its bytes to the receiver. */
  isUndelivered(now: Micros): boolean {
    const { sender, receiver } = this;
    if (!sender.hasUnacknowledged || receiver.has(EndpointFlag.WindowClosed)) return false;
    const hasTried = sender.resends >= Undelivered.Resends || sender.has(EndpointFlag.HoleConfirmed);
    return hasTried && now - sender.waitingSince >= Undelivered.After;
  }

  read(times: ConnectionTimes): ConnectionTimes {
    const { row, ints, sender, receiver } = this;
    const isFromClient = this.isClient(sender);
    const client = isFromClient ? sender : receiver;
    const server = isFromClient ? receiver : sender;
    for (let part = 0; part < Part.Count; part++) times.waits[part] = ints[row + Word.FirstWait + part];
    times.totalWaits = this.totalWaits;
    times.segments = ints[row + Word.Segments];
    times.resentSegments = ints[row + Word.ResentSegments];
    times.clientRoundTrip = server.rttToPeer;
    times.serverRoundTrip = client.rttToPeer;
    times.clientCertainty = server.certainty;
    times.serverCertainty = client.certainty;
    times.serverSentAt = server.sentAt;
    times.serverSequence = server.next;
    return times;
  }

  private get totalWaits(): number {
    return this.ints[this.row + Word.TotalWaits];
  }

  private addWait(part: Part, wait: Micros, until: Micros): void {
    const { row, ints } = this;
    const whole = Math.round(wait);
    ints[row + Word.FirstWait + part] += whole;
    ints[row + Word.TotalWaits] += whole;
    this.floats[(row + Word.AttributedUntilFloat) >> 1] = until;
  }
}
