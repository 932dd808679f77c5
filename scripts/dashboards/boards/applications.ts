import { OF_SERVERS } from '../diagnosis';
import { type Board, drillDown } from '../frame';
import { Levels, Unit, graph, heatMap, listing } from '../panels';
import {
  APPLICATION,
  SERVER,
  SOURCE,
  availability,
  ratio,
  select,
  type Selection,
  withoutOther,
} from '../promql';
import type { ByLegend } from '../specs';

const RESPONSE = 'rmon_art_response_seconds';
const all = select(APPLICATION);
const each = select(APPLICATION, 'application');
const operations = select(withoutOther(APPLICATION, 'operation'), 'application, operation, status');
const servers = select(SERVER, 'application, server');
const voice = select(SOURCE);
const toServer = drillDown('network-or-server', 'Network or server?', 'application', 'server');

const percentiles = (from: Selection, histogram: string): ByLegend => ({
  Median: from.quantile(0.5, histogram),
  '95th': from.quantile(0.95, histogram),
  '99th': from.quantile(0.99, histogram),
});

const responseTime = [
  heatMap({
    title: 'Response times',
    about: 'Responses by the time from the end of the request to their first packet.',
    expr: all.buckets(RESPONSE),
    unit: Unit.Seconds,
    cellUnit: Unit.Requests,
  }),
  graph({
    title: 'Response time percentiles',
    about: 'Of the chosen applications together, estimated from the buckets.',
    lines: percentiles(all, RESPONSE),
    unit: Unit.Seconds,
  }),
  graph({
    title: 'Response time by application, 95th percentile',
    about: 'One response in twenty starts later than this.',
    lines: { '{{application}}': each.quantile(0.95, RESPONSE) },
    unit: Unit.Seconds,
    link: drillDown('applications', 'Only this application', 'application'),
  }),
  graph({
    title: 'Whole transaction, 95th percentile',
    about: 'From the first packet of the request to the last of the response, so large answers take longer.',
    lines: { '{{application}}': each.quantile(0.95, 'rmon_apm_responsiveness_seconds') },
    unit: Unit.Seconds,
  }),
];

const outcomes = [
  graph({
    title: 'Availability',
    about: 'The share of transactions that succeeded.',
    lines: { '{{application}}': availability(each) },
    unit: Unit.Share,
    max: 1,
  }),
  graph({
    title: 'Failures by reason',
    about: 'Server errors, timeouts, resets, and connections that were refused or not answered.',
    lines: { '{{reason}}': select(APPLICATION, 'reason').rate('rmon_apm_failures_total') },
    unit: Unit.Requests,
    stacked: true,
  }),
  graph({
    title: 'Busiest operations',
    about: "Transactions by the protocol's own operation and status.",
    lines: {
      '{{application}} {{operation}} {{status}}': operations.busiest(
        operations.rate('rmon_apm_operations_total'),
        'rmon_apm_operations_total',
      ),
    },
    unit: Unit.Requests,
    stacked: true,
  }),
  graph({
    title: 'Retries and timeouts',
    about: 'Requests that were sent again, and those that never got a response.',
    lines: { Retries: all.rate('rmon_art_retries_total'), Timeouts: all.rate('rmon_art_timeouts_total') },
    unit: Unit.Requests,
  }),
];

const worst = [
  listing({
    title: 'Slowest servers',
    about:
      'Over the whole time range. Response times include the network: click a server to see whose fault it is.',
    by: servers.by,
    addresses: ['server'],
    limit: 20,
    columns: {
      'Mean response': { expr: servers.overall.mean('rmon_server_response_seconds'), unit: Unit.Seconds },
      '95th percentile': {
        expr: servers.overall.quantile(0.95, 'rmon_server_response_seconds'),
        unit: Unit.Seconds,
      },
      Slow: { expr: servers.overall.count(OF_SERVERS.slow) },
      Transactions: { expr: servers.overall.count('rmon_server_transactions_total') },
    },
    links: { server: toServer },
  }),
  listing({
    title: 'Failures by server',
    about: 'Over the whole time range. A server that never answers shows here, and not among the slowest.',
    by: servers.by,
    addresses: ['server'],
    limit: 20,
    columns: {
      Failed: { expr: servers.overall.count('rmon_server_failed_transactions_total') },
      Timeouts: { expr: servers.overall.count('rmon_server_timeouts_total') },
      Availability: {
        expr: availability(servers.overall, 'rmon_server'),
        unit: Unit.Share,
        levels: Levels.Availability,
      },
    },
    links: { server: toServer },
  }),
];

const lost = voice.rate('rmon_rtp_lost_packets_total');
const media = [
  graph({
    title: 'RTP loss',
    about: 'The share of voice and video packets that their sequence numbers show to be missing.',
    lines: { Lost: ratio(lost, `${lost} + ${voice.rate('rmon_rtp_packets_total')}`) },
    unit: Unit.Share,
    none: 'No RTP seen',
  }),
  graph({
    title: 'RTP jitter',
    about: 'How unevenly the packets of a stream arrive.',
    lines: percentiles(voice, 'rmon_rtp_jitter_seconds'),
    unit: Unit.Seconds,
    none: 'No RTP seen',
  }),
];

export const board: Board = {
  title: 'Application response time',
  about: 'How fast each application answers, how often it fails, and which servers are the worst.',
  variables: ['application', 'server'],
  rows: { 'Response time': responseTime, Outcomes: outcomes, Servers: worst, 'Voice and video': media },
};
