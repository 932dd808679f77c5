import { RecordLimit } from '../capture/format/record-parser';
import type { Frame } from '../capture/frame';
import type { Address } from '../util/address';
import type { Clock } from '../util/clock';
import type { Micros } from '../util/time';
import { ByteWriter } from './bytes';
import type { EventSink, MediaReport, TcpEvent } from './events';
import { writeEvidence } from './evidence-fields';
import {
  writeDiagnosis,
  writeFlowDelta,
  writeFrame,
  writeResponse,
  writeSession,
  writeTransaction,
} from './fields';
import type { FlowDelta, FlowDeltaSink } from './flow-delta';
import type { MeterStatus } from './meter-status';
import { RecordType } from './record-type';
import type { SessionFacts } from './session';
import type { Diagnosis, EndedTransaction, TransactionFacts, ResponseFacts } from './transaction';

/** A batch is sent once it is this long. It stays in the processor's cache meanwhile. */
const BATCH_BYTES = 65_536;
/** Its last record may be the longest of frames. */
export const LONGEST_BATCH: number = BATCH_BYTES + RecordLimit.RecordBytes;

/** Where a meter's records go: a queue to another thread, or straight to the tables. */
export interface RecordOutlet {
  /** Takes whole records: the first `length` of `bytes`, which are the same buffer each time. */
  send(bytes: Buffer, length: number): void;
  readonly wantsFrames: boolean;
}

/** Turns what a meter finds into batches of records, in the order of its clock. */
export class RecordWriter implements EventSink, FlowDeltaSink {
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
    out.float(this.clock.now);
    out.float(this.clock.wallTime());
    out.byte(Number(isStart));
  }

  flush(): void {
    this.beginNow(RecordType.Flush);
  }

  // Counts are of the time before now, so these two are read before any timer that is due now.

  linkCounts(counts: Float64Array): void {
    const out = this.begin(RecordType.LinkCounts);
    for (let at = 0; at < counts.length; at++) out.float(counts[at]);
  }

  flowDelta(delta: FlowDelta): void {
    writeFlowDelta(this.begin(RecordType.FlowDelta), delta);
  }

  status(status: MeterStatus): void {
    this.begin(RecordType.Status).text(JSON.stringify(status));
  }

  running(transaction: TransactionFacts): void {
    writeTransaction(this.begin(RecordType.Running), transaction);
  }

  overdue(transaction: TransactionFacts): void {
    writeTransaction(this.begin(RecordType.Overdue), transaction);
  }

  responded(transaction: ResponseFacts): void {
    writeResponse(this.beginNow(RecordType.Responded), transaction);
  }

  retried(transaction: TransactionFacts): void {
    writeTransaction(this.beginNow(RecordType.Retried), transaction);
  }

  ended(transaction: EndedTransaction, diagnosis?: Diagnosis): void {
    const out = this.beginNow(diagnosis ? RecordType.Diagnosed : RecordType.Ended);
    writeTransaction(out, transaction);
    writeEvidence(out, transaction, this.clock);
    if (diagnosis) writeDiagnosis(out, diagnosis);
  }

  connected(session: SessionFacts): void {
    writeSession(this.beginNow(RecordType.Connected), session);
  }

  tcpEvent(session: SessionFacts, event: TcpEvent, amount: number, fromClient: boolean): void {
    const out = this.beginNow(RecordType.TcpEvent);
    writeSession(out, session);
    out.byte(event);
    out.float(amount);
    out.byte(Number(fromClient));
  }

  handshake(session: SessionFacts, duration: Micros): void {
    const out = this.beginNow(RecordType.Handshake);
    writeSession(out, session);
    out.float(duration);
  }

  media(session: SessionFacts, { packets, lostPackets, jitter }: MediaReport): void {
    const out = this.beginNow(RecordType.Media);
    writeSession(out, session);
    out.float(packets);
    out.float(lostPackets);
    out.float(jitter);
  }

  machineNamed(address: Address, name: string): void {
    const out = this.beginNow(RecordType.MachineNamed);
    out.address(address);
    out.text(name);
  }

  nameResolved(address: Address, name: string, ttl: Micros): void {
    const out = this.beginNow(RecordType.NameResolved);
    out.address(address);
    out.text(name);
    out.float(ttl);
  }

  frame(frame: Frame, time: Micros): void {
    const out = this.beginNow(RecordType.Frame);
    writeFrame(out, frame);
    out.float(time);
  }

  /** Says what time it is, unless the last record did. */
  time(): void {
    const { now } = this.clock;
    if (now !== this.writtenTime) this.begin(RecordType.Time).float((this.writtenTime = now));
  }

  private beginNow(type: RecordType): ByteWriter {
    this.time();
    return this.begin(type);
  }

  private begin(type: RecordType): ByteWriter {
    const { out } = this;
    if (out.length >= BATCH_BYTES) this.sendBatch();
    out.byte(type);
    return out;
  }

  private sendBatch(): void {
    const { bytes, length } = this.out;
    this.out.length = 0;
    if (length > 0) this.outlet.send(bytes, length);
  }
}
