import { IpProtocol } from '../../../decode/numbers';
import type { Application } from '../../../records/applications';
import type { SessionFacts } from '../../../records/session';
import type { TransactionFacts } from '../../../records/transaction';
import { HashRows, Slot } from '../../../store/hash-rows';
import { keep, PREFETCH_RUN } from '../../../store/prefetch';
import { Ramp } from '../../../util/ramp';
import { Time } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { TrafficClasses } from '../rtm/traffic-classes';

export const enum Accumulator {
  /** Enough for a connection's transactions to share a slot, and few enough to flush quickly. Whole runs. */
  Pairs = 6144,
  /** Flushing so many takes no time worth slicing. */
  FewPairs = 512,
  LongestWait = 10 * Time.Second,
}

/** The words of a pair's key. A server's key is the same without the client. */
export const enum PairKey {
  KeyHead = 0,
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

export interface PairListener {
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
export class PairAccumulator implements Table {
  readonly pairs = new HashRows(Accumulator.Pairs, PairKey.Words, PairKey.Stride);
  readonly servers = new HashRows(
    Accumulator.Pairs,
    PairKey.ServerWords,
    PairKey.ServerStride,
    this.pairs.key,
  );
  /** Each pair's slot in `servers`. */
  readonly serverOf = new Int32Array(Accumulator.Pairs);
  private listeners: PairListener[] = [];
  private readonly ramp = new Ramp(Accumulator.Pairs);
  /** The slots are a ring, which starts at the pair that has waited longest. */
  private oldest = 0;
  private readonly classes: TrafficClasses;
  private lastTransaction: TransactionFacts | undefined = undefined;
  private lastSlot = 0;

  constructor(source: SourceContext) {
    this.classes = source.probe.shared(TrafficClasses);
    source.clock.every(Accumulator.LongestWait, () => this.flush(), { catchUp: 1, ignoresTraffic: true });
  }

  listen(listener: PairListener): void {
    this.listeners.push(listener);
  }

  forget(listener: PairListener): void {
    this.listeners = this.listeners.filter((other) => other !== listener);
  }

  /** A slot holds until the next call of any method here. */
  slotOf(transaction: TransactionFacts): number {
    if (transaction === this.lastTransaction) return this.lastSlot;
    const slot = this.slotOfSession(transaction.session, transaction.application, transaction.hostName);
    this.lastTransaction = transaction;
    return slot;
  }

  slotOfSession(session: SessionFacts, application: Application, hostName: string): number {
    const { ipProtocol } = session;
    let tag = application.id;
    if (ipProtocol === IpProtocol.Udp) tag |= Tag.Udp;
    else if (ipProtocol === IpProtocol.Tcp)
      tag |= this.classes.classify(session, application, hostName).number << Tag.ClassShift;
    return this.slotOfTag(session, tag);
  }

  slotOfTag(session: SessionFacts, tag: number): number {
    this.lastTransaction = undefined;
    const slot = this.stage(session, tag);
    if (slot !== this.lastSlot) this.prefetch(slot);
    return (this.lastSlot = slot);
  }

  flush(): void {
    const { pairs, servers, oldest } = this;
    if (servers.size === 0) return;
    const beyond = oldest + pairs.size;
    this.drainPairs(oldest, Math.min(beyond, Accumulator.Pairs));
    if (beyond > Accumulator.Pairs) this.drainPairs(0, beyond - Accumulator.Pairs);
    for (let start = 0; start < servers.size; start += PREFETCH_RUN) {
      const end = Math.min(servers.size, start + PREFETCH_RUN);
      for (const listener of this.listeners) listener.drainServers?.(servers, start, end);
    }
    pairs.clear();
    servers.clear();
    this.oldest = 0;
    this.lastTransaction = undefined;
  }

  workOff(share: number): boolean {
    if (this.pairs.size <= Math.max(Accumulator.FewPairs, share * Accumulator.Pairs)) return false;
    this.lastTransaction = undefined;
    this.makeRoom();
    return true;
  }

  private drainPairs(first: number, last: number): void {
    for (let start = first; start < last; start += PREFETCH_RUN) {
      const end = Math.min(last, start + PREFETCH_RUN);
      for (const listener of this.listeners) listener.drainPairs(this.pairs, start, end);
    }
  }

  /** Frees the oldest few slots. */
  private makeRoom(): void {
    const { pairs, oldest } = this;
    this.drainPairs(oldest, oldest + PREFETCH_RUN);
    for (let slot = oldest; slot < oldest + PREFETCH_RUN; slot++) pairs.remove(slot);
    this.oldest = (oldest + PREFETCH_RUN) % Accumulator.Pairs;
    this.ramp.count(PREFETCH_RUN);
  }

  private stage(session: SessionFacts, tag: number): number {
    const { pairs, servers } = this;
    if (servers.size === Accumulator.Pairs) this.flush();
    else if (pairs.size >= this.ramp.limit) this.makeRoom();
    pairs.key[PairKey.KeyHead] = tag;
    session.server.store(pairs.key, PairKey.Server);
    session.client.store(pairs.key, PairKey.Client);
    let slot = pairs.find();
    if (slot === Slot.None) {
      slot = pairs.insertAt((this.oldest + pairs.size) % Accumulator.Pairs);
      const serverSlot = servers.find();
      this.serverOf[slot] = serverSlot === Slot.None ? servers.insert() : serverSlot;
    }
    return slot;
  }

  /** Asked for together, the listeners' rows take as long to come as one would. */
  private prefetch(slot: number): void {
    const { listeners } = this;
    let loaded = this.serverOf[slot];
    for (let i = 0; i < listeners.length; i++) loaded ^= listeners[i].prefetch(slot);
    keep(loaded);
  }
}
