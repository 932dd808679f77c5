import { setImmediate as nextTurn } from 'node:timers/promises';
import { node } from 'koffi';
import { noteBacklog } from '../../util/backlog';
import { Pcap, PcapParser, readPcapHeader } from '../format/pcap';
import { parseBatch } from '../format/record-parser';
import { Frame, type FrameSink } from '../frame';
import { cannotCapture, type LiveHandle, reportIdle } from './backend';
import { pcap, type Pointer, system } from './libpcap-api';
import { Reserve } from './reserve';

/** The kernel hands over a block of frames when it is full, or after this long. */
export const BUFFER_TIMEOUT_MS = 25;
/** A frame can just miss one timeout and wait for the next, and timers run late. */
const LAG_MS = 4 * BUFFER_TIMEOUT_MS;
const IDLE_REPORT_MS = 250;
const SLICE_MS = 5;
const LONGEST_DRAIN_MS = 3000;
/** Room for a batch of frames of the full snap length. Only the pages that get used take memory. */
const BATCH_BYTES = 16_779_264;
const MOST_FRAMES_PER_BATCH = 256;

const enum Burst {
  /** Frames this old have waited for us, and not only for their block. */
  LateMs = 2 * BUFFER_TIMEOUT_MS + 10,
  /** Batches that go into the reserve for each one that is measured. */
  BatchesPerTurn = 16,
  ReservePerBufferByte = 4,
  MostReserveBytes = 134_217_728,
  KeepReserveMs = 30_000,
}

/** The fields of struct pcap_stat. */
const enum Statistic {
  BufferDrops = 1,
  CardDrops = 2,
  Count = 6,
}

/**
 * An activated libpcap handle. libpcap's own file writer is the callback and writes into our buffer,
 * so a batch of frames arrives as pcap records without a call into JavaScript for each.
 */
export class LibpcapHandle implements LiveHandle {
  private readonly frame = new Frame();
  private readonly batch = Buffer.allocUnsafeSlow(BATCH_BYTES);
  /** What `batch` holds that has not been delivered or put in the reserve. */
  private batchFrames = 0;
  private batchLength = 0;
  private readonly reserve: Reserve;
  private lateAt = -Infinity;
  private readonly file: Pointer;
  private readonly dumper: Pointer;
  private readonly parser: PcapParser;
  private readonly framesPerBatch: number;
  private statistics = new Int32Array(Statistic.Count);
  private drops = 0;
  private failure: string | undefined;
  private finishedAt = Infinity;
  private closed = false;
  private wake: () => void = () => {};

  constructor(
    private readonly handle: Pointer,
    name: string,
    private readonly countsCardDrops: boolean,
    bufferBytes: number,
    readonly warning: string,
  ) {
    this.reserve = new Reserve(Math.min(bufferBytes * Burst.ReservePerBufferByte, Burst.MostReserveBytes));
    this.frame.use(this.batch);
    // fmemopen keeps the last byte for a terminator.
    const fitting = Math.floor((BATCH_BYTES - 1) / (Pcap.RecordHeaderBytes + pcap.snapshot(handle)));
    this.framesPerBatch = Math.min(fitting, MOST_FRAMES_PER_BATCH);
    const file = system.fmemopen(this.batch, BATCH_BYTES, 'w');
    if (!file) throw cannotCapture(name, 'out of memory');
    const dumper = pcap.dumpOpen(handle, file);
    if (!dumper) {
      system.fclose(file);
      throw cannotCapture(name, pcap.lastError(handle));
    }
    this.file = file;
    this.dumper = dumper;
    this.takeBatch();
    this.parser = new PcapParser(readPcapHeader(this.frame.view, 0));
  }

