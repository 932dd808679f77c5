import type { Micros } from '../../../util/time';
import type { Layouts } from '../statistics/layouts';
import { DelayDistribution } from './delay-distribution';
import type { TrafficClass } from './traffic-classes';

/** The figures that start afresh when a class's limits change. */
export class ServiceRecord {
  transactions = 0;
  overThreshold = 0;
  octets = 0;
  /** Client-side plus server-side, once for each transaction. */
  roundTrips: Micros = 0;
  /** Minutes that had transactions, and those of them that missed the service level. */
  intervals = 0;
  failedIntervals = 0;
  /** Calendar time. */
  lastFailureAt: Micros | null = null;
  private transactionsBefore = 0;
  private overThresholdBefore = 0;

  /** `startedAt` is a calendar time, and undefined for a class's first record. */
  constructor(
    readonly delayThreshold: Micros,
    readonly serviceLevel: number,
    readonly startedAt?: Micros,
  ) {}

  closeInterval(wallTime: Micros): void {
    const transactions = this.transactions - this.transactionsBefore;
    const good = transactions - (this.overThreshold - this.overThresholdBefore);
    if (transactions === 0) return;
    this.transactionsBefore = this.transactions;
    this.overThresholdBefore = this.overThreshold;
    this.intervals++;
    if ((good * 100) / transactions >= this.serviceLevel) return;
    this.failedIntervals++;
    this.lastFailureAt = wallTime;
  }
}

/** What one source has measured of one traffic class. */
export class ClassStats {
  readonly total: DelayDistribution;
  readonly network: DelayDistribution;
  readonly server: DelayDistribution;
  record: ServiceRecord;
  /** Transactions left out for want of a round-trip time. */
  excluded = 0;

  constructor(
    readonly trafficClass: TrafficClass,
    layouts: Layouts,
  ) {
    this.total = new DelayDistribution(layouts);
    this.network = new DelayDistribution(layouts);
    this.server = new DelayDistribution(layouts);
    this.record = new ServiceRecord(trafficClass.delayThreshold, trafficClass.serviceLevel);
  }

  get distributions(): DelayDistribution[] {
    return [this.total, this.network, this.server];
  }

  /** Returns whether the limits had changed. The MIB then resets all but the histograms. */
  adoptLimits(wallTime: Micros): boolean {
    const { delayThreshold, serviceLevel } = this.trafficClass;
    if (delayThreshold === this.record.delayThreshold && serviceLevel === this.record.serviceLevel)
      return false;
    this.record = new ServiceRecord(delayThreshold, serviceLevel, wallTime);
    for (const distribution of this.distributions) distribution.sum = 0;
    return true;
  }
}
