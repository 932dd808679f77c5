import type { FlowsConfig } from '../config/sections/flows';
import { IpProtocol, TcpFlag } from '../decode/numbers';
import { Packet, Transport } from '../decode/packet';
import { readRejected } from '../decode/rejection';
import type { FlowDeltaSink } from '../records/flow-delta';
import { Slot } from '../store/hash-rows';
import type { TableUsage } from '../store/table-usage';
import { type Micros, Time } from '../util/time';
import { Ageing, FlowState } from './ageing';
import { DirtyFlows } from './dirty-flows';
import { Duplicates } from './duplicates';
import type { FlowTable } from './flow-table';
import { isLoopback, LoopbackHalves } from './host/loopback-halves';
import { Translations } from './host/translations';
import { Chunk, type FlowListener, StreamEnd } from './listener';
import { LookAhead } from './look-ahead';
import { FlowFlag, otherSide, rowAt, type Side, sideAt, SideWord, Word } from './row';
import { TcpTracker } from './tcp/tracker';

const enum Expiry {
  /** Long enough to absorb a closed connection's stragglers. */
  ClosedTimeout = 5 * Time.Second,
  JustClosed = 1 * Time.Second,
  /** Long enough that the last repeat of a SYN does not count as another connection. */
  UnansweredTimeout = 70 * Time.Second,
  /** Flows keep their order of age to within this share of the table. */
  Generations = 16,
}

/** Finds each packet's flow, counts it there, and ends flows that have had their time. */
export class FlowTracker {
  readonly duplicates = new Duplicates();
  readonly dirty: DirtyFlows;
  readonly translations: Translations;
  /** Flows opened so far. */
  opened = 0;
  private evictions = 0;
  private readonly tcp: TcpTracker;
  private readonly halves: LoopbackHalves;
  private readonly ageing: Ageing;
  private readonly timeouts = new Float64Array(FlowState.Count);
  private readonly lookAhead: LookAhead;
  /** Packets so far. It wraps. */
  private tracked = 0;
  /** A flow moves to the young end of its queue on its first packet after this one. */
  private generationStart = 0;
  private readonly opensPerGeneration: number;
  private opensInGeneration = 0;
  private readonly chunk = new Chunk();
  private readonly rejected = new Packet();

  constructor(
    private readonly table: FlowTable,
    private readonly listener: FlowListener,
    sink: FlowDeltaSink,
    config: FlowsConfig,
  ) {
    this.tcp = new TcpTracker(table, listener, config.max_reorder_bytes);
    this.ageing = new Ageing(table.capacity);
    this.dirty = new DirtyFlows(table, sink);
    this.translations = new Translations(table);
    this.halves = new LoopbackHalves(table, this.translations);
    this.lookAhead = new LookAhead(table, this.ageing);
    this.opensPerGeneration = Math.ceil(table.capacity / Expiry.Generations);
    this.configure(config);
  }

  configure(config: FlowsConfig): void {
    const { timeouts } = this;
    this.tcp.reorder.capacity = config.max_reorder_bytes;
    this.tcp.streams.capacity = config.max_parsed_connections;
    timeouts[FlowState.Closed] = Expiry.ClosedTimeout;
    timeouts[FlowState.Unanswered] = Expiry.UnansweredTimeout;
    timeouts[FlowState.Opening] = config.response_timeout;
    timeouts[FlowState.Established] = Math.max(config.tcp_idle_timeout, config.response_timeout);
    timeouts[FlowState.Datagram] = Math.max(config.datagram_idle_timeout, config.response_timeout);
  }

  usage(): TableUsage[] {
    const { size, capacity } = this.table;
    return [
      { name: 'flows', size, capacity, evictions: this.evictions, refusals: 0 },
      this.tcp.streams,
      this.tcp.reorder,
      this.translations,
    ];
  }

  /** Works out the flow keys of a run of packets, which `track` needs. */
  identify(packets: readonly Packet[], count: number): void {
    for (let i = 0; i < count; i++) this.table.identify(packets[i]);
    this.lookAhead.fetch(packets, count);
  }

  /** For a packet that was in no run, or has changed since. */
  trackAlone(packet: Packet): void {
    this.table.identify(packet);
    this.track(packet);
  }

