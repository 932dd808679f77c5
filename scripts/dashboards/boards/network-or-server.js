const { drillDown } = require('../frame');
const { DELAY_COLOURS, Unit, graph, listing } = require('../panels');
const { APPLICATION, CLASS, SERVER, ratio, select, serverDelay } = require('../promql');

const NETWORK_DELAY = 'rmon_rtm_network_delay_seconds';
const SERVER_DELAY = 'rmon_rtm_server_delay_seconds';
const TRANSACTIONS = 'rmon_rtm_total_delay_seconds_count';
const classes = select(CLASS, 'class');
const servers = select(SERVER, 'application, server');
const toClass = drillDown('network-or-server', 'Only this class', 'class');

const inTime = (from) => `1 - ${from.share('rmon_rtm_slow_transactions_total', TRANSACTIONS)}`;
const stack = { unit: Unit.Seconds, stacked: true, colours: DELAY_COLOURS };

const byClass = [
  graph({
    title: 'Delay of the chosen classes',
    about: 'The mean TCP transaction as its client saw it: time in transit, plus time at the server.',
    lines: { Network: select(CLASS).mean(NETWORK_DELAY), Server: select(CLASS).mean(SERVER_DELAY) },
    ...stack,
  }),
  graph({
    title: 'Service level',
    about: "The share of transactions within their class's delay threshold.",
    lines: { '{{class}}': inTime(classes) },
    unit: Unit.Share,
    max: 1,
    link: toClass,
  }),
  graph({
    title: 'Network delay, 95th percentile',
    about: 'It rises with distance, loss, full links and large responses.',
    lines: { '{{class}}': classes.quantile(0.95, NETWORK_DELAY) },
    unit: Unit.Seconds,
    link: toClass,
  }),
  graph({
    title: 'Server delay, 95th percentile',
    about: 'The time that a server takes to start its response, without the way there and back.',
    lines: { '{{class}}': classes.quantile(0.95, SERVER_DELAY) },
    unit: Unit.Seconds,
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

const roundTrip = (from, side) =>
  ratio(
    from.where(`side="${side}"`).rate('rmon_server_tcp_round_trip_seconds_total'),
    from.rate('rmon_server_tcp_handshakes_total'),
  );

const byServer = [
  graph({
    title: 'Delay of the chosen servers',
    about: 'The same split, for the chosen applications and servers. Only TCP has one.',
    lines: { Network: serverDelay(select(SERVER), 'network'), Server: serverDelay(select(SERVER), 'server') },
    ...stack,
  }),
  graph({
    title: 'Round trip on each side of the probe',
    about: 'The mean of the TCP handshakes. It tells on which side a slow network lies.',
    lines: {
      'To clients': roundTrip(select(SERVER), 'client'),
      'To servers': roundTrip(select(SERVER), 'server'),
    },
    unit: Unit.Seconds,
  }),
  listing({
    title: 'Servers',
    about: 'Over the whole time range.',
    by: servers.by,
    limit: 20,
    columns: {
      'Server delay': { expr: serverDelay(servers.overall, 'server'), unit: Unit.Seconds },
      'Network delay': { expr: serverDelay(servers.overall, 'network'), unit: Unit.Seconds },
      'Slow transactions': { expr: servers.overall.count('rmon_server_slow_transactions_total') },
      Retransmissions: { expr: servers.overall.count('rmon_server_tcp_retransmissions_total') },
      'Zero windows': { expr: servers.overall.count('rmon_server_tcp_zero_windows_total') },
      Resets: { expr: servers.overall.count('rmon_server_tcp_resets_total') },
    },
    links: { server: drillDown('network-or-server', 'Only this server', 'application', 'server') },
  }),
];

const tcpEvents = (title, about, label, name) =>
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

module.exports = {
  title: 'Network or server',
  about: 'Where the time of TCP transactions goes, and whether each class meets its service level.',
  variables: ['class', 'application', 'server'],
  rows: { 'By class': byClass, 'By server': byServer, 'TCP health of the chosen applications': tcp },
};
