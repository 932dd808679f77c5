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
  /** Enough for a busy link's connections to be staged about once each, and few enough to flush quickly. */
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
  /** Moves what it has counted by slot into its own tables, and zeroes those counts. */
  drain(stage: PairStage): void;
  /** Reads a word of each cache line that counting under a slot will touch, and returns any number. */
  prefetch(slot: number): number;
}

/** Visits the slots of `pairs` or `servers` a run at a time, so that the visitor can prefetch. */
export function forEachRun({ size }: HashRows, visit: (start: number, end: number) => void): void {
  for (let start = 0; start < size; start += PREFETCH_RUN) visit(start, Math.min(size, start + PREFETCH_RUN));
}

/**
 * Numbers the client and server pairs that have been active lately. A transaction is looked up here
 * once, and each listener counts it in an array by that number. The big tables are touched only when
 * the stage is flushed: once per pair, or once per server. Flush it before reading any of them.
 */
export class PairStage {
  readonly pairs = new HashRows(Stage.Pairs, PairKey.Words, PairKey.Stride);
  readonly servers = new HashRows(Stage.Pairs, PairKey.ServerWords, PairKey.ServerStride, this.pairs.key);
  /** Each pair's slot in `servers`. */
  readonly serverOf = new Int32Array(Stage.Pairs);
  private listeners: StageListener[] = [];
  private readonly ramp = new Ramp(Stage.Pairs);
  /** Counts the flushes, each of which ends every slot. */
  private round = 0;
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
    if (session.stagedRound !== this.round || session.stagedTag !== tag) this.stage(session, tag);
    const slot = session.stagedSlot;
    if (slot !== this.lastSlot) this.prefetch(slot);
    return (this.lastSlot = slot);
  }

  flush(): void {
    if (this.pairs.size === 0) return;
    for (const listener of this.listeners) listener.drain(this);
    this.pairs.clear();
    this.servers.clear();
    this.round++;
    this.lastTransaction = undefined;
  }

  private stage(session: Session, tag: number): void {
    const { pairs, servers } = this;
    if (pairs.size >= this.ramp.limit) {
      this.flush();
      this.ramp.grow();
    }
    pairs.key[PairKey.Tag] = tag;
    session.server.store(pairs.key, PairKey.Server);
    session.client.store(pairs.key, PairKey.Client);
    let slot = pairs.find();
    if (slot === Slot.None) {
      slot = pairs.insert();
      const serverSlot = servers.find();
      this.serverOf[slot] = serverSlot === Slot.None ? servers.insert() : serverSlot;
    }
    session.stagedRound = this.round;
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