  async run(sink: FrameSink): Promise<string | undefined> {
    const poll = node.poll(pcap.selectableFd(this.handle), { readable: true }, () => {});
    let lastFrameAt = performance.now();
    try {
      for (;;) {
        const startedAt = performance.now();
        const framesBefore = this.parser.frames;
        const emptied = this.readSlice(sink, startedAt + SLICE_MS);
        noteBacklog(this, !emptied);
        if (emptied && startedAt - this.lateAt > Burst.KeepReserveMs) this.releaseReserve();
        // Negative until `finish`.
        const draining = startedAt - this.finishedAt;
        const caughtUp = emptied || this.frame.seconds * 1000 > Date.now() - draining;
        if (draining > (caughtUp ? LAG_MS : LONGEST_DRAIN_MS)) return this.failure;
        if (this.parser.frames > framesBefore) lastFrameAt = performance.now();
        else if (emptied && startedAt - lastFrameAt > LAG_MS) reportIdle(sink, LAG_MS);
        await (emptied ? this.waitForFrames(poll) : nextTurn());
      }
    } finally {
      noteBacklog(this, false);
      poll.close();
      this.drops += this.reserve.frames + this.batchFrames;
      this.readStatistics();
      this.closed = true;
      pcap.dumpClose(this.dumper);
      pcap.close(this.handle);
    }
  }

  finish(): void {
    this.finishedAt = Math.min(this.finishedAt, performance.now());
    this.wake();
  }

  takeDrops(): number {
    if (!this.closed) this.readStatistics();
    const { drops } = this;
    this.drops = 0;
    return drops;
  }

  /** Delivers frames until the deadline, and tells whether there were no more before then. */
  private readSlice(sink: FrameSink, deadline: number): boolean {
    let isLate = false;
    do {
      if (isLate || this.reserve.frames > 0) this.fillReserve();
      const stored = this.reserve.take();
      if (stored) this.deliver(this.reserve.bytes, stored.start, stored.end, sink);
      else if (this.fillBatch()) {
        this.batchFrames = 0;
        this.deliver(this.batch, 0, this.batchLength, sink);
      } else return true;
      isLate = Date.now() - (this.frame.seconds * 1000 + this.frame.nanoseconds / 1e6) > Burst.LateMs;
    } while (performance.now() < deadline);
    if (isLate) this.fillReserve();
    return false;
  }

  private deliver(bytes: Buffer, start: number, end: number, sink: FrameSink): void {
    if (this.frame.bytes !== bytes) this.frame.use(bytes);
    parseBatch(this.parser, this.frame, start, end, sink);
  }

  private fillReserve(): void {
    this.lateAt = performance.now();
    for (let turn = 0; turn < Burst.BatchesPerTurn && this.fillBatch(); turn++) {
      if (!this.reserve.add(this.batch, this.batchLength, this.batchFrames)) return;
      this.batchFrames = 0;
    }
  }

  private releaseReserve(): void {
    this.reserve.release();
    if (this.frame.bytes !== this.batch) this.frame.use(this.batch);
  }

  /** False if the kernel has no frames for it. */
  private fillBatch(): boolean {
    if (this.batchFrames > 0) return true;
    const count = pcap.dispatch(this.handle, this.framesPerBatch, pcap.dumpCallback, this.dumper);
    if (count === 0) return false;
    if (count < 0) {
      // The frames from just before the failure are still on their way.
      this.failure ??= pcap.lastError(this.handle);
      this.finish();
    }
    this.batchLength = this.takeBatch();
    // A failure does not say how many came before it.
    this.batchFrames = Math.max(count, Math.sign(this.batchLength));
    return this.batchFrames > 0;
  }

  /** The length of what has been written since the last call. The next write starts over. */
  private takeBatch(): number {
    pcap.dumpFlush(this.dumper);
    const length = pcap.dumpTell(this.dumper);
    system.rewind(this.file);
    return length;
  }

  private async waitForFrames(poll: node.PollHandle): Promise<void> {
    const draining = this.finishedAt < Infinity;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      timer = setTimeout(resolve, draining ? BUFFER_TIMEOUT_MS : IDLE_REPORT_MS);
      // Started anew each time, because the event loop drops a descriptor whose link goes down.
      // koffi's callback is outside Node's callback scope, where a resolved promise would not run on.
      if (!draining) poll.start({ readable: true }, () => setImmediate(resolve));
    });
    clearTimeout(timer);
    poll.stop();
  }

  private readStatistics(): void {
    const latest = new Int32Array(Statistic.Count);
    if (pcap.stats(this.handle, latest) < 0) return;
    // The counters wrap at 32 bits, and the card's falls back when the interface is deleted.
    const growth = (field: Statistic): number => Math.max(0, (latest[field] - this.statistics[field]) | 0);
    this.drops += growth(Statistic.BufferDrops) + (this.countsCardDrops ? growth(Statistic.CardDrops) : 0);
    this.statistics = latest;
  }
}
