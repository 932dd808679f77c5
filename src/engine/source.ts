import type { CaptureKind, CaptureSource, CaptureStatus } from '../capture/capture-source';
import type { Frame, FrameSink } from '../capture/frame';
import type { Config } from '../config/schema';
import { Decoder, readHeaders } from '../decode/decoder';
import { Layer } from '../decode/layer';
import { Packet } from '../decode/packet';
import { Judge } from '../diagnosis/judge';
import { FlowTable } from '../flows/flow-table';
import { FlowTracker } from '../flows/flow-tracker';
import { ProtocolContext } from '../protocols/framework/context';
import { Dispatcher } from '../protocols/framework/dispatcher';
import { PendingTransactions } from '../protocols/framework/pending-transactions';
import type { Protocol } from '../protocols/framework/protocol';
import { PREFETCH_RUN } from '../store/prefetch';
import type { TableUsage } from '../store/table-usage';
import { LinkCounters } from '../tables/link-counters';
import type { FrameTap, ProbeContext, SourceContext, Table, TableClass } from '../tables/table';
import { Clock } from '../util/clock';
import { Registry, type Constructor } from '../util/registry';
import { Time } from '../util/time';
import { TablePolicy } from './policy';
import { TableFanOut } from './table-fan-out';
import { Timekeeper } from './timekeeper';

/** Seconds of a silence that are swept one by one, so that a timeout lands in its own interval. */
const SWEEP_CATCH_UP = 32;
const TIMER_LEAD = 250 * Time.Millisecond;

export type SourceIdentity = Pick<CaptureSource, 'name' | 'kind' | 'status'>;

/** One capture source's whole pipeline, from frames to tables. */
export class Source implements FrameSink, SourceContext {
  readonly name: string;
  readonly kind: CaptureKind;
  readonly status: CaptureStatus;
  readonly clock = new Clock();
  readonly timekeeper: Timekeeper;
  readonly link = new LinkCounters();
  readonly frameTaps: FrameTap[] = [];
  readonly decoder: Decoder;
  readonly flows: FlowTracker;
  readonly ledger: PendingTransactions;
  readonly protocols: ProtocolContext;
  finished = false;
  private knownDrops = 0;
  /** In a batch, frames are decoded a run at a time, so that their flows can be fetched together. */
  private readonly run = Array.from({ length: PREFETCH_RUN }, () => new Packet());
  private runLength = 0;
  private isInBatch = false;
  private readonly dispatcher: Dispatcher;
  private readonly judge: Judge;
  private readonly fanOut = new TableFanOut();
  private readonly tables = new Registry<SourceContext>(this);

  constructor(
    readonly probe: ProbeContext,
    readonly index: number,
    { name, kind, status }: SourceIdentity,
    drivesEngine: boolean,
    protocols: readonly Protocol[],
  ) {
    const { flows: config } = probe.config;
    const table = new FlowTable(config.max_flows);
    this.name = name;
    this.kind = kind;
    this.status = status;
    this.timekeeper = new Timekeeper(this.clock, probe.clock, drivesEngine, kind !== 'file');
    this.judge = new Judge(this.fanOut, probe.shared(TablePolicy), probe.config.diagnosis, this.clock);
    this.ledger = new PendingTransactions(this.judge, config);
    this.protocols = new ProtocolContext(table, probe.applications, this.ledger, this.fanOut, this.clock);
    this.dispatcher = new Dispatcher(this.protocols, protocols);
    this.flows = new FlowTracker(table, this.dispatcher, this.fanOut, config);
    this.decoder = new Decoder(config.max_fragment_bytes, (summary) => this.flows.trackAlone(summary));
    this.clock.beforeTimers = () => this.settle();
    this.clock.every(10 * Time.Second, () => undefined, { catchUp: 1 });
    this.clock.every(Time.Second, () => this.sweep(), { catchUp: SWEEP_CATCH_UP, ignoresTraffic: true });
  }

  /** Separate from construction, so that a table can see every source. */
  openTables(kinds: readonly TableClass[]): void {
    for (const kind of kinds) this.fanOut.add(this.table(kind));
  }

  table<T extends object>(kind: Constructor<SourceContext, T>): T {
    return this.tables.get(kind);
  }

  frame(frame: Frame): void {
    if (!this.isInBatch || this.frameTaps.length > 0) return this.takeAtOnce(frame);
    readHeaders(frame, this.run[this.runLength++]);
    if (this.runLength === PREFETCH_RUN) this.takeRun();
  }

  beginBatch(): void {
    this.isInBatch = true;
  }

  endBatch(): void {
    this.isInBatch = false;
    this.takeRun();
  }

  idle(seconds: number, nanoseconds: number): void {
    this.timekeeper.advance({ seconds, nanoseconds, time: 0 });
  }

  settle(): void {
    this.flows.dirty.flush();
    this.dispatcher.flush();
    for (const table of this.allTables()) table.flush?.();
  }

  /** The capture has ended: ends its flows and transactions, and closes the open intervals. */
  finish(): void {
    if (this.finished) return;
    this.finished = true;
    this.decoder.reassembler.expire(Infinity);
    this.settle();
    this.flows.expire(this.clock.now);
    this.flows.finish();
    this.ledger.finish(this.clock.now);
    for (const table of this.allTables()) table.finish?.();
  }

  /** The flow table keeps its size until a restart. */
  configure(config: Config): void {
    this.settle();
    this.decoder.reassembler.capacity = config.flows.max_fragment_bytes;
    this.flows.configure(config.flows);
    this.ledger.configure(config.flows);
    this.judge.config = config.diagnosis;
    for (const table of this.allTables()) table.configure?.(config);
  }

  usage(): TableUsage[] {
    const ofTables = this.allTables().flatMap((table) => table.usage?.() ?? []);
    return [
      ...this.flows.usage(),
      this.decoder.reassembler,
      this.ledger,
      ...this.dispatcher.usage(),
      ...ofTables,
    ];
  }

  private takeRun(): void {
    const { run, runLength, flows } = this;
    this.runLength = 0;
    flows.expect(run, runLength);
    for (let i = 0; i < runLength; i++) {
      const packet = run[i];
      this.arrive(packet);
      if (packet.stoppedAt === Layer.Done) flows.track(packet);
      else if (this.decoder.finish(packet)) flows.trackAlone(packet);
    }
  }

  private takeAtOnce(frame: Frame): void {
    if (this.runLength > 0) this.takeRun();
    const packet = this.run[0];
    readHeaders(frame, packet);
    this.arrive(packet);
    const isWhole = this.decoder.finish(packet);
    for (const tap of this.frameTaps) tap(frame, packet);
    if (isWhole) this.flows.trackAlone(packet);
  }

  private arrive(packet: Packet): void {
    this.timekeeper.advance(packet);
    this.link.count(packet);
  }

  private allTables(): Table[] {
    return this.tables.all();
  }

  private sweep(): void {
    const { now } = this.clock;
    const { droppedFrames = 0 } = this.status;
    if (droppedFrames > this.knownDrops) this.flows.framesWereDropped(now);
    this.knownDrops = droppedFrames;
    this.dispatcher.flush();
    this.link.carry();
    this.decoder.reassembler.expire(now);
    this.flows.expire(now);
    this.protocols.samples.expire(now);
    this.ledger.expire(now);
  }
}
