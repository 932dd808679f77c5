import {
  formatBitRate,
  formatBytes,
  formatCount,
  formatDelay,
  formatShare,
  formatSpan,
  formatUtc,
  plural,
} from '../../overview/format';
import type {
  AccountSeconds,
  ApplicationRow,
  Delays,
  Overview,
  Page,
  SourceOverview,
  TwoWayVolume,
  Volume,
} from '../../overview/model';
import { networkSeconds, serverSeconds } from '../../overview/parties';
import { printable } from '../../util/text';
import { textTable } from '../text-table';

const WIDTH = 100;
const LONGEST_NAME = 22;

type Columns<Row> = Readonly<Record<string, (row: Row) => string>>;

/** Nothing, if the page is empty. The first `textColumns` are set flush left. */
function section<Row>(title: string, page: Page<Row>, textColumns: number, columns: Columns<Row>): string[] {
  const { items, total } = page;
  if (items.length === 0) return [];
  const cells = items.map((row) => Object.values(columns).map((cell) => cell(row)));
  const part = items.length < total ? ` (${items.length} of ${formatCount(total)})` : '';
  return [`${title}${part}\n${textTable([Object.keys(columns), ...cells], textColumns)}`];
}

function paragraph(text: string, lead: string): string {
  const lines =
    printable(text).match(new RegExp(`\\S.{0,${WIDTH - lead.length - 1}}(?= |$)|\\S+`, 'g')) ?? [];
  return lead + lines.join(`\n${' '.repeat(lead.length)}`);
}

function withName(address: string, name: string | null): string {
  if (!name) return address;
  return `${address} ${name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name}`;
}

function heading(source: SourceOverview): string {
  const { frames, bytes, flows, duration_seconds: duration, start_timestamp_seconds: start } = source;
  const lines = [
    `${printable(source.name)}: ${plural(frames, 'frame')}, ${formatBytes(bytes)}, ${plural(flows, 'flow')}`,
  ];
  if (start !== null) {
    const rate = duration > 0 ? `, ${formatBitRate(bytes / duration)} on average` : '';
    lines.push(`From ${formatUtc(start)} UTC for ${formatSpan(duration)}${rate}`);
  }
  return [...lines, ...source.warnings.map(({ message }) => paragraph(message, 'Warning: '))].join('\n');
}

function verdict({ findings, applications }: SourceOverview): string[] {
  if (applications.total === 0) return ['No requests were seen.'];
  if (findings.total === 0) return [];
  const lines = findings.items.map(({ title, detail }) => paragraph(`${title}. ${detail}`, '* '));
  return [['Findings', ...lines].join('\n')];
}

const APPLICATION: Columns<Delays> = { APPLICATION: (row) => row.application };

function mean(read: (account: AccountSeconds) => number): (row: Delays) => string {
  return ({ account }) => formatDelay(account && read(account));
}

const BY_PARTY: Columns<Delays> = {
  NETWORK: mean(networkSeconds),
  SERVER: mean(serverSeconds),
  CLIENT: mean((account) => account.client_stall_seconds),
};

const BY_REASON: Columns<Delays> = {
  PATH: mean((account) => account.network_path_seconds),
  QUEUE: mean((account) => account.network_queue_seconds),
  LOSS: mean((account) => account.network_loss_seconds),
  PROCESSING: mean((account) => account.server_processing_seconds),
  STALL: mean((account) => account.server_stall_seconds),
  DEPENDENCY: mean((account) => account.server_dependency_seconds),
  CLIENT: BY_PARTY.CLIENT,
  REQUESTED: mean((account) => account.requested_seconds),
  UNKNOWN: mean((account) => account.unknown_seconds),
};

function delaySections({ applications, servers }: SourceOverview): string[] {
  return [
    ...section<ApplicationRow>('Response time', applications, 1, {
      ...APPLICATION,
      RESPONSES: (row) => formatCount(row.responses),
      MIN: (row) => formatDelay(row.response_min_seconds),
      MEAN: (row) => formatDelay(row.response_mean_seconds),
      P50: (row) => formatDelay(row.response_p50_seconds),
      P95: (row) => formatDelay(row.response_p95_seconds),
      P99: (row) => formatDelay(row.response_p99_seconds),
      MAX: (row) => formatDelay(row.response_max_seconds),
    }),
    ...section<ApplicationRow>('Outcomes', applications, 1, {
      ...APPLICATION,
      TRANSACTIONS: (row) => formatCount(row.transactions),
      SLOW: (row) => formatCount(row.slow),
      FAILED: (row) => formatCount(row.failed),
      TIMEOUTS: (row) => formatCount(row.timeouts),
      RETRIES: (row) => formatCount(row.retries),
      UNFINISHED: (row) => formatCount(row.unfinished),
    }),
    ...section<ApplicationRow>('Where the mean transaction spent its time', applications, 1, {
      ...APPLICATION,
      ...BY_REASON,
    }),
    ...section('Worst servers', servers, 2, {
      ADDRESS: (row) => withName(row.server, row.server.includes(':') ? null : row.server_name),
      ...APPLICATION,
      COUNT: (row) => formatCount(row.transactions),
      SLOW: (row) => formatCount(row.slow),
      FAILED: (row) => formatCount(row.failed),
      ...BY_PARTY,
    }),
  ];
}

function trafficSections(source: SourceOverview): string[] {
  const volume: Columns<Volume> = {
    FRAMES: (row) => formatCount(row.frames),
    BYTES: (row) => formatBytes(row.bytes),
  };
  const directions: Columns<TwoWayVolume> = {
    SENT: (row) => formatBytes(row.sent_bytes),
    RECEIVED: (row) => formatBytes(row.received_bytes),
  };
  return [
    ...section('Top hosts', source.hosts, 1, {
      HOST: (row) => withName(row.host, row.host_name),
      ...volume,
      ...directions,
    }),
    ...section('Top conversations', source.conversations, 2, {
      HOST: (row) => row.host,
      PEER: (row) => row.peer,
      ...volume,
    }),
    ...section('Top subnets', source.subnets, 1, {
      SUBNET: (row) => row.subnet,
      ...volume,
      ...directions,
    }),
    ...section('Top protocols', source.protocols, 3, {
      APPLICATION: (row) => row.application,
      TRANSPORT: (row) => row.transport,
      NETWORK: (row) => row.network,
      ...volume,
      SHARE: (row) => formatShare(row.bytes, source.bytes),
    }),
  ];
}

function alarmSections({ alarms, events }: Overview): string[] {
  const failures = alarms.items.flatMap(({ name, failure }) =>
    failure ? paragraph(`The last sample of the alarm ${name} failed: ${failure}`, 'Warning: ') : [],
  );
  if (events.total === 0) return alarms.total > 0 ? ['No alarm events.', ...failures] : [];
  const log = section('Alarm events', { ...events, items: events.items.toReversed() }, 3, {
    'TIME (UTC)': (row) => formatUtc(row.timestamp_seconds),
    ALARM: (row) => row.alarm,
    EVENT: (row) => row.kind,
    VALUE: (row) => formatCount(row.value),
    THRESHOLD: (row) => formatCount(row.threshold),
  });
  return [...log, ...failures];
}

export function renderTables(overview: Overview): string {
  const sources = overview.sources.flatMap((source) => [
    heading(source),
    ...verdict(source),
    ...delaySections(source),
    ...trafficSections(source),
  ]);
  return `${[...sources, ...alarmSections(overview)].join('\n\n')}\n`;
}
