import { Part } from '../../../records/account';
import type { Application } from '../../../records/applications';
import type { TcpEvent } from '../../../records/events';
import { Outcome } from '../../../records/outcome';
import type { SessionFacts } from '../../../records/session';
import { Result, type TransactionFacts, type TransactionRecord } from '../../../records/transaction';
import type { Histogram } from '../../../store/histogram';
import type { Micros } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { bytesPerSecond, hasThroughput, isStream } from '../apm/responsiveness';
import { ApplicationStats } from './application-stats';
import { isCurrent } from './known-applications';
import { Layouts } from './layouts';
import { ServiceQuota } from './service-quota';

/** Cumulative response times, outcomes and TCP health by application. */
export class ApplicationDelays implements Table {
  /** By application id. */
  private readonly rows: (ApplicationStats | undefined)[] = [];
  private readonly layouts: Layouts;
  private readonly quota: ServiceQuota;
  private operationCount = 0;

  constructor(private readonly source: SourceContext) {
    this.layouts = source.probe.shared(Layouts);
    this.quota = source.table(ServiceQuota);
  }

  /** The applications that have shown. */
  get all(): ApplicationStats[] {
    return this.rows.filter((row) => row !== undefined);
  }

  responded(transaction: TransactionFacts): void {
    const row = this.rowOf(transaction.application);
    if (!row.hasHadRequest) this.noteRequest(row);
    this.observe(row.response, transaction.responseTime, transaction);
  }

  retried({ application }: TransactionFacts): void {
    this.rowOf(application).retries++;
  }

  ended(transaction: TransactionRecord): void {
    const { outcome, result, account, slowness } = transaction;
    const row = this.rowOf(transaction.application);
    if (outcome === Outcome.Timeout) {
      row.timeouts++;
      this.noteRequest(row);
    }
    if (transaction.responded || outcome === Outcome.Timeout) {
      row.requestOctets += transaction.requestOctets;
      row.responseOctets += transaction.responseOctets;
    }
    if (result === Result.Unknown) row.outcomes[outcome]++;
    if (result === Result.Unknown || result === Result.Ignored) return;
    row.transactions++;
    for (let part = 0; account && part < Part.Count; part++) row.account[part] += account[part];
    if (slowness) row.slow[slowness.cause]++;
    this.countOperation(row, transaction);
    if (result === Result.Failure && outcome === Outcome.Success) row.clientErrors++;
    else row.outcomes[outcome]++;
    if (result === Result.Failure) row.failed++;
    else if (isStream(transaction)) row.streaming.observe(transaction.lostPartsPerMillion);
    else {
      this.observe(row.responsiveness, transaction.span, transaction);
      if (hasThroughput(transaction)) row.throughput.observe(bytesPerSecond(transaction));
    }
  }

  connected({ application, clientRoundTrip, serverRoundTrip }: SessionFacts): void {
    const row = this.rowOf(application);
    row.connections++;
    if (clientRoundTrip >= 0) row.clientRoundTrip.observe(clientRoundTrip);
    if (serverRoundTrip >= 0) row.serverRoundTrip.observe(serverRoundTrip);
  }

  tcpEvent({ application }: SessionFacts, event: TcpEvent, amount: number, fromClient: boolean): void {
    const row = this.rowOf(application);
    (fromClient ? row.clientEvents : row.serverEvents)[event] += amount;
  }

  handshake({ application }: SessionFacts, duration: Micros): void {
    this.rowOf(application).handshake.observe(duration);
  }

  configure(): void {
    for (const row of this.all) {
      row.fit(this.layouts);
      if (isCurrent(row.application, this.source.probe.applications)) continue;
      this.rows[row.application.id] = undefined;
      this.operationCount -= row.operations.length;
    }
  }

  private rowOf(application: Application): ApplicationStats {
    return (this.rows[application.id] ??= new ApplicationStats(application, this.layouts));
  }

  private noteRequest(row: ApplicationStats): void {
    row.hasHadRequest = true;
    this.quota.noteRequest(row.application);
  }

  private observe(histogram: Histogram, time: Micros, { traceId }: TransactionFacts): void {
    histogram.observe(time);
    if (traceId !== '') histogram.noteExemplar(time, traceId, this.source.clock.wallTime());
  }

  private countOperation(row: ApplicationStats, { operation, status }: TransactionFacts): void {
    if (operation === '' && status === '') return;
    const { operations } = row;
    for (let position = 0; position < operations.length; position++) {
      const known = operations[position];
      if (known.operation !== operation || known.status !== status) continue;
      known.count++;
      return;
    }
    const limit = this.source.probe.config.delay_series.operations;
    if (this.operationCount >= limit || operations.length >= limit / 3) row.otherOperations++;
    else {
      operations.push({ operation, status, count: 1 });
      this.operationCount++;
    }
  }
}
