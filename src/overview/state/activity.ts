import type { Application } from '../../records/applications';
import { TcpEvent } from '../../records/events';
import type { SessionFacts } from '../../records/session';
import type { TransactionFacts, TransactionRecord } from '../../records/transaction';
import type { TableUsage } from '../../store/table-usage';
import type { SourceContext, Table } from '../../tables/table';
import { type Micros, Time } from '../../util/time';
import { ApplicationActivity } from './application-activity';
import { Breakdown } from './breakdown';
import { ClientActivity } from './client-activity';
import { Culprits } from './culprits';
import { Notable } from './notable';
import { TransactionStats, tallyOf } from './tally';
import { TimelineRecorder } from './timeline';
import { Recent, Windows } from './windows';

/** Each level keeps all that the one before it does, and costs more for each transaction. */
export const enum Detail {
  /** Applications, servers and findings. */
  Summary,
  /** Also clients, pairs, single transactions and the timeline. */
  Full,
  /** Also the recent window. */
  Live,
}

const MOST_SERVERS = 4096;

/** What only the views need: the MIB tables have neither a sliding window nor fine percentiles. */
export class Activity implements Table {
  /** By id. */
  readonly applications: (ApplicationActivity | undefined)[] = [];
  readonly servers: Breakdown;
  /** By slot in `servers`: the latest name that a client asked for. */
  readonly serverNames = new Array<string>(MOST_SERVERS).fill('');
  readonly byClient: ClientActivity;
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
  private readonly windows: Windows;
  private readonly tally = new Float64Array(TransactionStats.Length);

  constructor(
    private readonly source: SourceContext,
    private readonly detail: Detail,
  ) {
    this.windows = new Windows(detail === Detail.Live);
    this.servers = new Breakdown(this.windows, 1, MOST_SERVERS);
    this.servers.rows.onRemove = (slot) => (this.serverNames[slot] = '');
    this.byClient = new ClientActivity(source, this.windows);
    this.culprits = new Culprits(this.windows);
    this.timeline = new TimelineRecorder(source.link, source.kind === 'file');
    if (detail >= Detail.Full)
      source.clock.every(Time.Second, (skipped) => this.tick(skipped), { ignoresTraffic: true });
  }

  retried({ application }: TransactionFacts): void {
    this.activityOf(application).retry();
  }

  tcpEvent(_: SessionFacts, event: TcpEvent, amount: number): void {
    if (event === TcpEvent.UnseenBytes) this.unseenBytes += amount;
  }

  ended(transaction: TransactionRecord): void {
    const { application, session } = transaction;
    const { clock } = this.source;
    const tally = tallyOf(transaction, this.tally);
    const isNotable = tally[TransactionStats.Slow] + tally[TransactionStats.Failed] > 0;
    this.activityOf(application).add(tally);
    const server = this.servers.add(tally, clock.now, application.id, session.server);
    if (transaction.hostName !== '') this.serverNames[server] = transaction.hostName;
    if (isNotable) this.culprits.add(transaction, tally, clock.now);
    if (this.detail === Detail.Summary) return;
    this.byClient.add(transaction, tally);
    this.timeline.add(tally);
    if (isNotable) this.notable.add(transaction, clock.wallTime(transaction.requestStart));
  }

  usage(): TableUsage[] {
    const { clients, pairs } = this.byClient.settled();
    return [this.servers, clients, pairs, this.culprits.breakdown].map(({ rows }) => rows);
  }

  private activityOf(application: Application): ApplicationActivity {
    return (this.applications[application.id] ??= new ApplicationActivity(application, this.windows));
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
    if (!this.windows.keepsRecent || slice === this.windows.slice) return;
    this.byClient.settled();
    this.windows.slice = slice;
  }
}
