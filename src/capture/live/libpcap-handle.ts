import { setImmediate as nextTurn } from 'node:timers/promises';
import { node } from 'koffi';
import { Pcap, PcapParser, readPcapHeader } from '../format/pcap';
import { parseBatch } from '../format/record-parser';
import { Frame, type FrameSink } from '../frame';
import { cannotCapture, type LiveHandle, reportIdle } from './backend';
import { pcap, type Pointer, system } from './libpcap-api';
import { openHandles } from './open-handles';

/** The kernel hands over a block of frames when it is full, or after this long. */
export const BUFFER_TIMEOUT_MS = 25;
/** A frame can just miss one timeout and wait for the next, and timers run late. */
const LAG_MS = 4 * BUFFER_TIMEOUT_MS;
const IDLE_REPORT_MS = 250;
/** The thread must also get round to its messages, and to the other port of a tap. */
const BATCHES_PER_TURN = 16;
const LONGEST_FINISH_MS = 3000;
/** Room for a batch of frames of the full snap length. Only the pages that get used take memory. */
const BATCH_BYTES = 16_779_264;
const MOST_FRAMES_PER_BATCH = 256;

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
    readonly warning: string,
  ) {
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
    openHandles.onChange?.(handle, true);
  }

  async run(sink: FrameSink): Promise<string | undefined> {
    const poll = node.poll(pcap.selectableFd(this.handle), { readable: true }, () => {});
    let lastFrameAt = performance.now();
    try {
      for (;;) {
        const startedAt = performance.now();
        const framesBefore = this.parser.frames;
        const emptied = this.readBatches(sink);
        // Negative until `finish`.
        const sinceFinish = startedAt - this.finishedAt;
        const caughtUp = emptied || this.frame.seconds * 1000 > Date.now() - sinceFinish;
        if (sinceFinish > (caughtUp ? LAG_MS : LONGEST_FINISH_MS)) return this.failure;
        if (this.parser.frames > framesBefore) lastFrameAt = performance.now();
        else if (emptied && startedAt - lastFrameAt > LAG_MS) reportIdle(sink, LAG_MS);
        await (emptied ? this.waitForFrames(poll) : nextTurn());
      }
    } finally {
      poll.close();
      this.readStatistics();
      this.closed = true;
      openHandles.onChange?.(this.handle, false);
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

  /** Delivers some batches, and tells whether the kernel has no more frames. */
  private readBatches(sink: FrameSink): boolean {
    for (let left = BATCHES_PER_TURN; left > 0; left--) {
      const count = pcap.dispatch(this.handle, this.framesPerBatch, pcap.dumpCallback, this.dumper);
      if (count < 0) {
        // The frames from just before the failure are still on their way.
        this.failure ??= pcap.lastError(this.handle);
        this.finish();
      }
      const length = count === 0 ? 0 : this.takeBatch();
      if (length === 0) return true;
      parseBatch(this.parser, this.frame, 0, length, sink);
    }
    return false;
  }

  /** The length of what has been written since the last call. The next write starts over. */
  private takeBatch(): number {
    pcap.dumpFlush(this.dumper);
    const length = pcap.dumpTell(this.dumper);
    system.rewind(this.file);
    return length;
  }

  private async waitForFrames(poll: node.PollHandle): Promise<void> {
    const isFinishing = this.finishedAt < Infinity;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      timer = setTimeout(resolve, isFinishing ? BUFFER_TIMEOUT_MS : IDLE_REPORT_MS);
      // Started anew each time, because the event loop drops a descriptor whose link goes down.
      // koffi's callback is outside Node's callback scope, where a resolved promise would not run on.
      if (!isFinishing) poll.start({ readable: true }, () => setImmediate(resolve));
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
