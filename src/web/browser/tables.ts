import { formatBytes, formatCount, formatDelay, formatEndpoint, formatSpan } from '../../overview/format';
import type * as Model from '../../overview/model';
import { ACCOUNT, reasonInWords } from './account';
import {
  badge,
  BYTES,
  DISTRIBUTION,
  formatTime,
  hostColumn,
  link,
  LINK_SHARE,
  named,
  numberColumn,
  shareColumn,
  textColumn,
  timeColumn,
} from './cells';
import { type Column, DataTable } from './data-table';
import { button, h } from './dom';
import { linkTo, placeOfIncident } from './place';
import { openTransaction, requestOf, resultOf } from './transaction';

const NO_REQUESTS = 'No requests were seen in this period.';
const NO_TRAFFIC = 'No traffic has been counted.';

const APPLICATION = textColumn('Application', (row: { application: string }) => row.application);
const REQUESTS = numberColumn('Requests', (row: Model.Delays) => row.transactions, formatCount, 'optional');
const MEAN = numberColumn('Mean', (row: Model.Delays) => row.response_mean_seconds, formatDelay, 'roomy');
const SLOW = shareColumn('Slow', 'slow');
const FAILED = shareColumn('Failed', 'failed');
const DELAYS = [REQUESTS, MEAN, SLOW, FAILED, ACCOUNT];
const SENT = numberColumn('Sent', (row: Model.TwoWayVolume) => row.sent_bytes, formatBytes, 'optional');

const SERVER: Column<Pick<Model.ServerRow, 'application' | 'server' | 'server_name'>> = {
  title: 'Server',
  value: (row) => `${row.server} ${row.server_name ?? ''}`,
  show: ({ application, server, server_name }) => named(link(server, { application, server }), server_name),
};

const CLIENT = hostColumn('Client', (row: Pick<Model.ClientRow, 'client' | 'client_name'>) => [
  row.client,
  row.client_name,
]);
const HOST = hostColumn('Host', (row: Model.HostRow) => [row.host, row.host_name]);
const APPLICATION_LINK: Column<Model.Delays> = {
  ...APPLICATION,
  show: ({ application }) => link(application, { application, server: undefined }),
};

const incidents = new DataTable<Model.IncidentRow>({
  title: 'Incidents',
  empty: 'There has been none.',
  rows: 5,
  keyOf: (row) => String(row.incident),
  columns: [
    {
      title: 'Start',
      value: (row) => row.start_timestamp_seconds,
      show: ({ start_timestamp_seconds: start }) => {
        const time = formatTime(start);
        return named(time.slice(-8), time.slice(0, -9));
      },
    },
    {
      title: 'Lasted',
      value: ({ start_timestamp_seconds: start, end_timestamp_seconds: end }) =>
        end === null ? Infinity : end - start,
      show: ({ start_timestamp_seconds: start, end_timestamp_seconds: end }) =>
        end === null ? badge('ongoing', 'failed') : formatSpan(Math.max(1, Math.round(end - start))),
    },
    {
      title: 'Cause',
      class: 'optional',
      value: (row) => row.cause,
      show: ({ cause }) => badge(cause, cause),
    },
    {
      title: 'Finding',
      class: 'prose',
      value: (row) => row.title,
      show: ({ incident, title }) => h('a', { href: linkTo(placeOfIncident(incident)) }, title),
    },
    numberColumn('Requests', (row) => row.transactions, formatCount, 'optional'),
  ],
});

const operations = new DataTable<Model.OperationRow>({
  title: 'Slowest operations',
  empty: 'None was slow.',
  rows: 5,
  keyOf: (row) => `${row.application} ${row.server} ${requestOf(row)}`,
  columns: [
    textColumn('Operation', requestOf, 'prose'),
    { ...APPLICATION, class: 'optional' },
    { ...SERVER, class: 'optional' },
    numberColumn('Slow', (row) => row.slow, formatCount),
    numberColumn('Longest response', (row) => row.response_max_seconds, formatDelay, 'roomy'),
    { ...ACCOUNT, hint: 'The mean of the slow ones' },
  ],
});

const applications = new DataTable<Model.ApplicationRow>({
  title: 'Applications',
  empty: NO_REQUESTS,
  rows: 12,
  keyOf: (row) => row.application,
  columns: [
    APPLICATION_LINK,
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
  keyOf: (row) => `${row.timestamp_seconds} ${row.client} ${row.client_port} ${row.server}`,
  columns: [
    {
      ...timeColumn(),
      show: (row) =>
        button(formatTime(row.timestamp_seconds).slice(-8), () => openTransaction(row), {
          title: `Open the request of ${formatTime(row.timestamp_seconds)}`,
        }),
    },
    {
      title: 'Result',
      value: ({ cause, reason, outcome, status, error_code: code }) =>
        [cause ? `slow ${cause} ${reasonInWords(reason)}` : outcome, status, code].join(' '),
      show: resultOf,
    },
    ACCOUNT,
    numberColumn('Response', (row) => row.response_seconds, formatDelay, 'optional'),
    APPLICATION,
    textColumn('Request', requestOf, 'prose'),
    {
      title: 'Client',
      class: 'stacked',
      value: (row) => [row.client, row.client_name, row.proxied_client].join(' '),
      show: (row) => named(row.client, row.proxied_client ? `for ${row.proxied_client}` : row.client_name),
    },
    {
      ...hostColumn('Server', (row) => [formatEndpoint(row.server, row.server_port), row.server_name]),
      class: 'stacked',
    },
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
  incidents,
  operations,
  applications,
  pastApplications: new DataTable<Model.Delays>({
    title: 'Applications in the period',
    empty: NO_REQUESTS,
    keyOf: (row) => row.application,
    columns: [APPLICATION_LINK, ...DELAYS],
  }),
  calls: new DataTable<Model.DependencyRow>({
    title: 'Calls of the server',
    empty: 'It called no other server in this period.',
    keyOf: (row) => `${row.application} ${row.server}`,
    columns: [
      { ...SERVER, show: (row) => (row.server.includes('/') ? row.server : SERVER.show!(row)) },
      { ...APPLICATION, class: 'optional' },
      ...DELAYS,
    ],
  }),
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
    columns: [HOST, SENT, BYTES, LINK_SHARE],
  }),
  conversations: new DataTable<Model.ConversationRow>({
    title: 'Top conversations',
    empty: NO_TRAFFIC,
    keyOf: (row) => [row.host, row.peer].sort().join(' '),
    columns: [HOST, hostColumn('Peer', (row) => [row.peer, row.peer_name]), BYTES, LINK_SHARE],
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
