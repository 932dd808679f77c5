import type { Event } from '../../../records/events';
import { Outcome } from '../../../records/outcome';
import {
  Result,
  type TransactionFacts,
  type TransactionRecord,
  type ResponseFacts,
} from '../../../records/transaction';
import type { Histogram } from '../../../store/histogram';
import type { Micros } from '../../../util/time';
import type { SourceContext, Table } from '../../table';
import { bytesPerSecond, hasThroughput, isStream } from '../apm/responsiveness';
import type { ApplicationStats } from './application-stats';
import { ApplicationTable } from './application-table';
import { ServiceQuota } from './service-quota';

/** Fills in the parts of an application's row that only the metrics read. A report can do without this table. */
export class ApplicationMetrics implements Table {
  private readonly table: ApplicationTable;
  private readonly quota: ServiceQuota;
  private operationCount = 0;

  constructor(private readonly source: SourceContext) {
    this.table = source.table(ApplicationTable);
    this.quota = source.table(ServiceQuota);
  }

  responded(transaction: ResponseFacts): void {
    const row = this.table.rowOf(transaction.application);
    if (!row.hasHadRequest) this.noteRequest(row);
    this.observe(row.response, transaction.responseTime, transaction);
  }

  retried({ application, retryOctets }: TransactionFacts): void {
    this.table.rowOf(application).requestOctets += retryOctets;
  }

  ended(transaction: TransactionRecord): void {
    const { outcome, result, slowness } = transaction;
    const row = this.table.rowOf(transaction.application);
    if (outcome === Outcome.Timeout) this.noteRequest(row);
    if (transaction.responded || outcome === Outcome.Timeout) {
      row.requestOctets += transaction.requestOctets;
      row.responseOctets += transaction.responseOctets;
    }
    if (result === Result.Unknown) row.outcomes[outcome]++;
    if (result === Result.Unknown || result === Result.Ignored) return;
    if (slowness) row.slow[slowness.cause]++;
    this.countOperation(row, transaction);
    if (result === Result.Failure && outcome === Outcome.Success) row.clientErrors++;
    else row.outcomes[outcome]++;
    if (result === Result.Failure) return;
    if (isStream(transaction)) row.streaming.observe(transaction.lostPartsPerMillion);
    else {
      this.observe(row.responsiveness, transaction.span, transaction);
      if (hasThroughput(transaction)) row.throughput.observe(bytesPerSecond(transaction));
    }
  }

  connected({ session: { application }, clientRoundTrip, serverRoundTrip }: Event<'connected'>): void {
    const row = this.table.rowOf(application);
    row.connections++;
    if (!application.isUnparsed) this.quota.noteUse(application);
    if (clientRoundTrip >= 0) row.clientRoundTrip.observe(clientRoundTrip);
    if (serverRoundTrip >= 0) row.serverRoundTrip.observe(serverRoundTrip);
  }

  tcpEvent({ session, event, amount, fromClient }: Event<'tcpEvent'>): void {
    const row = this.table.rowOf(session.application);
    (fromClient ? row.clientEvents : row.serverEvents)[event] += amount;
  }

  handshake({ session, duration }: Event<'handshake'>): void {
    this.table.rowOf(session.application).handshake.observe(duration);
  }

  configure(): void {
    this.operationCount = this.table.all.reduce((count, { operations }) => count + operations.length, 0);
  }

  private noteRequest(row: ApplicationStats): void {
    row.hasHadRequest = true;
    this.quota.noteUse(row.application);
  }

  private observe(histogram: Histogram, time: Micros, { traceId }: ResponseFacts): void {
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
