import { Frame } from '../capture/frame';
import type { Micros } from '../util/time';
import type { Application } from './applications';
import { ByteReader } from './bytes';
import type { EventSink } from './events';
import { readEvidence } from './evidence-fields';
import {
  type DecodedTransaction,
  readDiagnosis,
  readFlowDelta,
  readFrame,
  readResponse,
  readSession,
  readTransaction,
} from './fields';
import { FlowDelta, type FlowDeltaSink } from './flow-delta';
import { noLinkCounts } from './link-counts';
import type { MeterStatus } from './meter-status';
import { RecordType } from './record-type';
import type { TransactionSink } from './transaction';

/** Takes the records that are the same whichever meter they come from. */
export type TablesSink = EventSink & FlowDeltaSink & Pick<TransactionSink, 'responded' | 'overdue'>;

/** Takes the rest of one meter's records. RecordType says what each means. */
export interface MeterSink {
  timeReached(time: Micros): void;
  calendar(time: Micros, wallTime: Micros, isStart: boolean): void;
  flush(): void;
  linkCounts(counts: Float64Array): void;
  retried(transaction: DecodedTransaction): void;
  ended(transaction: DecodedTransaction): void;
  running(transaction: DecodedTransaction): void;
  frame(frame: Frame, time: Micros): void;
  status(status: MeterStatus): void;
}

/** Reads the batches of one RecordWriter, which must all lie in `bytes`. */
export class RecordReader {
  private readonly input: ByteReader;
  private readonly delta = new FlowDelta();
  private readonly linkCounts = noLinkCounts();
  private readonly frame = new Frame();

  constructor(
    bytes: Buffer,
    private readonly applications: readonly Application[],
    private readonly sink: MeterSink,
    private readonly tables: TablesSink,
  ) {
    this.input = new ByteReader(bytes);
    this.frame.use(bytes);
  }

  read(start: number, end: number): void {
    const { input } = this;
    for (input.at = start; input.at < end;) this.readRecord(input.byte());
  }

  private readRecord(type: RecordType): void {
    const { input, applications, sink, tables } = this;
    switch (type) {
      case RecordType.Time:
        return sink.timeReached(input.float());
      case RecordType.Calendar:
        return sink.calendar(input.float(), input.float(), input.byte() === 1);
      case RecordType.Flush:
        return sink.flush();
      case RecordType.LinkCounts:
        for (let at = 0; at < this.linkCounts.length; at++) this.linkCounts[at] = input.float();
        return sink.linkCounts(this.linkCounts);
      case RecordType.FlowDelta:
        readFlowDelta(input, this.delta);
        return tables.flowDelta(this.delta);
      case RecordType.Responded:
        return tables.responded(readResponse(input, applications));
      case RecordType.Retried:
        return sink.retried(readTransaction(input, applications));
      case RecordType.Overdue:
        return tables.overdue(readTransaction(input, applications));
      case RecordType.Ended:
      case RecordType.Diagnosed: {
        const transaction = readTransaction(input, applications);
        transaction.evidence = readEvidence(input);
        if (type === RecordType.Diagnosed) readDiagnosis(input, applications, transaction);
        return sink.ended(transaction);
      }
      case RecordType.Running:
        return sink.running(readTransaction(input, applications));
      case RecordType.Connected:
        return tables.connected(readSession(input, applications));
      case RecordType.TcpEvent:
        return tables.tcpEvent(
          readSession(input, applications),
          input.byte(),
          input.float(),
          input.byte() === 1,
        );
      case RecordType.Handshake:
        return tables.handshake(readSession(input, applications), input.float());
      case RecordType.Media:
        return tables.media(readSession(input, applications), {
          packets: input.float(),
          lostPackets: input.float(),
          jitter: input.float(),
        });
      case RecordType.MachineNamed:
        return tables.machineNamed(input.address(), input.text());
      case RecordType.NameResolved:
        return tables.nameResolved(input.address(), input.text(), input.float());
      case RecordType.Frame:
        readFrame(input, this.frame);
        return sink.frame(this.frame, input.float());
      case RecordType.Status:
        return sink.status(JSON.parse(input.text()) as MeterStatus);
    }
  }
}
