import type { Engine } from '../../../engine/engine';
import { Outcome } from '../../../records/outcome';
import { MOST_RUNNING, Result, type TransactionFacts, type TransactionRecord } from '../../../records/transaction';
import { ApmDirectory } from '../../../tables/response-time/apm/directory';
import { type PastTransaction, TransactionHistory } from '../../../tables/response-time/apm/history';
import { HttpFilters } from '../../../tables/response-time/apm/http-filters';
import type { Measurement } from '../../../tables/response-time/apm/measurement';
import { ClientNames } from '../../../tables/response-time/apm/names';
import { applies, responsivenessOf } from '../../../tables/response-time/apm/responsiveness';
import type { SourceContext } from '../../../tables/table';
import type { Micros } from '../../../util/time';
import { APM_MIB, type Definition, type Key, SlotOrder, TimeInterval, TruthValue, Unsigned32 } from '../../declare';
import { AnyUnsigned, NetworkAddress, networkIndexOf } from './apm-types';
import { Snapshots } from './snapshots';

interface Listed extends Omit<PastTransaction, 'transaction'> {
  readonly transaction: TransactionFacts | TransactionRecord;
}

interface Row extends Listed {
  readonly measurement: Measurement;
}

/** A transaction's index in apmTransactionTable. */
export function transactionKey(measurement: Measurement, transaction: TransactionFacts, source: SourceContext): Key {
  const { probe, index } = source;
  const { server, client } = transaction.session;
  const clientId = probe.shared(ClientNames).idOf(client);
  const id = (transaction.serial * probe.sources.length + index - 1) >>> 0;
  return [...measurement.key, networkIndexOf(server), server, clientId, id];
}

function rowsOf(engine: Engine): Row[] {
  const directory = engine.shared(ApmDirectory);
  const filters = engine.shared(HttpFilters);
  const transactions: Listed[] = engine.shared(TransactionHistory).recent.list();
  for (const source of engine.sources) {
    // One that was running at the last flush may have ended since.
    const ended = new Set(transactions.flatMap((past) => (past.source === source ? past.transaction.serial : [])));
    for (const transaction of source.runningTransactions.flat())
      if (!ended.has(transaction.serial) && filters.resultOf(transaction) !== Result.Ignored)
        transactions.push({ transaction, source, hasFailed: false });
  }
  const rows: Row[] = [];
  for (const { transaction, source, hasFailed } of transactions) {
    const matched = filters.matching(transaction).map((filter) => directory.ofFilter(filter));
    for (const owner of [directory.withId(transaction.application.id), ...matched])
      for (const measurement of owner?.measurements ?? [])
        if (measurement.isOn && applies(measurement.type, transaction, hasFailed)) rows.push({ transaction, source, hasFailed, measurement });
  }
  return rows;
}

const snapshots = new Snapshots(rowsOf);
const transactionOrder = new SlotOrder<Row[]>({
  version: () => 0,
  slotCount: ({ length }) => length,
  key: (rows, slot) => transactionKey(rows[slot].measurement, rows[slot].transaction, rows[slot].source),
});

function currentRows(engine: Engine): Row[] {
  const { recent } = engine.shared(TransactionHistory);
  const running = engine.sources.flatMap(({ runningTransactions }) => runningTransactions).reduce((total, list) => total + list.length, 0);
  const stamp = [engine.shared(ApmDirectory).version, recent.added, recent.size, running && engine.clock.now, running].join();
  return snapshots.of(engine, stamp, running + recent.size);
}

function ageOf({ transaction, source }: Row): Micros {
  const { outcome, requestStart, span } = transaction;
  if (outcome === Outcome.Running) return source.clock.now - requestStart;
  // These ran on after their last message.
  const wasCutShort = outcome === Outcome.Timeout || outcome === Outcome.Aborted;
  return wasCutShort && 'endedAt' in transaction ? Math.max(span, transaction.endedAt - requestStart) : span;
}

export const apmTransactionTable = APM_MIB.table<Row>('apmTransactionTable', '1.11', {
  description: 'Transactions that are running, and the latest that have finished.',
  index: [
    'apmAppDirAppLocalIndex',
    'apmAppDirResponsivenessType',
    'protocolDirLocalIndex',
    'apmTransactionServerAddress',
    'apmNameClientID',
    'apmTransactionID',
  ],
  rows: ({ engine }) => transactionOrder.rows(currentRows(engine)).map(({ table, slot }) => table[slot]),
  deviations: [
    `It shows at most ${MOST_RUNNING} running transactions for each worker, as they stood up to a second ago, and an RTP stream only once it has ended.`,
    'With more than 256 transactions, the list of rows may be a few seconds old.',
  ],
})
  .index(1, 'apmTransactionServerAddress', NetworkAddress.size(1, 255), 'The server.')
  .index(2, 'apmTransactionID', AnyUnsigned, 'A serial number.')
  .column(3, 'apmTransactionResponsiveness', Unsigned32, 'Its value so far, or its final value.', (row) =>
    responsivenessOf(row.measurement.type, row.transaction, ageOf(row)),
  )
  .column(4, 'apmTransactionAge', TimeInterval, 'How long it has run, or ran.', ageOf)
  .column(5, 'apmTransactionSuccess', TruthValue, 'False once it has failed.', (row) => !row.hasFailed);

export const apmTransactionGroup: Definition[] = [
  apmTransactionTable,
  APM_MIB.scalar(
    'apmTransactionsRequestedHistorySize',
    '1.12',
    Unsigned32,
    'Finished transactions to keep. The probe keeps 10000 at most.',
    ({ engine }) => engine.shared(TransactionHistory).requestedSize,
    { set: (size, { engine }) => engine.shared(TransactionHistory).request(size), persistent: true },
  ),
];
