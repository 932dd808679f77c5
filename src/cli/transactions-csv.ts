// `analyze --format csv`: a row for each transaction, as it ends.
import { Engine } from '../engine/engine';
import type { Source, SourceIdentity } from '../engine/source';
import { accountSeconds } from '../overview/account';
import { Redactor } from '../overview/redactor';
import { inSeconds } from '../overview/seconds';
import { transactionRow } from '../overview/transactions';
import { noAccount } from '../records/account';
import type { TransactionRecord } from '../records/transaction';
import { HostNames } from '../tables/names/host-names';
import { type Micros, Time } from '../util/time';
import { type Configuration, located } from './configuration';
import { type Cell, CsvWriter } from './csv';
import type { Output } from './output';
import { Probe } from './probe';

/** Named as the API names the fields of a transaction. */
const COLUMNS = [
  'source',
  'time',
  'timestamp_seconds',
  'frame_number',
  'application',
  'client',
  'client_port',
  'client_name',
  'proxied_client',
  'server',
  'server_port',
  'server_name',
  'operation',
  'target',
  'status',
  'error_code',
  'outcome',
  'cause',
  'reason',
  'request_bytes',
  'response_bytes',
  'response_seconds',
  'total_seconds',
  ...Object.keys(accountSeconds(noAccount())),
  'wireshark_filter',
];

/** In UTC, to the microsecond. */
function isoTime(wallTime: Micros): string | undefined {
  const rounded = Math.round(wallTime);
  const micros = String(rounded % Time.Millisecond).padStart(3, '0');
  // toJSON gives null for a time that no date can hold.
  return new Date(Math.floor(rounded / Time.Millisecond)).toJSON()?.replace('Z', `${micros}Z`);
}

function rowOf(source: Source, transaction: TransactionRecord, redactor?: Redactor): Record<string, Cell> {
  const time = source.clock.wallTime(transaction.requestStart);
  const whole = transactionRow({ source, showsNames: !redactor }, { transaction, time });
  const { account, ...row } = redactor?.fields(whole) ?? whole;
  return {
    ...row,
    ...account,
    source: redactor ? `${source.kind}-${source.index}` : source.name,
    time: isoTime(time),
    request_bytes: transaction.requestOctets,
    response_bytes: transaction.responseOctets,
    total_seconds:
      transaction.account && inSeconds(transaction.account.reduce((total, part) => total + part)),
  };
}

/** Call it before the capture is read. */
export async function startCsv(
  configuration: Configuration,
  sources: readonly SourceIdentity[],
  output: Output,
): Promise<{ engine: Engine; finish(): void }> {
  // Each table checks its own keys, so only a whole probe finds every fault.
  if (configuration.isFromFile) await Probe.create(configuration, sources);
  const engine = await located(
    configuration,
    () =>
      new Engine({ ...configuration.config, listsAll: true }, sources, {
        tables: [HostNames],
        isWatched: false,
      }),
  );
  const redactor = configuration.config.overview.redact ? new Redactor() : undefined;
  const csv = new CsvWriter(output);
  csv.row(COLUMNS);
  for (const source of engine.sources) {
    source.listeners.add({
      ended(record) {
        const row = rowOf(source, record, redactor);
        csv.row(COLUMNS.map((column) => row[column]));
      },
    });
  }
  return { engine, finish: () => csv.flush() };
}
