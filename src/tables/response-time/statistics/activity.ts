import { type Event, TcpEvent } from '../../../records/events';
import { isNotable, type TransactionRecord } from '../../../records/transaction';
import type { TableUsage } from '../../../store/table-usage';
import { type Micros, Time } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { ApplicationTable } from './application-table';
import { Culprits } from './culprits';
import { Minutes } from './minutes';
import { Notable, type Noted } from './notable';
import { Peers } from './peers';
import { SlowOperations } from './slow-operations';
import { TimelineRecorder } from './timeline';
import { Recent, Slices, type Window } from './windows';

const SLICE: Micros = Recent.SliceSeconds * Time.Second;

export const enum Detail {
  /** What the terminal shows. */
  Summary,
  /** Also clients, pairs, the timeline and the minutes, which cost more for each transaction. */
  Full,
}

/** What only the overview needs: who is to blame, single transactions, the timeline and the past day. */
export class Activity implements Table {
  /** These two are the source's own tables, which the metrics and the MIBs read too. */
  readonly applications: ApplicationTable;
  readonly peers: Peers;
  readonly culprits: Culprits;
  readonly notable = new Notable();
  readonly operations: SlowOperations;
  readonly timeline: TimelineRecorder;
  readonly minutes: Minutes;
  readonly slices: Slices;
  /** Called while the slice that ends is still the open one. */
  onSliceEnd: () => void = () => {};
  /** The engine time at which the open second began. */
  secondBeganAt: Micros | undefined = undefined;
  /** When the capture last lost frames. */
  droppedAt: Micros | undefined = undefined;
  /** Acknowledged, but never captured. */
  unseenBytes = 0;
  private dropped = 0;
  private seconds = 0;

  constructor(
    private readonly source: SourceContext,
    private readonly detail: Detail,
  ) {
    this.applications = source.table(ApplicationTable);
    this.applications.keepsPercentiles = true;
    this.peers = source.table(Peers);
    this.culprits = new Culprits(source);
    this.timeline = new TimelineRecorder(source.link, source.kind === 'file');
    this.minutes = new Minutes(source);
    this.slices = source.table(Slices);
    this.operations = new SlowOperations(this.slices);
    if (detail === Detail.Full) this.peers.keepsClients = this.peers.keepsPairs = true;
    source.clock.every(Time.Second, (skipped) => this.tick(skipped), { ignoresTraffic: true });
  }

  /** The time that a window covers. */
  lengthOf(window: Window): Micros {
    return this.age - (window === 'total' ? 0 : this.slices.oldest * SLICE);
  }

  tcpEvent({ event, amount }: Event<'tcpEvent'>): void {
    if (event === TcpEvent.UnseenBytes) this.unseenBytes += amount;
  }

  ended(record: TransactionRecord): void {
    if (this.detail === Detail.Full) this.timeline.add(record);
    if (!isNotable(record)) return;
    const time = this.source.clock.wallTime(record.requestStart);
    const noted: Noted = { transaction: record, time, delay: record.slowness?.delay ?? 0 };
    this.culprits.add(noted);
    this.notable.add(noted);
    if (record.slowness) this.operations.add(record, noted.delay);
  }

  configure(): void {
    this.culprits.keepOnly((id) => this.applications.withId(id) !== undefined);
  }

  finish(): void {
    this.timeline.finish();
    this.endSlice();
  }

  usage(): TableUsage[] {
    return [this.culprits.rows];
  }

  private get age(): Micros {
    const { clock } = this.source;
    return this.seconds * Time.Second + clock.now - (this.secondBeganAt ?? clock.now);
  }

  private endSlice(): void {
    const { open } = this.slices;
    if (this.detail === Detail.Full) this.minutes.addSlice(open, this.source.clock.now - this.age);
    this.onSliceEnd();
  }

  private tick(skipped: number): void {
    const { clock, status } = this.source;
    const { droppedFrames = 0 } = status;
    if (droppedFrames > this.dropped) this.droppedAt = clock.now;
    this.dropped = droppedFrames;
    this.seconds += 1 + skipped;
    this.secondBeganAt = clock.now;
    this.timeline.advanceTo(this.seconds);
    const slice = Math.floor(this.seconds / Recent.SliceSeconds);
    if (slice === this.slices.open) return;
    this.endSlice();
    this.slices.open = slice;
  }
}
