import { Frame } from '../capture/frame';
import type { Micros } from '../util/time';
import { noAccount } from './account';
import type { Application } from './applications';
import { ByteReader } from './bytes';
import { classOf, type Fields } from './codec';
import { EVENT_NAMES, type EventName, EVENTS } from './events';
import { FlowDelta, type FlowDeltaSink } from './flow-delta';
import { CODECS, RecordType } from './format';
import { noLinkCounts } from './link-counts';
import type { MeterStatus } from './meter-status';
import { LOCATOR_FIELDS } from './packet-locator';
import { SHOWN_FIELDS } from './parsed-fields';
import { type SessionFacts, sessionField } from './session';
import { Timing } from './timing';
import {
  DecodedTransaction,
  isNotable,
  type Response,
  RESPONSE_FIELDS,
  type TransactionSink,
} from './transaction';

const Locator = classOf(LOCATOR_FIELDS);
const ResponseRecord = classOf(RESPONSE_FIELDS);
const EVENT_CLASSES = EVENT_NAMES.map((name) => classOf<Fields>(EVENTS[name]));
const SENSITIVE_FIELDS = SHOWN_FIELDS.flatMap(({ field, isSensitive }) => (isSensitive ? field : []));

/** Takes the records that are the same whichever meter they come from. */
export interface TablesSink extends FlowDeltaSink, Pick<TransactionSink, 'overdue' | 'ended'> {
  event(name: EventName, event: object): void;
  /** Whether a transaction that was neither slow nor failed needs its details too. */
  readonly needsAllDetails: boolean;
}

/** Takes the rest of one meter's records. RecordType says what each means. */
export interface MeterSink {
  /** The latest that `timeReached` was given. */
  readonly time: Micros;
  timeReached(time: Micros): void;
  calendar(time: Micros, wallTime: Micros, isStart: boolean): void;
  flush(): void;
  linkCounts(counts: Float64Array): void;
  firstRequest(session: SessionFacts): void;
  responded(response: Response): void;
  retried(transaction: DecodedTransaction): void;
  running(transaction: DecodedTransaction): void;
  /** Fills in the verdict of a transaction that has ended, before the tables get it. */
  judge(transaction: DecodedTransaction, timing: Timing | undefined): void;
  frame(frame: Frame, time: Micros): void;
  status(status: MeterStatus): void;
}

/** Reads the batches of one RecordWriter, which must all lie in `bytes`. */
export class RecordReader {
  private readonly input: ByteReader;
  // These are reused, so each is valid only during the call that gets it.
  private readonly delta = new FlowDelta();
  private readonly response = new ResponseRecord();
  private readonly timing = new Timing();
  private ended = new DecodedTransaction();
  private readonly events = EVENT_CLASSES.map((Event) => new Event());
  private readonly linkCounts = noLinkCounts();
  private readonly frame = new Frame();

  constructor(
    bytes: Buffer,
    applications: readonly Application[],
    private readonly sink: MeterSink,
    private readonly tables: TablesSink,
  ) {
    this.input = new ByteReader(bytes, applications);
    this.frame.use(bytes);
  }

  /** Reads up to `end`, or until the meter's time has passed `until`. Returns where the next record starts. */
  read(start: number, end: number, until: Micros = Infinity): number {
    const { input, sink } = this;
    for (input.at = start; input.at < end && sink.time <= until;) this.readRecord(input.uint8());
    return input.at;
  }

  private readRecord(type: RecordType): void {
    const { input, sink, tables } = this;
    switch (type) {
      case RecordType.Time:
        return sink.timeReached(input.double());
      case RecordType.Calendar:
        return sink.calendar(input.double(), input.double(), input.uint8() === 1);
      case RecordType.Flush:
        return sink.flush();
      case RecordType.LinkCounts:
        for (let at = 0; at < this.linkCounts.length; at++) this.linkCounts[at] = input.double();
        return sink.linkCounts(this.linkCounts);
      case RecordType.FlowDelta:
        return tables.flowDelta(CODECS.flowDelta.read(input, this.delta));
      case RecordType.FirstRequest:
        return sink.firstRequest(sessionField.read(input, this.response.session));
      case RecordType.Responded:
        return sink.responded(CODECS.response.read(input, this.response));
      case RecordType.Retried:
        return sink.retried(this.readRunning());
      case RecordType.Overdue:
        return tables.overdue(this.readRunning());
      case RecordType.Running:
        return sink.running(this.readRunning());
      case RecordType.Ended:
      case RecordType.Completed:
        return this.readEnded(type === RecordType.Completed);
      case RecordType.Frame:
        return this.readFrame();
      case RecordType.Status:
        return sink.status(JSON.parse(input.text()) as MeterStatus);
      default: {
        const position = type - RecordType.FirstEvent;
        return tables.event(
          EVENT_NAMES[position],
          CODECS.events[position].read(input, this.events[position]),
        );
      }
    }
  }

  private readRunning(): DecodedTransaction {
    return this.readDetails(CODECS.facts.read(this.input, new DecodedTransaction()));
  }

  private readEnded(hasTiming: boolean): void {
    const { input, tables } = this;
    const record = CODECS.facts.read(input, this.ended);
    record.account = record.rtm = undefined;
    const timing = hasTiming ? CODECS.timing.read(input, this.timing) : undefined;
    const end = input.int32() + input.at;
    // An HTTP filter needs the target to say how the transaction counts.
    if (tables.needsAllDetails) this.readDetailsAndLocator(record);
    this.sink.judge(record, timing);
    if (!record.locator && isNotable(record)) this.readDetailsAndLocator(record);
    input.at = end;
    if (record.locator) this.letGo(record);
    tables.ended(record);
  }

  /** The tables may keep a record that has its details, so nothing of it may be reused. */
  private letGo(record: DecodedTransaction): void {
    this.ended = new DecodedTransaction();
    this.timing.account = noAccount();
    record.rtm &&= { ...record.rtm };
  }

  private readDetailsAndLocator(record: DecodedTransaction): void {
    this.readDetails(record).locator = CODECS.locator.read(this.input, new Locator());
  }

  private readDetails(record: DecodedTransaction): DecodedTransaction {
    CODECS.details.read(this.input, record);
    if (record.session.isDecrypted) {
      record.decryptedTarget = record.target;
      for (const field of SENSITIVE_FIELDS) record[field] = '';
    }
    return record;
  }

  private readFrame(): void {
    const { input, frame } = this;
    CODECS.frame.read(input, frame);
    const time = input.double();
    frame.offset = input.at;
    input.at += frame.capturedLength;
    this.sink.frame(frame, time);
  }
}
