import { Cause, Part } from '../../../records/account';
import type { Application } from '../../../records/applications';
import { TcpEvent } from '../../../records/events';
import { OUTCOME_NAMES } from '../../../records/outcome';
import type { Histogram } from '../../../store/histogram';
import type { Layouts } from './layouts';

export interface OperationCount {
  /** From the protocol's closed sets. Either may be empty. */
  readonly operation: string;
  readonly status: string;
  count: number;
}

/** All that one source has counted of one application. Times are microseconds. */
export class ApplicationStats {
  /** ART's response time. */
  response!: Histogram;
  /** APM's three types, over successful transactions: time, bytes per second and parts per million. */
  responsiveness!: Histogram;
  throughput!: Histogram;
  streaming!: Histogram;
  clientRoundTrip!: Histogram;
  serverRoundTrip!: Histogram;
  handshake!: Histogram;
  retries = 0;
  timeouts = 0;
  requestOctets = 0;
  responseOctets = 0;
  /** Those that succeeded or failed. */
  transactions = 0;
  failed = 0;
  /** By Outcome. The successes that the 4xx setting turned into failures are in `clientErrors` instead. */
  readonly outcomes = new Float64Array(OUTCOME_NAMES.length);
  clientErrors = 0;
  /** The accounts of those transactions, by Part. */
  readonly account = new Float64Array(Part.Count);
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

  constructor(
    readonly application: Application,
    layouts: Layouts,
  ) {
    this.fit(layouts);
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
