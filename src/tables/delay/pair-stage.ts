import { HashRows, Slot } from '../../common/hash-rows';
import { keep, PREFETCH_RUN } from '../../common/prefetch';
import { Ramp } from '../../common/ramp';
import { Time } from '../../common/time';
import { IpProtocol } from '../../decode/numbers';
import type { Application } from '../../protocols/core/applications';
import type { Session } from '../../protocols/core/session';
import type { Transaction } from '../../protocols/core/transaction';
import { TrafficClasses } from '../rtm/traffic-classes';
import type { SourceContext } from '../table';

export const enum Stage {
  /** Enough for a connection's transactions to share a slot, and few enough to flush quickly. */
  Pairs = 8192,
  LongestWait = 10 * Time.Second,
}

/** The words of a pair's key. A server's key is the same without the client. */
export const enum PairKey {
  Tag = 0,
  Server = 1,
  Client = 5,
  ServerWords = 5,
  Words = 9,
  ServerStride = 6,
  Stride = 10,
}

/** The bits of a key's first word. */
export const enum Tag {
  Application = 0xffff,
  /** Set in the id of an HTTP filter, whose transactions are also staged under their own application. */
  Filter = 0x8000,
  ClassShift = 16,
  Class = 0x3fff,
  Udp = 1 << 30,
}

export interface StageListener {
  /** Moves what it has counted under a run of slots of `pairs` into its own tables, and zeroes those counts. */
  drainPairs(pairs: HashRows, start: number, end: number): void;
  drainServers?(servers: HashRows, start: number, end: number): void;
  /** Reads a word of each cache line that counting under a slot will touch, and returns any number. */
  prefetch(slot: number): number;
}

/**
 * Numbers the client and server pairs that have been active lately. A transaction is looked up here
 * once, and each listener counts it in an array by that number. The big tables are touched only when
 * a pair makes room or the stage is flushed: once per pair, or once per server. Flush it before reading them.
 */
export class PairStage {
  readonly pairs = new HashRows(Stage.Pairs, PairKey.Words, PairKey.Stride);
  readonly servers = new HashRows(Stage.Pairs, PairKey.ServerWords, PairKey.ServerStride, this.pairs.key);
  /** Each pair's slot in `servers`. */
  readonly serverOf = new Int32Array(Stage.Pairs);
  private listeners: StageListener[] = [];
  private readonly ramp = new Ramp(Stage.Pairs);
  /** Tells apart the pairs that use one slot in turn. It is 0 for a free slot. */
  private readonly serials = new Int32Array(Stage.Pairs);
  private lastSerial = 0;
  /** The slot that has waited longest, once all are in use. */
  private oldest = 0;
  private readonly classes: TrafficClasses;
  private lastTransaction: Transaction | undefined = undefined;
  private lastSlot = 0;

  constructor(source: SourceContext) {
    this.classes = source.probe.shared(TrafficClasses);
    source.clock.every(Stage.LongestWait, () => this.flush(), { catchUp: 1, ignoresTraffic: true });
  }

  listen(listener: StageListener): void {
    this.listeners.push(listener);
  }

  forget(listener: StageListener): void {
    this.listeners = this.listeners.filter((other) => other !== listener);
  }

  /** A slot holds until the next call of any method here. */
  slotOf(transaction: Transaction): number {
    if (transaction === this.lastTransaction) return this.lastSlot;
    const slot = this.slotOfSession(transaction.session, transaction.application, transaction.hostName);
    this.lastTransaction = transaction;
    return slot;
  }

  slotOfSession(session: Session, application: Application, hostName: string): number {
    const { ipProtocol } = session;
    let tag = application.id;
    if (ipProtocol === IpProtocol.Udp) tag |= Tag.Udp;
    else if (ipProtocol === IpProtocol.Tcp)
      tag |= this.classes.classify(session, application, hostName).number << Tag.ClassShift;
    return this.slotOfTag(session, tag);
  }

  slotOfTag(session: Session, tag: number): number {
    this.lastTransaction = undefined;
    if (session.stagedSerial !== this.serials[session.stagedSlot] || session.stagedTag !== tag)
      this.stage(session, tag);
    const slot = session.stagedSlot;
    if (slot !== this.lastSlot) this.prefetch(slot);
    return (this.lastSlot = slot);
  }

  flush(): void {
    const { pairs, servers, oldest } = this;
    if (servers.size === 0) return;
    // The free slots lie just before the oldest.
    const free = pairs.slotLimit - pairs.size;
    this.drainPairs(oldest, pairs.slotLimit);
    this.drainPairs(0, oldest - free);
    for (let start = 0; start < servers.size; start += PREFETCH_RUN) {
      const end = Math.min(servers.size, start + PREFETCH_RUN);
      for (const listener of this.listeners) listener.drainServers?.(servers, start, end);
    }
    pairs.clear();
    servers.clear();
    this.oldest = 0;
    this.lastTransaction = undefined;
  }

  private drainPairs(first: number, last: number): void {
    for (let start = first; start < last; start += PREFETCH_RUN) {
      const end = Math.min(last, start + PREFETCH_RUN);
      for (const listener of this.listeners) listener.drainPairs(this.pairs, start, end);
    }
    this.serials.fill(0, first, last);
  }

  /** Frees the oldest few slots. New pairs take them in order. */
  private makeRoom(): void {
    const { pairs } = this;
    if (this.oldest === pairs.slotLimit) {
      this.oldest = 0;
      this.ramp.grow();
    }
    const start = this.oldest;
    this.oldest = Math.min(pairs.slotLimit, start + PREFETCH_RUN);
    this.drainPairs(start, this.oldest);
    for (let slot = this.oldest - 1; slot >= start; slot--) pairs.remove(slot);
  }

  private stage(session: Session, tag: number): void {
    const { pairs, servers } = this;
    if (servers.size === Stage.Pairs) this.flush();
    else if (pairs.size >= this.ramp.limit) this.makeRoom();
    pairs.key[PairKey.Tag] = tag;
    session.server.store(pairs.key, PairKey.Server);
    session.client.store(pairs.key, PairKey.Client);
    let slot = pairs.find();
    if (slot === Slot.None) {
      slot = pairs.insert();
      this.serials[slot] = this.lastSerial = (this.lastSerial % 2 ** 30) + 1;
      const serverSlot = servers.find();
      this.serverOf[slot] = serverSlot === Slot.None ? servers.insert() : serverSlot;
    }
    session.stagedSerial = this.serials[slot];
    session.stagedTag = tag;
    session.stagedSlot = slot;
  }

  /** Asked for together, the listeners' rows take as long to come as one would. */
  private prefetch(slot: number): void {
    const { listeners } = this;
    let loaded = this.serverOf[slot];
    for (let i = 0; i < listeners.length; i++) loaded ^= listeners[i].prefetch(slot);
    keep(loaded);
  }
}
