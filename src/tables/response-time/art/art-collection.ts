import { MAX_ART_SIZE } from '../../../config/sections/response-time/limits';
import { Outcome } from '../../../records/outcome';
import type { TransactionFacts, TransactionRecord, ResponseFacts } from '../../../records/transaction';
import type { TableUsage } from '../../../store/table-usage';
import type { Timer } from '../../../util/clock';
import { type Micros, Time } from '../../../util/time';
import type { Collection } from '../../control-set';
import type { SourceContext } from '../../table';
import { addValue, bucketOf } from '../statistics/bucket-stats';
import { fillKey } from '../statistics/pair-key';
import { ArtProtocols } from './art-protocols';
import { ArtField, ArtReport, type ArtRow } from './art-report';

export interface ArtSettings {
  readonly source: number;
  /** 0 stops the reports. */
  readonly interval: Micros;
  readonly boundaries: readonly Micros[];
  readonly timeout: Micros;
  /** -1 leaves it to the probe. */
  readonly size: number;
}

const SIZE_OF_CHOICE = 16_384;

/** A negative size leaves the choice to the probe. */
export function grantedArtSize(size: number): number {
  return size < 0 ? SIZE_OF_CHOICE : Math.min(size, MAX_ART_SIZE);
}

/** One row of artControlTable: it fills a report, and shows the one before. */
export class ArtCollection implements Collection<ArtSettings> {
  /** The last interval that has ended. */
  report: ArtReport | undefined = undefined;
  generatedReports = 0;
  /** Responses, retries and timeouts whose pair found no room. */
  dropped = 0;
  private open!: ArtReport;
  private timer: Timer | undefined = undefined;
  private isFirstInterval = true;
  private readonly protocols: ArtProtocols;
  private readonly boundaries: Float64Array;

  constructor(
    readonly index: number,
    public settings: ArtSettings,
    readonly source: SourceContext,
  ) {
    this.boundaries = Float64Array.from(settings.boundaries);
    this.protocols = source.probe.shared(ArtProtocols);
    this.restart(settings.interval);
  }

  get grantedSize(): number {
    return grantedArtSize(this.settings.size);
  }

  get timeRemaining(): Micros {
    const { interval } = this.settings;
    const { clock } = this.source;
    if (interval === 0) return 0;
    const followsCalendar = this.isFirstInterval || Time.Day % interval === 0;
    const elapsed = followsCalendar ? clock.wallTime() % Time.Day : clock.now - this.open.startedAt;
    return interval - (elapsed % interval);
  }

  get usage(): TableUsage {
    const { pairs, size: capacity } = this.open;
    return { name: 'art_pairs', size: pairs.size, capacity, evictions: 0, refusals: this.dropped };
  }

  responded(transaction: ResponseFacts): void {
    if (this.hasGivenUp(transaction)) return;
    const { responseTime } = transaction;
    const row = this.rowOf(transaction, 1);
    if (!row) return;
    if (responseTime > this.settings.timeout) row.floats[row.at + ArtField.Timeouts]++;
    else addValue(row.floats, row.at, responseTime, bucketOf(responseTime, this.boundaries));
  }

  retried(transaction: TransactionFacts): void {
    const row = this.rowOf(transaction, 1);
    if (!row) return;
    row.floats[row.at + ArtField.Retries]++;
    row.floats[row.at + ArtField.ClientOctets] += transaction.retryOctets;
  }

  overdue(transaction: TransactionFacts): void {
    if (transaction.missedTimeout === this.settings.timeout) this.countTimeout(transaction);
  }

  ended(transaction: TransactionRecord): void {
    if (this.hasGivenUp(transaction)) return;
    if (transaction.responded) this.countOctets(transaction);
    else if (this.hasTimedOut(transaction)) this.countTimeout(transaction);
  }

  /** Abandons the interval in progress. */
  restart(interval: Micros): void {
    const { clock } = this.source;
    this.timer?.cancel();
    this.settings = { ...this.settings, interval };
    this.open = new ArtReport(this.grantedSize, clock.now);
    this.isFirstInterval = true;
    if (interval > 0)
      this.timer = clock.every(interval, (skipped) => this.publish(skipped), {
        aligned: true,
        ignoresTraffic: true,
      });
  }

  /** It applies from the next interval, unless nothing has been counted in this one. */
  resize(size: number): void {
    this.settings = { ...this.settings, size };
    const { pairs, servers, startedAt } = this.open;
    if (pairs.size + servers.size === 0) this.open = new ArtReport(this.grantedSize, startedAt);
  }

  publish(skipped = 0): void {
    if (this.settings.interval === 0) return;
    const { open, report: old, grantedSize } = this;
    const { now } = this.source.clock;
    open.summarise();
    open.startedAt += skipped * this.settings.interval;
    this.report = open;
    this.generatedReports += skipped + 1;
    this.isFirstInterval = false;
    this.open = old?.size === grantedSize ? old.reuse(now) : new ArtReport(grantedSize, now);
  }

  removeProtocol(localIndex: number): void {
    this.open.removeProtocol(localIndex);
    this.report?.removeProtocol(localIndex);
  }

  close(): void {
    this.timer?.cancel();
  }

  /** Where to count in the open report, if anywhere. So many `events` are dropped if the pair has no room. */
  private rowOf({ application, session }: ResponseFacts, events: number): ArtRow | undefined {
    const localIndex = this.protocols.indexIfOn(application, session.server.isV4 ? 4 : 6, session.ipProtocol);
    if (localIndex === 0 || this.settings.interval === 0) return undefined;
    fillKey(this.open.pairs.key, 'pair', localIndex, session);
    const row = this.open.rowOfKey();
    if (!row?.isPair) this.dropped += events;
    return row;
  }

  private countOctets(transaction: TransactionFacts): void {
    const { requestOctets, responseTime } = transaction;
    const responseOctets = responseTime <= this.settings.timeout ? transaction.responseOctets : 0;
    const row = requestOctets + responseOctets > 0 && this.rowOf(transaction, 0);
    if (!row) return;
    row.floats[row.at + ArtField.ClientOctets] += requestOctets;
    row.floats[row.at + ArtField.ServerOctets] += responseOctets;
  }

  private countTimeout(transaction: TransactionFacts): void {
    const row = this.rowOf(transaction, 1);
    if (!row) return;
    row.floats[row.at + ArtField.Timeouts]++;
    row.floats[row.at + ArtField.ClientOctets] += transaction.requestOctets;
  }

  /** It was counted as a timeout while it waited. */
  private hasGivenUp({ missedTimeout }: ResponseFacts): boolean {
    return missedTimeout >= this.settings.timeout;
  }

  /** Overdue requests are looked for once a second, so the timeout may have passed when something ends the wait. */
  private hasTimedOut({ outcome, requestEnd, endedAt }: TransactionRecord): boolean {
    const wasCutShort = outcome === Outcome.Aborted || outcome === Outcome.Unfinished;
    return outcome === Outcome.Timeout || (wasCutShort && endedAt - requestEnd > this.settings.timeout);
  }
}
