import { type Micros, Time } from '../util/time';
import type { FlowTable } from './flow-table';
import { otherSide, rowAt, SideFlag, Word } from './row';
import { distance } from './sequence';
import { TcpSender } from './tcp-sender';
import { type ConnectionTimes, Wait } from './waits';

/** Their sums lie in the row in this order. */
type NetworkWait = Wait.RoundTrip | Wait.Transit | Wait.Loss;

const enum Undelivered {
  Resends = 2,
  /** Retransmissions mend an ordinary loss sooner. */
  After = 1 * Time.Second,
}

/** The running sums and both directions of one TCP connection, in its flow's row. Point it there with `select`. */
export class ConnectionState {
  readonly client: TcpSender;
  readonly server: TcpSender;
  private row = 0;

  constructor(private readonly table: FlowTable) {
    this.client = new TcpSender(table);
    this.server = new TcpSender(table);
  }

  select(flow: number): this {
    const clientSide = this.table.clientSide(flow);
    this.row = rowAt(flow);
    this.client.select(flow, clientSide);
    this.server.select(flow, otherSide(clientSide));
    return this;
  }

  get segmentSize(): number {
    return this.table.ints[this.row + Word.SegmentSize];
  }

  /** Takes a size that no segment of this connection exceeds on the wire. */
  limitSegmentSize(size: number): void {
    if (this.segmentSize === 0 || size < this.segmentSize)
      this.table.ints[this.row + Word.SegmentSize] = size;
  }

  countSegment(isResent: boolean): void {
    this.table.ints[this.row + Word.Segments]++;
    if (isResent) this.table.ints[this.row + Word.ResentSegments]++;
  }

  /** Adds a stretch of time to the network's sums, less any of it that is in a sum already. */
  explain(wait: NetworkWait, from: Micros, to: Micros): void {
    this.table.ints[this.row + Word.RoundTripWaits + wait] += this.claim(from, to);
  }

  /** Explains up to `most` of the time since the sender's last segment: whatever of it is in no sum yet. */
  explainSinceSend(wait: NetworkWait, sender: TcpSender, now: Micros, most: Micros = Infinity): void {
    const unexplained = now - sender.sentAt - distance(sender.explainedAtSend, this.explained);
    if (unexplained <= 0) return;
    this.table.ints[this.row + Word.RoundTripWaits + wait] += Math.round(Math.min(unexplained, most));
    this.table.floats[(this.row + Word.ExplainedUntilFloat) >> 1] = now;
  }

  noteSend(sender: TcpSender, now: Micros): void {
    sender.sentAt = now;
    sender.explainedAtSend = this.explained;
    sender.set(SideFlag.HasSent);
  }

  /** As `explain`, for time in which this end would not take more data. */
  explainByWindow(receiver: TcpSender, from: Micros, to: Micros): void {
    receiver.closedWindowWaits += this.claim(from, to);
  }

  /** Whether the server has tried in vain to get its bytes to the client. */
  isUndelivered(now: Micros): boolean {
    const { client, server } = this;
    if (!server.hasUnacknowledged || client.has(SideFlag.WindowClosed)) return false;
    const hasTried = server.resends >= Undelivered.Resends || server.has(SideFlag.HoleConfirmed);
    return hasTried && now - server.waitingSince >= Undelivered.After;
  }

  read(times: ConnectionTimes): ConnectionTimes {
    const { row, client, server } = this;
    const { ints } = this.table;
    times.roundTrip = ints[row + Word.RoundTripWaits];
    times.transit = ints[row + Word.TransitWaits];
    times.loss = ints[row + Word.LossWaits];
    times.clientWindow = client.closedWindowWaits;
    times.serverWindow = server.closedWindowWaits;
    times.segments = ints[row + Word.Segments];
    times.resentSegments = ints[row + Word.ResentSegments];
    times.clientRoundTrip = server.roundTrip;
    times.serverRoundTrip = client.roundTrip;
    times.clientCertainty = server.certainty;
    times.serverCertainty = client.certainty;
    times.serverSentAt = server.sentAt;
    times.serverSequence = server.next;
    return times;
  }

  private get explained(): number {
    const { row, client, server } = this;
    const { ints } = this.table;
    const network =
      ints[row + Word.RoundTripWaits] + ints[row + Word.TransitWaits] + ints[row + Word.LossWaits];
    return (network + client.closedWindowWaits + server.closedWindowWaits) | 0;
  }

  private claim(from: Micros, to: Micros): number {
    const { floats } = this.table;
    const at = (this.row + Word.ExplainedUntilFloat) >> 1;
    const unclaimed = to - Math.max(from, floats[at]);
    if (unclaimed <= 0) return 0;
    floats[at] = to;
    return Math.round(unclaimed);
  }
}