  track(packet: Packet): void {
    let flow = this.table.lookUp(packet);
    if (flow === Slot.None) flow = this.joinOrOpen(packet);
    if (packet.transport !== Transport.Tcp) return this.datagram(flow, packet);
    const isCopy = this.duplicates.checkSegment(flow, packet);
    if (!isCopy && packet.tcpFlags & TcpFlag.Syn) flow = this.reopenIfReused(flow, packet);
    this.count(flow, packet);
    if (!isCopy) this.segment(flow, packet);
  }

  framesWereDropped(now: Micros): void {
    this.tcp.reorder.framesWereDropped(now);
  }

  /** Call it each second. */
  expire(now: Micros): void {
    const { ageing } = this;
    this.startGeneration();
    this.tcp.reorder.expire(now);
    for (let state = FlowState.Closed; state < FlowState.Count; state++) {
      const idleSince = now - this.timeouts[state];
      let flow = ageing.oldest(state);
      for (; flow !== Slot.None && this.waitingSince(flow, state) <= idleSince; flow = ageing.oldest(state)) {
        if (state === FlowState.Opening && this.tcp.reportUnanswered(flow))
          ageing.renew(flow, FlowState.Unanswered);
        else this.close(flow, StreamEnd.Forgotten);
      }
    }
  }

  /** Ends every flow, at the end of the capture. */
  finish(): void {
    this.table.forEach((flow) => this.close(flow, StreamEnd.EndOfCapture));
  }

  /** A SYN sent again does not put off its timeout. */
  private waitingSince(flow: number, state: FlowState): Micros {
    return state === FlowState.Opening ? this.table.openedAt(flow) : this.table.lastSeen(flow);
  }

  private datagram(flow: number, packet: Packet): void {
    const isNew =
      packet.transport !== Transport.None &&
      !this.duplicates.checkDatagram(flow, packet, this.takeTurn(flow, packet.side));
    this.count(flow, packet);
    if (!isNew) return;
    this.listener.datagram(flow, this.chunk.load(packet));
    if (readRejected(packet, this.rejected)) this.reject(this.rejected, packet.time);
  }

  private reject(packet: Packet, time: Micros): void {
    packet.time = time;
    this.translations.apply(packet);
    this.table.identify(packet);
    const flow = this.table.lookUp(packet);
    if (flow === Slot.None) return;
    if (packet.ipProtocol !== IpProtocol.Tcp) return this.listener.rejected(flow, packet.side);
    if (this.tcp.rejectSyn(flow, packet, time)) this.renew(flow);
  }

  private segment(flow: number, packet: Packet): void {
    const before = this.table.get(flow, Word.Flags);
    this.tcp.take(flow, packet);
    if ((before ^ this.table.get(flow, Word.Flags)) & (FlowFlag.Established | FlowFlag.Closed))
      this.renew(flow);
  }

  private renew(flow: number): void {
    const { table, ageing } = this;
    const state = ageing.stateOf(flow);
    if (state === FlowState.Datagram) ageing.renew(flow, state);
    else if (table.is(flow, FlowFlag.Refused)) ageing.renew(flow, FlowState.Unanswered);
    else if (table.is(flow, FlowFlag.Closed)) ageing.renew(flow, FlowState.Closed);
    else if (table.is(flow, FlowFlag.Established)) ageing.renew(flow, FlowState.Established);
    else if (state === FlowState.Unanswered) ageing.renew(flow, state);
  }

  private startGeneration(): void {
    this.generationStart = this.tracked;
    this.opensInGeneration = 0;
  }

  private joinOrOpen(packet: Packet): number {
    const flow = isLoopback(packet) ? this.halves.join(packet) : Slot.None;
    return flow === Slot.None ? this.open(packet) : flow;
  }

