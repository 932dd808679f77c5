import { formatBytes, formatCount, formatDelay } from '../../overview/format';
import type * as Model from '../../overview/model';
import { ACCOUNT, reasonInWords } from './account';
import {
  badge,
  BYTES,
  DISTRIBUTION,
  link,
  LINK_SHARE,
  named,
  numberColumn,
  shareColumn,
  textColumn,
  timeColumn,
} from './cells';
import { type Column, DataTable } from './data-table';
import { h } from './dom';

const NO_REQUESTS = 'No requests were seen in this period.';
const NO_TRAFFIC = 'No traffic has been counted.';

const APPLICATION = textColumn('Application', (row: { application: string }) => row.application);
const REQUESTS = numberColumn('Requests', (row: Model.Delays) => row.transactions, formatCount, 'optional');
const MEAN = numberColumn('Mean', (row: Model.Delays) => row.response_mean_seconds, formatDelay, 'roomy');
const SLOW = shareColumn('Slow', 'slow');
const FAILED = shareColumn('Failed', 'failed');
const DELAYS = [REQUESTS, MEAN, SLOW, FAILED, ACCOUNT];
const SENT = numberColumn('Sent', (row: Model.TwoWayVolume) => row.sent_bytes, formatBytes, 'optional');

const SERVER: Column<Model.ServerRow> = {
  title: 'Server',
  value: (row) => `${row.server} ${row.server_name ?? ''}`,
  show: ({ application, server, server_name }) => named(link(server, { application, server }), server_name),
};

const CLIENT: Column<Model.ClientRow> = {
  title: 'Client',
  value: (row) => `${row.client} ${row.client_name ?? ''}`,
  show: (row) => named(row.client, row.client_name),
};

/** A slow request's cause and reason, or how one failed. */
const RESULT: Column<Model.TransactionRow> = {
  title: 'Result',
  value: ({ cause, reason, outcome, status }) =>
    `${cause ? `slow ${cause} ${reasonInWords(reason)}` : outcome} ${status ?? ''}`,
  show: ({ cause, reason, outcome, status }) =>
    cause
      ? named(badge(`slow: ${cause}`, cause), reasonInWords(reason))
      : badge(outcome.endsWith('_error') ? `error ${status?.replace('error', '') ?? ''}` : outcome, 'failed'),
};

const applications = new DataTable<Model.ApplicationRow>({
  title: 'Applications',
  empty: NO_REQUESTS,
  rows: 12,
  keyOf: (row) => row.application,
  columns: [
    { ...APPLICATION, show: ({ application }) => link(application, { application, server: undefined }) },
    REQUESTS,
    DISTRIBUTION,
    numberColumn('Median', (row) => row.response_p50_seconds, formatDelay, 'optional'),
    numberColumn('p95', (row) => row.response_p95_seconds, formatDelay, 'optional'),
    numberColumn('p99', (row) => row.response_p99_seconds, formatDelay, 'roomy'),
    SLOW,
    FAILED,
    numberColumn('Timeouts', (row) => row.timeouts, formatCount, 'roomy'),
    ACCOUNT,
  ],
});

const transactions = new DataTable<Model.TransactionRow>({
  title: 'Slow or failed requests',
  empty: 'None was slow, and none failed.',
  keyOf: (row) => `${row.timestamp_seconds} ${row.client} ${row.server}`,
  columns: [
    timeColumn(),
    RESULT,
    ACCOUNT,
    numberColumn('Response', (row) => row.response_seconds, formatDelay, 'optional'),
    APPLICATION,
    {
      title: 'Request',
      class: 'prose',
      value: (row) => [row.operation, row.target, row.server_name].filter(Boolean).join(' '),
      show: (row) => named([row.operation, row.target].filter(Boolean).join(' '), row.server_name),
    },
    textColumn('Client', (row) => row.client),
    textColumn('Server', ({ server, server_port: port }) =>
      port === 0 ? server : `${server.includes(':') ? `[${server}]` : server}:${port}`,
    ),
  ],
});

