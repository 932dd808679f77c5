import { MAX_ART_SIZE } from '../../../config/sections/response-time/limits';
import { IpProtocol } from '../../../decode/numbers';
import { Outcome } from '../../../records/outcome';
import type { TransactionFacts, TransactionRecord } from '../../../records/transaction';
import { copyWords } from '../../../store/copy-words';
import type { HashRows } from '../../../store/hash-rows';
import { loadDoubles } from '../../../store/prefetch';
import type { TableUsage } from '../../../store/table-usage';
import { AddressLayout } from '../../../util/address';
import type { Timer } from '../../../util/clock';
import { type Micros, Time } from '../../../util/time';
import type { Collection } from '../../control-set';
import type { SourceContext } from '../../table';
import { addValue, bucketOf, BucketStats } from '../statistics/bucket-stats';
import {
  PairKey,
  PairAccumulator,
  Accumulator,
  type PairListener,
  Tag,
} from '../statistics/pair-accumulator';
import { ArtProtocols } from './art-protocols';
import { ArtField, ArtReport } from './art-report';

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
export class ArtCollection implements Collection<ArtSettings>, PairListener {
  /** The last interval that has ended. */
  report: ArtReport | undefined = undefined;
  generatedReports = 0;
  /** Responses, retries and timeouts whose pair found no room. */
  dropped = 0;
  private open!: ArtReport;
  private timer: Timer | undefined = undefined;
  private isFirstInterval = true;
  private readonly stage: PairAccumulator;
  private readonly protocols: ArtProtocols;
  private readonly staged = new Float64Array(Accumulator.Pairs * ArtField.Length);
  private readonly boundaries: Float64Array;

  constructor(
    readonly index: number,
    public settings: ArtSettings,
    readonly source: SourceContext,
  ) {
    this.boundaries = Float64Array.from(settings.boundaries);
    this.protocols = source.probe.shared(ArtProtocols);
    this.stage = source.table(PairAccumulator);
    this.restart(settings.interval);
    this.stage.listen(this);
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
    this.stage.flush();
    const { pairs, size: capacity } = this.open;
    return { name: 'art_pairs', size: pairs.size, capacity, evictions: 0, refusals: this.dropped };
  }

  responded(transaction: TransactionFacts): void {
    const { responseTime } = transaction;
    const at = this.stage.slotOf(transaction) * ArtField.Length;
    if (responseTime > this.settings.timeout) this.staged[at + ArtField.Timeouts]++;
    else addValue(this.staged, at, responseTime, bucketOf(responseTime, this.boundaries));
  }

  retried(transaction: TransactionFacts): void {
    const at = this.stage.slotOf(transaction) * ArtField.Length;
    this.staged[at + ArtField.Retries]++;
  }

  ended(transaction: TransactionRecord): void {
    const { responded } = transaction;
    if (!responded && !this.hasTimedOut(transaction)) return;
    const { staged } = this;
    const at = this.stage.slotOf(transaction) * ArtField.Length;
    staged[at + ArtField.ClientOctets] += transaction.requestOctets;
    if (!responded) staged[at + ArtField.Timeouts]++;
    else if (transaction.responseTime <= this.settings.timeout)
      staged[at + ArtField.ServerOctets] += transaction.responseOctets;
  }

  drainPairs({ ints }: HashRows, start: number, end: number): void {
    const { staged, open } = this;
    const { all: applications } = this.source.probe.applications;
    for (let slot = start; slot < end && this.settings.interval > 0; slot++) {
      const at = slot * ArtField.Length;
      const events =
        staged[at + BucketStats.Count] + staged[at + ArtField.Retries] + staged[at + ArtField.Timeouts];
      if (events + staged[at + ArtField.ClientOctets] + staged[at + ArtField.ServerOctets] === 0) continue;
      const keyAt = slot * PairKey.Stride;
      const tag = ints[keyAt + PairKey.KeyHead];
      const server = keyAt + PairKey.Server;
      const isV4 = ints[server + 2] === AddressLayout.V4Marker && (ints[server] | ints[server + 1]) === 0;
      const transport = tag & Tag.Udp ? IpProtocol.Udp : IpProtocol.Tcp;
      const localIndex = this.protocols.indexIfOn(
        applications[tag & Tag.Application],
        isV4 ? 4 : 6,
        transport,
      );
      if (localIndex === 0) continue;
      copyWords(open.pairs.key, 0, ints, keyAt, PairKey.Words);
      open.pairs.key[PairKey.KeyHead] = localIndex;
      if (!open.add(staged, at)) this.dropped += events | 0;
    }
    staged.fill(0, start * ArtField.Length, end * ArtField.Length);
  }

  prefetch(slot: number): number {
    return loadDoubles(this.staged, slot * ArtField.Length, ArtField.Length);
  }

  /** Abandons the interval in progress. */
  restart(interval: Micros): void {
    const { clock } = this.source;
    this.stage.flush();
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
    this.stage.flush();
    this.settings = { ...this.settings, size };
    const { pairs, servers, startedAt } = this.open;
    if (pairs.size + servers.size === 0) this.open = new ArtReport(this.grantedSize, startedAt);
  }

  publish(skipped = 0): void {
    if (this.settings.interval === 0) return;
    this.stage.flush();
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
    this.stage.flush();
    this.open.removeProtocol(localIndex);
    this.report?.removeProtocol(localIndex);
  }

  close(): void {
    this.timer?.cancel();
    this.stage.forget(this);
  }

  /** This row's timeout may be shorter than the engine's, and have passed when something else ends the wait. */
  private hasTimedOut({ outcome, requestEnd }: TransactionFacts): boolean {
    const wasCutShort = outcome === Outcome.Aborted || outcome === Outcome.Unfinished;
    return (
      outcome === Outcome.Timeout ||
      (wasCutShort && this.source.clock.now - requestEnd > this.settings.timeout)
    );
  }
}