  private open(packet: Packet): number {
    const { table } = this;
    const { side } = packet;
    const isTcp = packet.transport === Transport.Tcp;
    if (table.size === table.capacity) this.makeRoom(packet.time);
    const flow = table.add(packet);
    const isSyn = isTcp && (packet.tcpFlags & TcpFlag.Syn) !== 0;
    if (++this.opensInGeneration >= this.opensPerGeneration) this.startGeneration();
    table.set(flow, Word.Serial, ++this.opened);
    table.set(flow, Word.LastPacket, this.tracked + 1);
    table.floats[(rowAt(flow) + Word.OpenedAtFloat) >> 1] = packet.time;
    table.setClientSide(flow, isSyn && packet.tcpFlags & TcpFlag.Ack ? otherSide(side) : side);
    if (isSyn) table.mark(flow, FlowFlag.Handshake);
    this.ageing.add(flow, isSyn ? FlowState.Opening : isTcp ? FlowState.Established : FlowState.Datagram);
    if (isLoopback(packet)) this.halves.opened(flow, packet);
    this.listener.opened(flow, side);
    return flow;
  }

  /** Notes who speaks, and returns whether the other side spoke last. */
  private takeTurn(flow: number, side: Side): boolean {
    const { table } = this;
    if (table.is(flow, FlowFlag.SideOneSpokeLast) === (side === 1)) return false;
    table.ints[rowAt(flow) + Word.Flags] ^= FlowFlag.SideOneSpokeLast;
    return true;
  }

  private reopenIfReused(flow: number, packet: Packet): number {
    if (!this.tcp.startsAnew(flow, packet)) return flow;
    this.tcp.end(flow, StreamEnd.Closed, this.table.lastSeen(flow));
    this.remove(flow);
    return this.open(packet);
  }

  private makeRoom(now: Micros): void {
    const { table, ageing } = this;
    let flow = ageing.leastMissed();
    // The last ACK of a connection that has just closed would open it again, for a quarter of an hour.
    if (ageing.stateOf(flow) === FlowState.Closed && now - table.lastSeen(flow) < Expiry.JustClosed) {
      const datagrams = ageing.oldest(FlowState.Datagram);
      if (datagrams !== Slot.None && now - table.lastSeen(datagrams) > Expiry.ClosedTimeout) flow = datagrams;
    }
    if (!table.is(flow, FlowFlag.Closed | FlowFlag.Unanswered)) this.evictions++;
    this.close(flow, StreamEnd.Forgotten);
  }

  private close(flow: number, reason: StreamEnd): void {
    const { table } = this;
    if (table.ipProtocol(flow) === IpProtocol.Tcp) this.tcp.end(flow, reason, table.lastSeen(flow));
    this.remove(flow);
  }

  private remove(flow: number): void {
    this.dirty.flushThrough(flow);
    this.listener.closed(flow);
    this.ageing.remove(flow);
    this.table.remove(flow);
  }

  private count(flow: number, packet: Packet): void {
    const { ints, floats } = this.table;
    const row = rowAt(flow);
    const own = sideAt(flow, packet.side);
    const differences =
      (ints[own + SideWord.Tags] ^ packet.tags) |
      (ints[own + SideWord.Macs0] ^ packet.macs0) |
      (ints[own + SideWord.Macs1] ^ packet.macs1) |
      (ints[own + SideWord.Macs2] ^ packet.macs2);
    if (differences !== 0) this.relink(flow, own, packet);
    if (!(ints[row + Word.Flags] & FlowFlag.Dirty)) this.dirty.add(flow, packet.time);
    if (((ints[row + Word.LastPacket] - this.generationStart) | 0) <= 0) this.renew(flow);
    ints[row + Word.LastPacket] = this.tracked = (this.tracked + 1) | 0;
    ints[own + SideWord.Frames] += packet.frames;
    floats[(own + SideWord.OctetsFloat) >> 1] += packet.octets;
    floats[(row + Word.LastSeenFloat) >> 1] = packet.time;
  }

  /** A side's frames have other MAC addresses or tags from here on. */
  private relink(flow: number, own: number, packet: Packet): void {
    const { table } = this;
    const { ints } = table;
    // Both sides' frames are dated from the flow's first, which would be too early for a late reply.
    const isLate = table.is(flow, FlowFlag.Dirty) && packet.time - table.dirtySince(flow) > Time.Second;
    if (isLate || ints[own + SideWord.Frames] > 0) this.dirty.split(flow, packet.time);
    ints[own + SideWord.Tags] = packet.tags;
    ints[own + SideWord.Macs0] = packet.macs0;
    ints[own + SideWord.Macs1] = packet.macs1;
    ints[own + SideWord.Macs2] = packet.macs2;
  }
}
