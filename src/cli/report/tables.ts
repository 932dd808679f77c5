import {
  ABSENT,
  formatBitRate,
  formatBytes,
  formatCount,
  formatDelay,
  formatEndpoint,
  formatPeriod,
  formatShare,
  formatSpan,
  formatUtc,
  plural,
  REDACTED,
} from '../../overview/format';
import type {
  AccountSeconds,
  ApplicationRow,
  Delays,
  Finding,
  OperationRow,
  Overview,
  Page,
  SourceOverview,
  TransactionRow,
  TwoWayVolume,
  Volume,
} from '../../overview/model';
import { delaySeconds, partySeconds } from '../../overview/parties';
import { PARTS } from '../../records/account';
import { type Columns, paragraph, section, titled } from './layout';

function withName(address: string, name: string | null): string {
  return name ? `${address} ${name}` : address;
}

function heading(source: SourceOverview): string {
  const { frames, bytes, flows, duration_seconds: duration, start_timestamp_seconds: start } = source;
  const lines = [
    `${source.name}: ${plural(frames, 'frame')}, ${formatBytes(bytes)}, ${plural(flows, 'flow')}`,
  ];
  if (start !== null) {
    const rate = duration > 0 ? `, ${formatBitRate(bytes / duration)} on average` : '';
    lines.push(`From ${formatUtc(start)} UTC for ${formatSpan(duration)}${rate}`);
  }
  return [
    ...lines.map((line) => paragraph(line)),
    ...source.warnings.map(({ message }) => paragraph(message, 'Warning: ')),
  ].join('\n');
}

function periodOf({ start_timestamp_seconds: start, end_timestamp_seconds: end }: Finding): string {
  return start === null ? '' : `${formatPeriod(start, end, formatUtc)} UTC: `;
}

function verdict({ findings, incidents, applications }: SourceOverview): string[] {
  if (applications.total === 0) return ['No requests were seen.'];
  const list = (title: string, page: Page<Finding>, text: (finding: Finding) => string): string[] =>
    page.total === 0
      ? []
      : [
          [
            titled(title, page),
            ...page.items.map((each) => paragraph(periodOf(each) + text(each), '* ')),
          ].join('\n'),
        ];
  return [
    ...list('Findings', findings, ({ title, detail }) => `${title}. ${detail}`),
    ...list(
      'Incidents',
      { ...incidents, items: incidents.items.toReversed() },
      ({ title, transactions }) => `${title}: ${plural(transactions, 'request')}.`,
    ),
  ];
}

const APPLICATION: Columns<Delays> = { APPLICATION: (row) => row.application };

function mean(read: (account: AccountSeconds) => number): (row: Delays) => string {
  return ({ account }) => formatDelay(account && read(account));
}

const BY_PARTY: Columns<Delays> = {
  NETWORK: mean((account) => partySeconds(account, 'network')),
  SERVER: mean((account) => partySeconds(account, 'server')),
  CLIENT: mean((account) => partySeconds(account, 'client')),
};

const BY_REASON: Columns<Delays> = Object.fromEntries(
  PARTS.map(({ heading, key }) => [heading, mean((account) => account[key])]),
);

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
      ADDRESS: (row) => withName(row.server, row.server_name),
      ...APPLICATION,
      COUNT: (row) => formatCount(row.transactions),
      SLOW: (row) => formatCount(row.slow),
      FAILED: (row) => formatCount(row.failed),
      ...BY_PARTY,
    }),
  ];
}

function requestOf({ application, operation, target }: OperationRow | TransactionRow): string {
  return [application, operation, target].filter(Boolean).join(' ');
}

function slowSections({ operations }: SourceOverview, slowest: readonly TransactionRow[]): string[] {
  const time = ({ account }: OperationRow | TransactionRow): string =>
    formatDelay(account && delaySeconds(account));
  return [
    ...section('Slowest operations', operations, 2, {
      OPERATION: requestOf,
      SERVER: (row) => withName(row.server, row.server_name),
      SLOW: (row) => formatCount(row.slow),
      MEAN: time,
    }),
    ...section('Slowest transactions', { items: slowest, total: slowest.length, offset: 0 }, 5, {
      UTC: (row) => formatUtc(row.timestamp_seconds).slice(-8),
      REQUEST: requestOf,
      CLIENT: (row) => formatEndpoint(row.client, row.client_port),
      SERVER: (row) => row.server,
      CAUSE: (row) => row.cause ?? '',
      TIME: time,
      FRAME: (row) => String(row.frame_number ?? ABSENT),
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
      HOST: (row) => withName(row.host, row.host_name),
      PEER: (row) => withName(row.peer, row.peer_name),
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

/** `slowest` has the slowest transactions of each source. */
export function renderTables(overview: Overview, slowest: readonly (readonly TransactionRow[])[]): string {
  const notice = overview.redacted ? [paragraph(REDACTED)] : [];
  const sources = overview.sources.flatMap((source, position) => [
    heading(source),
    ...verdict(source),
    ...delaySections(source),
    ...slowSections(source, slowest[position]),
    ...trafficSections(source),
  ]);
  return `${[...notice, ...sources, ...alarmSections(overview)].join('\n\n')}\n`;
}
