import { Accountant } from '../account/accountant';
import type { CaptureStatus } from '../capture/capture-source';
import type { Frame, FrameSink } from '../capture/frame';
import { KeyLogFile } from '../capture/secrets/key-log-file';
import { Decoder, readHeaders } from '../decode/decoder';
import { Layer } from '../decode/layer';
import { Packet } from '../decode/packet';
import { LinkFlag } from '../decode/tags';
import { tunnelPortsOf } from '../decode/udp-tunnels';
import { FlowTable } from '../flows/flow-table';
import { FlowTracker } from '../flows/flow-tracker';
import { Crossings } from '../flows/host/crossings';
import { ProtocolContext } from '../protocols/framework/context';
import { Dispatcher } from '../protocols/framework/dispatcher';
import { PendingTransactions } from '../protocols/framework/pending-transactions';
import type { Protocol } from '../protocols/framework/protocol';
import { Recogniser } from '../protocols/framework/recogniser';
import { Decryptions } from '../protocols/tls/decryption/decryptions';
import { Applications } from '../records/applications';
import { countFrame, noLinkCounts } from '../records/link-counts';
import type { MeterCounts } from '../records/meter-status';
import { MOST_RUNNING } from '../records/transaction';
import { type RecordOutlet, RecordWriter } from '../records/writer';
import { PREFETCH_RUN } from '../store/prefetch';
import { Clock } from '../util/clock';
import { messageOf } from '../util/errors';
import { type Micros, Time } from '../util/time';
import type { TlsSecret } from '../util/tls-secret';
import type { MeterSettings } from './meter-settings';
import { Selector } from './selector';
import { type Moment, Timekeeper } from './timekeeper';

/** Seconds of a silence that are swept one by one, so that a timeout lands in its own interval. */
const SWEEP_CATCH_UP = 32;
/** Between flushes, while nothing reads the tables before the end. A flow then needs fewer records. */
const UNWATCHED_FLUSH_SECONDS = 10;
const STATUS_INTERVAL_MS = 250;

export interface MeterSetUp {
  readonly origin: Moment;
  /** Its timestamps are the present, so `origin` already says what the calendar is. */
  readonly isLive: boolean;
  /** The tables may be read before the capture ends. */
  readonly isWatched: boolean;
}

/** Measures frames, from their headers to each transaction's account, and writes records. It runs on any thread. */
export class Meter implements FrameSink {
  readonly protocols: ProtocolContext;
  private readonly clock = new Clock();
  private readonly applications: Applications;
  private readonly writer: RecordWriter;
  private readonly timekeeper: Timekeeper;
  private readonly decoder: Decoder;
  private readonly flows: FlowTracker;
  private readonly crossings: Crossings;
  private readonly dispatcher: Dispatcher;
  private readonly transactions: PendingTransactions;
  private readonly accountant: Accountant;
  private readonly decryptions: Decryptions;
  private readonly linkCounts = noLinkCounts();
  /** In a batch, frames are decoded a run at a time, so that their flows can be fetched together. */
  private readonly run = Array.from({ length: PREFETCH_RUN }, () => new Packet());
  private readonly selector: Selector | undefined;
  private runLength = 0;
  private takesRuns = false;
  private frames = 0;
  private artTimeouts: readonly Micros[] = [];
  private sweeps = 0;
  private sweptAt: Micros;
  private knownDrops = 0;
  private reportedFault: unknown = undefined;
  private statusSentAt = 0;
  private sentDrops: number | undefined = undefined;

