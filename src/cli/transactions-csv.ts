// `analyze --format csv`: a row for each transaction, as it ends.
import { Engine } from '../engine/engine';
import type { Source, SourceIdentity } from '../engine/source';
import { accountSeconds } from '../overview/account';
import { inSeconds, timestampSeconds } from '../overview/seconds';
import { CAUSE_NAMES, noAccount, PARTS } from '../records/account';
import { NO_FRAME } from '../records/evidence';
import { Outcome, OUTCOME_NAMES } from '../records/outcome';
import { Result, type TransactionRecord } from '../records/transaction';
import { wiresharkFilter } from '../records/wireshark-filter';
import { HostNames } from '../tables/names/host-names';
import { type Micros, Time } from '../util/time';
import { maskTarget } from '../util/url-path';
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

type Row = Readonly<Record<string, Cell>>;

/** In UTC, to the microsecond. */
function isoTime(wallTime: Micros): string | undefined {
  const rounded = Math.round(wallTime);
  const micros = String(rounded % Time.Millisecond).padStart(3, '0');
  // toJSON gives null for a time that no date can hold.
  return new Date(Math.floor(rounded / Time.Millisecond)).toJSON()?.replace('Z', `${micros}Z`);
}

function rowOf(source: Source, record: TransactionRecord): Row {
  const { session, outcome, status, result, account, slowness, evidence } = record;
  const names = source.table(HostNames);
  const time = source.clock.wallTime(record.requestStart);
  return {
    source: source.name,
    time: isoTime(time),
    timestamp_seconds: timestampSeconds(time),
    frame_number: evidence.frame === NO_FRAME ? null : evidence.frame,
    application: record.application.name,
    client: session.client.toString(),
    client_port: session.clientPort,
    client_name: names.nameOf(session.client),
    proxied_client: session.proxiedClient?.toString(),
    server: session.server.toString(),
    server_port: session.serverPort,
    server_name: record.hostName || names.nameOf(session.server),
    operation: record.operation,
    target: maskTarget(record.target),
    status: /^\dxx$/.test(status) ? record.statusCode : status,
    error_code: record.errorCode,
    outcome:
      result === Result.Failure && outcome === Outcome.Success ? 'client_error' : OUTCOME_NAMES[outcome],
    cause: slowness && CAUSE_NAMES[slowness.cause],
    reason: slowness && PARTS[slowness.reason].reason,
    request_bytes: record.requestOctets,
    response_bytes: record.responseOctets,
    response_seconds: record.responded ? inSeconds(record.responseTime) : null,
    total_seconds: account && inSeconds(account.reduce((total, part) => total + part)),
    ...(account && accountSeconds(account)),
    wireshark_filter: wiresharkFilter(record),
  };
}

/** Call it before the capture is read. `shown` has the last word on each row. */
export async function startCsv(
  configuration: Configuration,
  sources: readonly SourceIdentity[],
  output: Output,
  shown: (row: Row, source: Source) => Row = (row) => row,
): Promise<{ engine: Engine; finish(): void }> {
  // Each table checks its own keys, so only a whole probe finds every fault.
  if (configuration.isFromFile) await Probe.create(configuration, sources);
  const engine = await located(
    configuration,
    () => new Engine(configuration.config, sources, { tables: [HostNames], isWatched: false }),
  );
  const csv = new CsvWriter(output);
  csv.row(COLUMNS);
  for (const source of engine.sources) {
    source.listeners.add({
      ended(record) {
        const row = shown(rowOf(source, record), source);
        csv.row(COLUMNS.map((column) => row[column]));
      },
    });
  }
  return { engine, finish: () => csv.flush() };
}
