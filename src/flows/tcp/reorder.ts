import type { TableUsage } from '../../store/table-usage';
import { type Micros, Time } from '../../util/time';
import { ChunkPool } from '../chunk-pool';
import type { FlowTable } from '../flow-table';
import type { Chunk } from '../listener';
import { FlowFlag, otherSide, type Side } from '../row';
import { TcpConnection } from './connection';
import { EndpointFlag } from './endpoint';
import { distance } from './sequence';
import type { TcpStreams } from './streams';

const enum Holding {
  /** Acknowledged bytes will not be sent again, so only a mirror port's own reordering can bring them. */
  AcknowledgedWait = 100 * Time.Millisecond,
  AcknowledgedSegments = 64,
  /** For the rest, long enough for several retransmissions. */
  UnacknowledgedWait = 10 * Time.Second,
  /** For this long after capture has dropped frames, an acknowledged hole is taken to be one of those. */
  AfterDrops = 5 * Time.Second,
  SegmentsPerConnection = 2048,
  /** What the bookkeeping costs beside a segment's bytes. */
  SegmentCost = 1024,
}

interface HeldSegment {
  readonly sequence: number;
  /** How much of the other side's stream the sender had received. */
  readonly acknowledgement: number;
  readonly fin: boolean;
  chunk: Chunk;
}

interface Stall {
  since: Micros;
  /** For each side, when its stream last got further. */
  readonly reached: [Micros, Micros];
  /** For each side, ordered by sequence number. */
  readonly held: readonly [HeldSegment[], HeldSegment[]];
}

const SIDES: readonly Side[] = [0, 1];

function costOf({ chunk }: HeldSegment): number {
  return chunk.bytes.length + Holding.SegmentCost;
}

/**
 * Holds segments that came before their turn: after a hole in their own direction, or acknowledging
 * bytes not seen yet. So a reader never gets a response ahead of its request.
 */
export class TcpReorder implements TableUsage {
  readonly name = 'reorder_bytes';
  size = 0;
  evictions = 0;
  readonly refusals = 0;
  private readonly stalls = new Map<number, Stall>();
  private readonly pool = new ChunkPool();
  private readonly connection: TcpConnection;
  private impatientUntil: Micros = -Infinity;

  constructor(
    private readonly table: FlowTable,
    private readonly streams: TcpStreams,
    public capacity: number,
  ) {
    this.connection = new TcpConnection(table);
  }

  /** When the first segment held beyond `sequence` was seen, if there is one. */
  firstSeenBeyond(flow: number, side: Side, sequence: number): Micros | undefined {
    const held = this.stalls.get(flow)?.held[side];
    return held?.find((segment) => distance(sequence, segment.sequence) > 0)?.chunk.firstTime;
  }

  /** Notes that something is missing: a segment to hold a copy of, or else bytes that were acknowledged. */
  stall(flow: number, time: Micros, segment?: HeldSegment): void {
    let stall = this.stalls.get(flow);
    if (!stall) {
      this.stalls.set(flow, (stall = { since: time, reached: [0, 0], held: [[], []] }));
      this.table.mark(flow, FlowFlag.Stalled);
    }
    if (segment) {
      segment.chunk = this.pool.copy(segment.chunk);
      const held = stall.held[segment.chunk.side];
      const position = held.findLastIndex((other) => distance(segment.sequence, other.sequence) <= 0) + 1;
      held.splice(position, 0, segment);
      this.size += costOf(segment);
    }
    this.advance(flow, stall, time);
  }

  /** Delivers what a new segment has unblocked. */
  resume(flow: number, side: Side, time: Micros): void {
    const stall = this.stalls.get(flow)!;
    stall.reached[side] = time;
    this.advance(flow, stall, time);
  }

  /** Stops waiting, and delivers all that the flow holds. */
  flush(flow: number): void {
    this.advance(flow, this.stalls.get(flow)!, Infinity);
  }

  framesWereDropped(now: Micros): void {
    this.impatientUntil = now + Holding.AfterDrops;
  }

  expire(now: Micros): void {
    for (const [flow, stall] of this.stalls) this.advance(flow, stall, now);
  }

  private advance(flow: number, stall: Stall, now: Micros): void {
    for (;;) {
      if (this.deliverNext(flow, stall, 0) || this.deliverNext(flow, stall, 1)) continue;
      const side = this.table.is(flow, FlowFlag.Closed) ? undefined : this.sideWithHole(flow, stall);
      if (side === undefined) return this.release(flow, stall);
      if (this.worthWaiting(flow, stall, side, now)) return;
      this.skipHole(flow, stall, side);
    }
  }