  constructor(
    private readonly setUp: MeterSetUp,
    settings: MeterSettings,
    private readonly capture: CaptureStatus,
    private readonly outlet: RecordOutlet,
    protocols: readonly Protocol[],
  ) {
    const { clock } = this;
    const table = new FlowTable(settings.flows.max_flows);
    const writer = (this.writer = new RecordWriter(outlet, clock));
    this.selector =
      settings.selection &&
      new Selector(settings.selection, this.run[0], {
        keep: (frame, number) => {
          this.frames = number - 1;
          this.takeAlone(frame);
        },
        passTime: (stamp) => this.timekeeper.advance(stamp),
      });
    this.applications = new Applications(protocols);
    this.timekeeper = new Timekeeper(clock, setUp.origin, setUp.isLive, (isStart) =>
      writer.calendar(isStart),
    );
    this.accountant = new Accountant(writer, clock);
    this.transactions = new PendingTransactions(this.accountant, settings.flows);
    this.protocols = new ProtocolContext(table, this.applications, this.transactions, writer, clock);
    this.dispatcher = new Dispatcher(this.protocols, protocols);
    this.flows = new FlowTracker(table, this.dispatcher, writer, settings.flows);
    this.crossings = new Crossings(table, this.flows);
    this.decoder = new Decoder(settings.flows.max_fragment_bytes, (summary) =>
      this.flows.trackAlone(summary),
    );
    this.decryptions = this.protocols.shared(Decryptions);
    this.decryptions.recogniser = new Recogniser(protocols, this.applications);
    this.sweptAt = clock.now;
    this.configure(settings);
    if (settings.tls.keylog_file !== undefined) this.followKeyLog(settings.tls.keylog_file);
    // The tables' timers count whole seconds, either from the start or by the calendar.
    clock.every(Time.Second, () => this.endCalendarSecond(), { aligned: true, catchUp: SWEEP_CATCH_UP });
    clock.every(Time.Second, () => this.sweep(), { catchUp: SWEEP_CATCH_UP });
    this.flush();
  }

  get followsKeyLog(): boolean {
    return this.decryptions.keyring.refresh !== undefined;
  }

  /** The flow table's size and the key log hold until a restart. */
  configure(settings: MeterSettings): void {
    for (const name of settings.applicationNames) this.applications.named(name);
    this.applications.configure(settings.applications);
    this.decoder.reassembler.capacity = settings.flows.max_fragment_bytes;
    const tunnelPorts = tunnelPortsOf(settings.flows);
    for (const packet of this.run) packet.tunnelPorts = tunnelPorts;
    this.flows.configure(settings.flows);
    this.transactions.configure(settings.flows);
    this.accountant.requestedWaits = settings.diagnosis.requested_waits;
    this.protocols.needsEveryTarget = settings.listsAll === true;
    this.artTimeouts = settings.artTimeouts;
    this.decryptions.keyring.capacity = settings.tls.max_handshakes;
  }

  frame(frame: Frame): void {
    if (this.selector) return this.selector.offer(frame);
    if (!this.takesRuns) return this.takeAlone(frame);
    readHeaders(frame, this.run[this.runLength++]);
    if (this.runLength === PREFETCH_RUN) this.takeRun();
  }

  secret(secret: TlsSecret): void {
    this.decryptions.keyring.add(secret);
  }

  beginBatch(): void {
    this.takesRuns = !this.outlet.wantsFrames;
  }

  endBatch(): void {
    this.takesRuns = false;
    this.takeRun();
    this.send();
  }

  idle(seconds: number, nanoseconds: number): void {
    this.timekeeper.advance({ seconds, nanoseconds, time: 0 });
    this.send();
  }

  /** Sends all that has been counted, and has the tables flushed. */
  flush(): void {
    const { writer } = this;
    this.flows.dirty.flush();
    this.writeLinkCounts();
    this.writeStatus();
    this.dispatcher.flush();
    let room = this.setUp.isWatched ? MOST_RUNNING : 0;
    for (const transaction of this.transactions.running()) {
      if (room-- === 0) break;
      writer.running(transaction);
    }
    writer.flush();
    writer.send();
  }

  /** The capture has ended: ends its flows and transactions. */
  finish(): void {
    this.crossings.expire(Infinity);
    this.decoder.reassembler.expire(Infinity);
    this.flows.expire(this.clock.now);
    this.flows.finish();
    this.transactions.finish(this.clock.now);
    this.flush();
  }

  private followKeyLog(path: string): void {
    const file = new KeyLogFile(path, this);
    this.decryptions.keyring.refresh = () => file.read();
    file.read();
  }

  private takeRun(): void {
    const { run, runLength, flows } = this;
    this.runLength = 0;
    flows.identify(run, runLength);
    for (let i = 0; i < runLength; i++) {
      const packet = run[i];
      this.arrive(packet);
      if (packet.stoppedAt === Layer.Done && !(packet.tags & LinkFlag.Cooked)) flows.track(packet);
      else this.finishAndTrack(packet);
    }
  }

