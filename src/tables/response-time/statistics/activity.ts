import { TcpEvent } from '../../../records/events';
import type { SessionFacts } from '../../../records/session';
import { Result, type TransactionRecord } from '../../../records/transaction';
import type { TableUsage } from '../../../store/table-usage';
import { type Micros, Time } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { ApplicationTable } from './application-table';
import { Culprits } from './culprits';
import { Notable } from './notable';
import { Peers } from './peers';
import { TimelineRecorder } from './timeline';
import { Recent, Slices } from './windows';

/** Each level keeps all that the one before it does, and costs more for each transaction. */
export const enum Detail {
  /** Applications, servers and findings. */
  Summary,
  /** Also clients, pairs, single transactions and the timeline. */
  Full,
  /** Also the recent window. */
  Live,
}

/** What only the overview needs: who is to blame, single transactions and the timeline. */
export class Activity implements Table {
  /** These two are the source's own tables, which the metrics and the MIBs read too. */
  readonly applications: ApplicationTable;
  readonly peers: Peers;
  readonly culprits: Culprits;
  readonly notable = new Notable();
  readonly timeline: TimelineRecorder;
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
    if (detail === Detail.Summary) return;
    this.peers.keepsClients = this.peers.keepsPairs = true;
    source.clock.every(Time.Second, (skipped) => this.tick(skipped), { ignoresTraffic: true });
  }

  tcpEvent(_: SessionFacts, event: TcpEvent, amount: number): void {
    if (event === TcpEvent.UnseenBytes) this.unseenBytes += amount;
  }

  ended(record: TransactionRecord): void {
    const isNotable = record.slowness !== undefined || record.result === Result.Failure;
    if (isNotable) this.culprits.add(record);
    if (this.detail === Detail.Summary) return;
    this.timeline.add(record);
    if (isNotable) this.notable.add(record, this.source.clock.wallTime(record.requestStart));
  }

  configure(): void {
    this.culprits.keepOnly((id) => this.applications.withId(id) !== undefined);
  }

  finish(): void {
    this.timeline.finish();
  }

  usage(): TableUsage[] {
    return [this.culprits.rows];
  }

  private tick(skipped: number): void {
    const { clock, status } = this.source;
    const { droppedFrames = 0 } = status;
    if (droppedFrames > this.dropped) this.droppedAt = clock.now;
    this.dropped = droppedFrames;
    this.seconds += 1 + skipped;
    this.secondBeganAt = clock.now;
    this.timeline.advanceTo(this.seconds);
    if (this.detail === Detail.Live)
      this.source.table(Slices).open = Math.floor(this.seconds / Recent.SliceSeconds);
  }
}
