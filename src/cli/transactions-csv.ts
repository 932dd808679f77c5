// `analyze --format csv`: a row for each transaction, as it ends.
import { Engine } from '../engine/engine';
import type { Source, SourceIdentity } from '../engine/source';
import { Redactor } from '../overview/redactor';
import { inSeconds } from '../overview/seconds';
import { transactionRow } from '../overview/transactions';
import { PARTS, totalOf } from '../records/account';
import { SHOWN_FIELDS } from '../records/parsed-fields';
import type { DetailedRecord } from '../records/transaction';
import { HostNames } from '../tables/names/host-names';
import { type Micros, Time } from '../util/time';
import { type Configuration, located } from './configuration';
import { type Cell, CsvWriter } from './csv';
import type { Output } from './output';
import { Probe } from './probe';

/** Named as the API names the fields of a transaction. Users count on these places, so later columns follow. */
const FIRST_COLUMNS = [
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
  'network_path_seconds',
  'network_queue_seconds',
  'network_loss_seconds',
  'server_processing_seconds',
  'server_stall_seconds',
  'server_dependency_seconds',
  'client_stall_seconds',
  'requested_seconds',
  'unknown_seconds',
  'wireshark_filter',
];

const COLUMNS = [
  ...new Set([...FIRST_COLUMNS, ...PARTS.map(({ key }) => key), ...SHOWN_FIELDS.map(({ name }) => name)]),
];

/** In UTC, to the microsecond. */
function isoTime(wallTime: Micros): string | undefined {
  const rounded = Math.round(wallTime);
  const micros = String(rounded % Time.Millisecond).padStart(3, '0');
  // toJSON gives null for a time that no date can hold.
  return new Date(Math.floor(rounded / Time.Millisecond)).toJSON()?.replace('Z', `${micros}Z`);
}

function rowOf(source: Source, transaction: DetailedRecord, redactor?: Redactor): Record<string, Cell> {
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
    total_seconds: transaction.account && inSeconds(totalOf(transaction.account)),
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
      needsAllDetails: true,
      ended(record) {
        const row = rowOf(source, record as DetailedRecord, redactor);
        csv.row(COLUMNS.map((column) => row[column]));
      },
    });
  }
  return { engine, finish: () => csv.flush() };
}