  private takeAlone(frame: Frame): void {
    const packet = this.run[0];
    readHeaders(frame, packet);
    this.arrive(packet);
    if (this.outlet.wantsFrames) {
      // A capture buffer numbers its frames by the link's count.
      this.writer.time();
      this.writeLinkCounts();
      this.writer.frame(frame, packet.time);
    }
    this.finishAndTrack(packet);
  }

  private finishAndTrack(packet: Packet): void {
    const isCooked = (packet.tags & LinkFlag.Cooked) !== 0;
    if (isCooked && packet.stoppedAt === Layer.Fragment && !this.crossings.admitsFragment(packet)) return;
    if (!this.decoder.finish(packet)) return;
    if (isCooked) this.crossings.take(packet);
    else this.flows.trackAlone(packet);
  }

  private arrive(packet: Packet): void {
    if (!this.setUp.isLive) packet.frame = ++this.frames;
    this.timekeeper.advance(packet);
    countFrame(this.linkCounts, packet);
  }

  /** A sweep must come first when both are due, or the tables' timers would run before its flush. */
  private get isSweepDue(): boolean {
    return this.clock.now - this.sweptAt >= Time.Second;
  }

  /** An ART report may end now, so its timeouts are written before the time is. */
  private endCalendarSecond(): void {
    this.transactions.reportOverdue(this.clock.now, this.artTimeouts);
    if (!this.isSweepDue) this.send();
  }

  private sweep(): void {
    const now = (this.sweptAt = this.clock.now);
    const { droppedFrames = 0 } = this.capture;
    this.crossings.expire(now);
    if (this.setUp.isWatched || ++this.sweeps % UNWATCHED_FLUSH_SECONDS === 0) this.flush();
    else this.send();
    this.dispatcher.flush();
    if (droppedFrames > this.knownDrops) this.flows.framesWereDropped(now);
    this.knownDrops = droppedFrames;
    this.decoder.reassembler.expire(now);
    this.flows.expire(now);
    this.protocols.samples.expire(now);
    this.transactions.expire(now);
    // Secrets that are not needed yet may be gone from the file when they are.
    if (this.setUp.isLive) this.decryptions.keyring.refresh?.();
  }

  /** Brings the link's counters and the time up to date, which costs little. */
  private send(): void {
    const hasDropped = this.capture.droppedFrames !== this.sentDrops;
    this.writeLinkCounts();
    const isStatusDue = hasDropped || performance.now() - this.statusSentAt > STATUS_INTERVAL_MS;
    if (isStatusDue) this.writeStatus();
    // Long batches cost less, and do no harm if nobody looks at the tables before the end. A pipe may fall silent.
    if (isStatusDue || this.setUp.isWatched || this.capture.bytesTotal === undefined) this.writer.send();
    else this.writer.time();
  }

  private writeLinkCounts(): void {
    this.writer.linkCounts(this.linkCounts);
    this.linkCounts.fill(0);
  }

  private writeStatus(): void {
    const { lastFault } = this.protocols;
    const parserFault = lastFault === this.reportedFault ? undefined : messageOf(lastFault);
    this.reportedFault = lastFault;
    this.statusSentAt = performance.now();
    this.sentDrops = this.capture.droppedFrames;
    this.writer.status({ counts: this.counts(), capture: this.capture, parserFault });
  }

  private counts(): MeterCounts {
    const { decoder, flows } = this;
    const tables = [...flows.usage(), decoder.reassembler, this.transactions, ...this.dispatcher.usage()];
    const { keyring, counts } = this.decryptions;
    if (keyring.isInUse) tables.push(keyring);
    return {
      decryptions: keyring.isInUse ? counts : undefined,
      undecodedFrames: [...decoder.faults],
      unreadFramings: decoder.unread.list(),
      duplicateFrames: flows.duplicates.count,
      repeatedFrames: this.crossings.repeatedFrames,
      repeatedOctets: this.crossings.repeatedOctets,
      flows: flows.opened,
      clockSteps: this.timekeeper.steps,
      anomalies: [...this.protocols.anomalies].flatMap(([{ name }, counts]) =>
        Array.from(counts, ([reason, count]) => ({ application: name, reason, count })),
      ),
      usage: tables.map(({ name, size, capacity, evictions, refusals }) => ({
        name,
        size,
        capacity,
        evictions,
        refusals,
      })),
    };
  }
}