const alarms = new DataTable<Model.AlarmRow>({
  title: 'Alarms',
  empty: 'No alarm is configured.',
  keyOf: (row) => row.name,
  columns: [
    {
      title: 'State',
      value: (row) => (row.active ? 'active' : row.failure ? 'no value' : 'clear'),
      show: (row) =>
        row.active
          ? badge('active', 'failed')
          : row.failure
            ? badge('no value', 'slow')
            : badge('clear', 'good'),
    },
    {
      title: 'Alarm',
      class: 'prose',
      value: (row) => `${row.name} ${row.description}`,
      show: (row) => [
        row.name,
        ...[row.description || row.variable, row.failure].map(
          (text) => text && h('span', { class: 'description' }, text),
        ),
      ],
    },
    numberColumn('Value', (row) => row.value, formatCount),
    numberColumn('Rises at', (row) => row.rising_threshold, formatCount, 'optional'),
    numberColumn('Falls at', (row) => row.falling_threshold, formatCount, 'optional'),
  ],
});

const events = new DataTable<Model.EventRow>({
  title: 'Event log',
  empty: 'No alarm has risen or fallen.',
  keyOf: (row) => `${row.timestamp_seconds} ${row.alarm}`,
  columns: [
    timeColumn(),
    {
      title: 'Event',
      value: (row) => row.kind,
      show: ({ kind }) => badge(kind, kind === 'falling' ? 'good' : 'failed'),
    },
    textColumn('Alarm', (row) => row.alarm, 'prose'),
    numberColumn('Value', (row) => row.value, formatCount),
    numberColumn('Threshold', (row) => row.threshold, formatCount, 'optional'),
  ],
});

export const tables = {
  applications,
  applicationServers: new DataTable<Model.ServerRow>({
    title: 'Servers of the application',
    empty: NO_REQUESTS,
    keyOf: (row) => row.server,
    columns: [SERVER, ...DELAYS],
  }),
  pairs: new DataTable<Model.PairRow>({
    title: 'Clients of the application',
    empty: NO_REQUESTS,
    keyOf: (row) => `${row.client} ${row.server}`,
    columns: [
      CLIENT,
      textColumn('Server', (row) => row.server),
      REQUESTS,
      MEAN,
      SLOW,
      { ...FAILED, class: 'number optional' },
      ACCOUNT,
    ],
  }),
  servers: new DataTable<Model.ServerRow>({
    title: 'Worst servers',
    empty: NO_REQUESTS,
    keyOf: (row) => `${row.application} ${row.server}`,
    columns: [SERVER, { ...APPLICATION, class: 'optional' }, ...DELAYS],
  }),
  clients: new DataTable<Model.ClientRow>({
    title: 'Worst-served clients',
    empty: NO_REQUESTS,
    keyOf: (row) => `${row.application} ${row.client}`,
    columns: [CLIENT, { ...APPLICATION, class: 'optional' }, ...DELAYS],
  }),
  transactions,
  hosts: new DataTable<Model.HostRow>({
    title: 'Top hosts',
    empty: NO_TRAFFIC,
    keyOf: (row) => row.host,
    columns: [
      {
        title: 'Host',
        value: (row) => `${row.host} ${row.host_name ?? ''}`,
        show: (row) => named(row.host, row.host_name),
      },
      SENT,
      BYTES,
      LINK_SHARE,
    ],
  }),
  conversations: new DataTable<Model.ConversationRow>({
    title: 'Top conversations',
    empty: NO_TRAFFIC,
    keyOf: (row) => [row.host, row.peer].sort().join(' '),
    columns: [
      textColumn('Host', (row) => row.host),
      textColumn('Peer', (row) => row.peer),
      BYTES,
      LINK_SHARE,
    ],
  }),
  subnets: new DataTable<Model.SubnetRow>({
    title: 'Top subnets',
    empty: NO_TRAFFIC,
    keyOf: (row) => row.subnet,
    columns: [
      {
        title: 'Subnet',
        value: (row) => [row.subnet, ...row.prefixes].join(' '),
        show: ({ subnet, prefixes }) => named(subnet, prefixes.filter((each) => each !== subnet).join(', ')),
      },
      SENT,
      numberColumn('Received', (row) => row.received_bytes, formatBytes, 'optional'),
      BYTES,
    ],
  }),
  protocols: new DataTable<Model.ProtocolRow>({
    title: 'Top protocols',
    empty: NO_TRAFFIC,
    keyOf: (row) => `${row.application} ${row.transport} ${row.network}`,
    columns: [
      APPLICATION,
      textColumn('Over', ({ transport, network }) =>
        transport === 'none' ? '' : `${transport}, ${network}`,
      ),
      BYTES,
      LINK_SHARE,
    ],
  }),
  alarms,
  events,
};
