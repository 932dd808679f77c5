import { RecordLimit } from '../capture/format/record-parser';
import type { Frame } from '../capture/frame';
import type { Clock } from '../util/clock';
import type { Micros } from '../util/time';
import { ByteWriter } from './bytes';
import type { WrittenOf } from './codec';
import { EVENT_NAMES, type EventName, type EventWriter } from './events';
import type { FlowDelta, FlowDeltaSink } from './flow-delta';
import { CODECS, RecordType } from './format';
import type { MeterStatus } from './meter-status';
import type { LOCATOR_FIELDS } from './packet-locator';
import type { ParsedValues } from './parsed-fields';
import { sessionField, type SessionToSend } from './session';
import type { Timing } from './timing';
import type { MEASURED_FIELDS, RESPONSE_FIELDS } from './transaction';

/**
 * A batch is sent once it is this long. On one thread, measuring and the tables push each other out of the
 * processor's cache as they take turns: with 64 KiB, short transactions took 8% more CPU.
 */
const BATCH_BYTES = 2 * 2 ** 20;
/** Its last record may be the longest of frames. */
export const LONGEST_BATCH: number = BATCH_BYTES + RecordLimit.RecordBytes;

type TransactionToSend = WrittenOf<typeof MEASURED_FIELDS> & ParsedValues;

/** Where a meter's records go: a queue to another thread, or straight to the tables. */
export interface RecordOutlet {
  /** Takes whole records: the first `length` of `bytes`, which are the same buffer each time. */
  send(bytes: Buffer, length: number): void;
  readonly wantsFrames: boolean;
}

/** Turns what a meter finds into batches of records, in the order of its clock. */
export class RecordWriter implements EventWriter, FlowDeltaSink {
  private readonly out = new ByteWriter(LONGEST_BATCH);
  private writtenTime: Micros = NaN;

  constructor(
    private readonly outlet: RecordOutlet,
    private readonly clock: Clock,
  ) {}

  /** Sends what has been written, and the time that the clock has reached. */
  send(): void {
    this.time();
    this.sendBatch();
  }

  calendar(isStart: boolean): void {
    if (!isStart) this.time();
    const out = this.begin(RecordType.Calendar);
    out.double(this.clock.now);
    out.double(this.clock.wallTime());
    out.uint8(Number(isStart));
  }

  flush(): void {
    this.beginNow(RecordType.Flush);
  }

  // Counts are of the time before now, so these two are read before any timer that is due now.

  linkCounts(counts: Float64Array): void {
    const out = this.begin(RecordType.LinkCounts);
    for (let at = 0; at < counts.length; at++) out.double(counts[at]);
  }

  flowDelta(delta: FlowDelta): void {
    CODECS.flowDelta.write(this.begin(RecordType.FlowDelta), delta);
  }

  status(status: MeterStatus): void {
    this.begin(RecordType.Status).text(JSON.stringify(status));
  }

  firstRequest(session: SessionToSend): void {
    sessionField.write(this.begin(RecordType.FirstRequest), session);
  }

  running(transaction: TransactionToSend): void {
    writeRunning(this.begin(RecordType.Running), transaction);
  }

  overdue(transaction: TransactionToSend): void {
    writeRunning(this.begin(RecordType.Overdue), transaction);
  }

  retried(transaction: TransactionToSend): void {
    writeRunning(this.beginNow(RecordType.Retried), transaction);
  }

  responded(transaction: WrittenOf<typeof RESPONSE_FIELDS>): void {
    CODECS.response.write(this.beginNow(RecordType.Responded), transaction);
  }

  ended(transaction: TransactionToSend, locator: WrittenOf<typeof LOCATOR_FIELDS>, timing?: Timing): void {
    const out = this.beginNow(timing ? RecordType.Completed : RecordType.Ended);
    CODECS.facts.write(out, transaction);
    if (timing) CODECS.timing.write(out, timing);
    const start = (out.at += 4);
    CODECS.details.write(out, transaction);
    CODECS.locator.write(out, locator);
    out.view.setInt32(start - 4, out.at - start, true);
  }

  event(name: EventName, event: object): void {
    const position = EVENT_NAMES.indexOf(name);
    CODECS.events[position].write(this.beginNow(RecordType.FirstEvent + position), event);
  }

  frame(frame: Frame, time: Micros): void {
    const out = this.beginNow(RecordType.Frame);
    CODECS.frame.write(out, frame);
    out.double(time);
    out.at += frame.bytes.copy(out.bytes, out.at, frame.offset, frame.offset + frame.capturedLength);
  }

  /** Says what time it is, unless the last record did. */
  time(): void {
    const { now } = this.clock;
    if (now !== this.writtenTime) this.begin(RecordType.Time).double((this.writtenTime = now));
  }

  private beginNow(type: RecordType): ByteWriter {
    this.time();
    return this.begin(type);
  }

  private begin(type: RecordType): ByteWriter {
    const { out } = this;
    if (out.at >= BATCH_BYTES) this.sendBatch();
    out.uint8(type);
    return out;
  }

  private sendBatch(): void {
    const { bytes, at: length } = this.out;
    this.out.at = 0;
    if (length > 0) this.outlet.send(bytes, length);
  }
}

function writeRunning(out: ByteWriter, transaction: TransactionToSend): void {
  CODECS.facts.write(out, transaction);
  CODECS.details.write(out, transaction);
}
