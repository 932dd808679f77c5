import type { CaptureStatus } from '../capture/capture-source';
import type { Frame } from '../capture/frame';
import type { Dependency } from '../diagnosis/dependencies';
import type { Judge } from '../diagnosis/judge';
import { type MeterCounts, type MeterStatus, sumOfCounts } from '../records/meter-status';
import type { MeterSink } from '../records/reader';
import type { SessionFacts } from '../records/session';
import type { Timing } from '../records/timing';
import type { DecodedTransaction, Response, TransactionFacts } from '../records/transaction';
import type { Micros } from '../util/time';
import type { TableListeners } from './table-listeners';

/** What an inlet needs of its source. */
export interface InletOwner {
  readonly listeners: TableListeners;
  readonly judge: Judge;
  addLinkCounts(counts: Float64Array): void;
  tapFrame(frame: Frame, time: Micros): void;
  /** Some inlet's `time` has moved. */
  advance(): void;
  setCalendar(time: Micros, wallTime: Micros, isStart: boolean): void;
  flush(): void;
  parserFailed(message: string): void;
}

/** Takes the records of one meter to its source, and remembers how that meter stands. */
export class Inlet implements MeterSink {
  counts: MeterCounts = sumOfCounts([]);
  /** As of the last flush. */
  runningTransactions: readonly TransactionFacts[] = [];
  onCaptureStatus: (status: CaptureStatus) => void = () => {};
  private nextRunning: TransactionFacts[] = [];
  /** By the meter's own serial numbers, from a response's start to its end. They go with a meter that dies. */
  private readonly dependencies = new Map<number, Dependency>();

  /** It is number `position` of `meters`, and has reached `time`. */
  constructor(
    private readonly owner: InletOwner,
    public time: Micros,
    private readonly position: number,
    private readonly meters: number,
  ) {}

  timeReached(time: Micros): void {
    this.time = time;
    this.owner.advance();
  }

  calendar(time: Micros, wallTime: Micros, isStart: boolean): void {
    this.owner.setCalendar(time, wallTime, isStart);
  }

  flush(): void {
    this.runningTransactions = this.nextRunning;
    this.nextRunning = [];
    this.owner.flush();
  }

  status({ counts, capture, parserFault }: MeterStatus): void {
    this.counts = counts;
    this.onCaptureStatus(capture);
    if (parserFault !== undefined) this.owner.parserFailed(parserFault);
  }

  linkCounts(counts: Float64Array): void {
    this.owner.addLinkCounts(counts);
  }

  frame(frame: Frame, time: Micros): void {
    this.owner.tapFrame(frame, time);
  }

  running(transaction: DecodedTransaction): void {
    this.nextRunning.push(this.renumber(transaction));
  }

  retried(transaction: DecodedTransaction): void {
    this.owner.listeners.retried(this.renumber(transaction));
  }

  firstRequest(session: SessionFacts): void {
    this.owner.judge.firstRequest(session);
  }

  responded(response: Response): void {
    const dependency = this.owner.judge.responded(response);
    if (dependency) this.dependencies.set(response.serial, dependency);
    this.owner.listeners.responded(response);
  }

  judge(transaction: DecodedTransaction, timing: Timing | undefined): void {
    const { dependencies } = this;
    const dependency = dependencies.size > 0 ? dependencies.get(transaction.serial) : undefined;
    if (dependency) dependencies.delete(transaction.serial);
    transaction.endedAt = this.time;
    this.owner.judge.ended(this.renumber(transaction), timing, dependency);
  }

  /** Each meter counts its transactions from 1. */
  private renumber(transaction: DecodedTransaction): DecodedTransaction {
    transaction.serial = transaction.serial * this.meters + this.position;
    return transaction;
  }
}
