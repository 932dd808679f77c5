import { OF_APPLICATIONS, OF_SERVERS, slowBars, slowGraph, timeBars, timeGraph } from '../diagnosis';
import { type Board, drillDown } from '../frame';
import { type Panel, Unit, graph, listing } from '../panels';
import { APPLICATION, CLASS, SERVER, ratio, select, type Selection } from '../promql';

const NETWORK_DELAY = 'rmon_rtm_network_delay_seconds';
const SERVER_DELAY = 'rmon_rtm_server_delay_seconds';
const TRANSACTIONS = 'rmon_rtm_total_delay_seconds_count';
const applications = select(APPLICATION, 'application');
const classes = select(CLASS, 'class');
const servers = select(SERVER, 'application, server');
const toClass = drillDown('network-or-server', 'Only this class', 'class');

const inTime = (from: Selection): string =>
  `1 - ${from.share('rmon_rtm_slow_transactions_total', TRANSACTIONS)}`;

const byApplication = [
  timeGraph(OF_APPLICATIONS, select(APPLICATION), {
    title: 'Where the time went',
    about:
      'The mean answered transaction, by who was being waited for and why. Requested waits are left out.',
  }),
  slowGraph(OF_APPLICATIONS, select(APPLICATION), {
    title: 'Slow transactions by cause',
    about: 'Transactions that succeeded but were slow, by whose fault it was.',
  }),
  timeBars(OF_APPLICATIONS, applications, {
    title: 'Where the time went, by application',
    about:
      'The mean answered transaction over the whole time range, for the applications where it is longest.',
  }),
  slowBars(OF_APPLICATIONS, applications, {
    title: 'Slow transactions by application',
    about: 'Over the whole time range, for the applications that had the most.',
  }),
];

const byClass = [
  graph({
    title: 'Service level',
    about: "The share of transactions within their class's delay threshold.",
    lines: { '{{class}}': inTime(classes) },
    unit: Unit.Share,
    max: 1,
    width: 8,
    link: toClass,
  }),
  graph({
    title: 'Network delay, 95th percentile',
    about: 'It rises with distance, loss, full links and large responses.',
    lines: { '{{class}}': classes.quantile(0.95, NETWORK_DELAY) },
    unit: Unit.Seconds,
    width: 8,
    link: toClass,
  }),
  graph({
    title: 'Server delay, 95th percentile',
    about: 'The time spent waiting for the server: its work, its stalls and its own calls to other services.',
    lines: { '{{class}}': classes.quantile(0.95, SERVER_DELAY) },
    unit: Unit.Seconds,
    width: 8,
    link: toClass,
  }),
  listing({
    title: 'Classes',
    about: 'Over the whole time range. A class is an application, unless the configuration defines others.',
    by: classes.by,
    columns: {
      'Mean total': { expr: classes.overall.mean('rmon_rtm_total_delay_seconds'), unit: Unit.Seconds },
      Network: { expr: classes.overall.mean(NETWORK_DELAY), unit: Unit.Seconds },
      Server: { expr: classes.overall.mean(SERVER_DELAY), unit: Unit.Seconds },
      Threshold: { expr: classes.gauge('rmon_rtm_delay_threshold_seconds', 'max'), unit: Unit.Seconds },
      'Within it': { expr: inTime(classes.overall), unit: Unit.Share },
      Goal: { expr: classes.gauge('rmon_rtm_service_level_ratio', 'max'), unit: Unit.Share },
      'Minutes missed': { expr: classes.overall.count('rmon_rtm_failed_intervals_total') },
      Transactions: { expr: classes.overall.count(TRANSACTIONS) },
    },
    links: { class: toClass },
  }),
];

const roundTrip = (from: Selection, side: 'client' | 'server'): string =>
  ratio(
    from.where(`side="${side}"`).rate('rmon_server_tcp_round_trip_seconds_total'),
    from.rate('rmon_server_tcp_handshakes_total'),
  );

const byServer = [
  timeGraph(OF_SERVERS, select(SERVER), {
    title: 'Where the time went at the chosen servers',
    about: "The mean answered transaction. The server's part includes its waits for other services.",
  }),
  slowGraph(OF_SERVERS, select(SERVER), {
    title: 'Slow transactions at the chosen servers',
    about: 'By cause. With "dependency", the fault lies behind the server, with a service that it calls.',
  }),
  timeBars(OF_SERVERS, servers, {
    addresses: ['server'],
    title: 'Where the time went, by server',
    about:
      "The longest mean transactions of the time range. The server's part includes its waits for other services.",
  }),
  slowBars(OF_SERVERS, servers, {
    addresses: ['server'],
    title: 'Slow transactions by server',
    about: 'Over the whole time range, for the servers that had the most.',
  }),
  graph({
    title: 'Round trip on each side of the probe',
    about: 'The mean of the TCP handshakes. It tells on which side a slow network lies.',
    lines: {
      'To clients': roundTrip(select(SERVER), 'client'),
      'To servers': roundTrip(select(SERVER), 'server'),
    },
    unit: Unit.Seconds,
    width: 8,
  }),
  listing({
    title: 'Servers',
    about:
      "Over the whole time range. Over threshold goes by the class's delay threshold, and forgives no transfer time.",
    width: 16,
    by: servers.by,
    addresses: ['server'],
    limit: 20,
    columns: {
      Slow: { expr: servers.overall.count(OF_SERVERS.slow) },
      'Over threshold': { expr: servers.overall.count('rmon_server_slow_transactions_total') },
      Retransmissions: { expr: servers.overall.count('rmon_server_tcp_retransmissions_total') },
      'Zero windows': { expr: servers.overall.count('rmon_server_tcp_zero_windows_total') },
      Resets: { expr: servers.overall.count('rmon_server_tcp_resets_total') },
    },
    links: { server: drillDown('network-or-server', 'Only this server', 'application', 'server') },
  }),
];

const tcpEvents = (title: string, about: string, label: string, name: string): Panel =>
  graph({
    title,
    about,
    lines: { [`{{${label}}}`]: select(APPLICATION, label).rate(name) },
    unit: Unit.PerSecond,
    width: 6,
  });

const tcp = [
  tcpEvents('Connections', 'Attempts to connect, by their result.', 'result', 'rmon_tcp_connections_total'),
  tcpEvents(
    'Retransmissions',
    'Segments sent again, by their sender. They point to loss in the network.',
    'sender',
    'rmon_tcp_retransmissions_total',
  ),
  tcpEvents(
    'Zero windows',
    'Times that a side could take no more data. They point to that host, and not to the network.',
    'sender',
    'rmon_tcp_zero_windows_total',
  ),
  tcpEvents('Resets', 'Accepted connections that a side broke off.', 'sender', 'rmon_tcp_resets_total'),
];

export const board: Board = {
  title: 'Network or server',
  about:
    'Where the time of transactions goes, why some are slow, and whether each class meets its service level.',
  variables: ['application', 'server', 'class'],
  rows: {
    'By application': byApplication,
    'By server': byServer,
    'Service level of the chosen classes': byClass,
    'TCP health of the chosen applications': tcp,
  },
};