  /** How far a sequence number of this side lies beyond what has been delivered. */
  private ahead(flow: number, side: Side, sequence: number): number {
    return distance(this.connection.select(flow, side).sender.next, sequence);
  }

  /** How far the other side's acknowledgements run ahead of what has been delivered. */
  private acknowledgedAhead(flow: number, side: Side): number {
    const { sender } = this.connection.select(flow, side);
    if (!sender.has(EndpointFlag.Acknowledged) || sender.has(EndpointFlag.Fin)) return 0;
    return distance(sender.next, sender.acknowledged);
  }

  private isAfterHole(flow: number, segment: HeldSegment): boolean {
    return this.ahead(flow, segment.chunk.side, segment.sequence) > 0;
  }

  private deliverNext(flow: number, stall: Stall, side: Side): boolean {
    const segment = stall.held[side].at(0);
    if (!segment || this.isAfterHole(flow, segment) || this.table.is(flow, FlowFlag.Closed)) return false;
    const peer = otherSide(side);
    const answersUnseen = this.ahead(flow, peer, segment.acknowledgement) > 0;
    if (answersUnseen && this.acknowledgedAhead(flow, peer) > 0) {
      // Two segments that acknowledge each other are forged or damaged. The earlier goes first.
      const rival = stall.held[peer].at(0);
      if (!rival || this.isAfterHole(flow, rival) || rival.chunk.time < segment.chunk.time) return false;
      if (this.ahead(flow, side, rival.acknowledgement) <= 0) return false;
    }
    stall.held[side].shift();
    this.size -= costOf(segment);
    // The receiver could not read these bytes before those ahead of them had come.
    stall.reached[side] = segment.chunk.time = Math.max(stall.reached[side], segment.chunk.time);
    stall.since = Math.max(stall.since, segment.chunk.time);
    this.streams.deliver(this.connection.select(flow, side), segment.sequence, segment.chunk, segment.fin);
    this.pool.release(segment.chunk);
    return true;
  }

  /** The hole that blocks the earliest held segment. With none held, one that is only acknowledged. */
  private sideWithHole(flow: number, { held }: Stall): Side | undefined {
    const first = held[0].at(0);
    const second = held[1].at(0);
    const earliest = first && (!second || first.chunk.time <= second.chunk.time) ? first : second;
    if (earliest) {
      const { side } = earliest.chunk;
      if (this.isAfterHole(flow, earliest)) return side;
      const rival = held[otherSide(side)].at(0);
      return !rival || this.isAfterHole(flow, rival) ? otherSide(side) : side;
    }
    const client = this.table.clientSide(flow);
    return [client, otherSide(client)].find((side) => this.acknowledgedAhead(flow, side) > 0);
  }

  private worthWaiting(flow: number, stall: Stall, side: Side, now: Micros): boolean {
    const count = stall.held[0].length + stall.held[1].length;
    if (count > Holding.SegmentsPerConnection || (count > 0 && this.size > this.capacity)) {
      this.evictions++;
      return false;
    }
    const waited = now - stall.since;
    if (this.acknowledgedAhead(flow, side) <= 0) return waited < Holding.UnacknowledgedWait;
    return (
      now > this.impatientUntil && waited < Holding.AcknowledgedWait && count < Holding.AcknowledgedSegments
    );
  }

  private skipHole(flow: number, stall: Stall, side: Side): void {
    const follower = stall.held[side].at(0);
    const waiter = stall.held[otherSide(side)].at(0);
    let length = follower ? this.ahead(flow, side, follower.sequence) : this.acknowledgedAhead(flow, side);
    // Stop where the other side spoke, so that gaps and messages stay in the order that they happened.
    const heard = waiter ? this.ahead(flow, side, waiter.acknowledgement) : 0;
    if (heard > 0 && heard < length) length = heard;
    const connection = this.connection.select(flow, side);
    if (length === 1 && !follower && (connection.receiver.has(EndpointFlag.Fin) || waiter?.fin)) {
      this.streams.finish(connection, this.table.lastSeen(flow));
    } else {
      const witness = length === heard ? waiter : follower;
      this.streams.skip(connection, Math.max(1, length), witness?.chunk.time ?? stall.since);
    }
  }

  private release(flow: number, stall: Stall): void {
    for (const side of SIDES) for (const segment of stall.held[side]) this.size -= costOf(segment);
    this.stalls.delete(flow);
    this.table.unmark(flow, FlowFlag.Stalled);
  }
}
