import { Cause } from '../../../records/account';
import type { Application } from '../../../records/applications';
import { TcpEvent } from '../../../records/events';
import { OUTCOME_NAMES } from '../../../records/outcome';
import type { TransactionRecord } from '../../../records/transaction';
import type { Histogram } from '../../../store/histogram';
import { WindowedDistribution } from './distribution';
import type { Layouts } from './layouts';
import { addTransaction, TransactionStats } from './transaction-stats';
import { type Interval, type Slices, WindowedStats } from './windows';

/** What an application counts after its TransactionStats. */
export const enum ApplicationCounter {
  Retries = TransactionStats.Length,
  Length = Retries + 1,
}

export interface OperationCount {
  /** From the protocol's closed sets. Either may be empty. */
  readonly operation: string;
  readonly status: string;
  count: number;
}

/** All that one source has counted of one application. Times are microseconds. */
export class ApplicationStats {
  /** For the overview's percentiles, which need far finer buckets than the metrics have. */
  readonly responseSeconds: WindowedDistribution;
  /** ART's response time. */
  response!: Histogram;
  /** APM's three types, over successful transactions: time, bytes per second and parts per million. */
  responsiveness!: Histogram;
  throughput!: Histogram;
  streaming!: Histogram;
  clientRoundTrip!: Histogram;
  serverRoundTrip!: Histogram;
  handshake!: Histogram;
  requestOctets = 0;
  responseOctets = 0;
  /** By Outcome. The successes that the 4xx setting turned into failures are in `clientErrors` instead. */
  readonly outcomes = new Float64Array(OUTCOME_NAMES.length);
  clientErrors = 0;
  /** By Cause. */
  readonly slow = new Float64Array(Cause.Count);
  readonly operations: OperationCount[] = [];
  /** Transactions whose operation and status found no room. */
  otherOperations = 0;
  connections = 0;
  /** By TcpEvent, and by who sent the segment. */
  readonly clientEvents = new Float64Array(TcpEvent.UnseenBytes + 1);
  readonly serverEvents = new Float64Array(TcpEvent.UnseenBytes + 1);
  hasHadRequest = false;
  private readonly windowed: WindowedStats;
  private readonly latest: Float64Array;

  constructor(
    readonly application: Application,
    layouts: Layouts,
    slices: Slices,
  ) {
    this.windowed = new WindowedStats(slices, 1, ApplicationCounter.Length);
    this.latest = new Float64Array(this.windowed.stride);
    this.responseSeconds = new WindowedDistribution(slices);
    this.fit(layouts);
  }

  add(record: TransactionRecord): void {
    addTransaction(this.latest, this.windowed.openAt(0, this.latest, 0), record);
  }

  addRetry(): void {
    const at = this.windowed.openAt(0, this.latest, 0);
    this.latest[at + ApplicationCounter.Retries]++;
  }

  /** By TransactionStats and ApplicationCounter. */
  stats(interval: Interval = 'total'): Float64Array {
    return this.windowed.read(0, this.latest, 0, interval, new Float64Array(ApplicationCounter.Length));
  }

  tcpEvents(event: TcpEvent): number {
    return this.clientEvents[event] + this.serverEvents[event];
  }

  /** Starts afresh each histogram whose buckets have changed. */
  fit(layouts: Layouts): void {
    this.response = layouts.fit(this.response, layouts.response);
    this.responsiveness = layouts.fit(this.responsiveness, layouts.responsiveness);
    this.throughput = layouts.fit(this.throughput, layouts.throughput);
    this.streaming = layouts.fit(this.streaming, layouts.streaming);
    this.clientRoundTrip = layouts.fit(this.clientRoundTrip, layouts.roundTrip);
    this.serverRoundTrip = layouts.fit(this.serverRoundTrip, layouts.roundTrip);
    this.handshake = layouts.fit(this.handshake, layouts.handshake);
  }
}
