import { OF_APPLICATIONS, slowGraph, timeGraph } from '../diagnosis';
import { type Board, drillDown } from '../frame';
import { Levels, Unit, figure, graph, listing } from '../panels';
import { APPLICATION, PROBE, SOURCE, availability, dropShare, select, utilisation } from '../promql';

const fleet = select(SOURCE);
const applications = select(APPLICATION, 'application');
const links = select(SOURCE, 'instance, source');
const toApplication = drillDown('applications', 'Response times of this application', 'application');
const toDiagnosis = drillDown('network-or-server', 'By application and server');
const toTraffic = drillDown('traffic', 'Traffic on this link', 'instance', 'source');

const now = [
  figure({
    title: 'Probes down',
    about: 'Probes that Prometheus could not scrape.',
    expr: `sum(1 - up{${PROBE}})`,
    none: 'None is scraped',
    levels: Levels.NoneIsGood,
  }),
  figure({
    title: 'Active alarms',
    about: 'Alarms that have risen and not yet cleared.',
    expr: select(PROBE).gauge('rmon_alarm_active'),
    levels: Levels.NoneIsGood,
  }),
  figure({
    title: 'Throughput',
    about: 'All the chosen sources together. Traffic that passes two of them counts twice.',
    expr: fleet.bits('rmon_link_bytes_total'),
    unit: Unit.Bits,
  }),
  figure({
    title: 'Transactions',
    about: 'Requests that ended, well or badly.',
    expr: select(APPLICATION).rate('rmon_apm_transactions_total'),
    unit: Unit.Requests,
  }),
  figure({
    title: 'Availability',
    about: 'The share of those transactions that succeeded.',
    expr: availability(select(APPLICATION)),
    unit: Unit.Share,
    levels: Levels.Availability,
  }),
  figure({
    title: 'Capture drops',
    about: 'The share of frames that the probes missed. While it is above zero, the other figures are low.',
    expr: dropShare(fleet),
    unit: Unit.Share,
    levels: Levels.Drops,
  }),
];

const delays = [
  graph({
    title: 'Response time, 95th percentile',
    about: 'From the end of a request to the start of its response, for the busiest applications.',
    lines: {
      '{{application}}': applications.busiest(
        applications.quantile(0.95, 'rmon_art_response_seconds'),
        'rmon_art_response_seconds_count',
      ),
    },
    unit: Unit.Seconds,
    width: 8,
    link: toApplication,
  }),
  timeGraph(OF_APPLICATIONS, select(APPLICATION), {
    title: 'Where the time went',
    about:
      'The mean answered transaction, by who was being waited for and why. Requested waits are left out.',
    width: 8,
    link: toDiagnosis,
  }),
  slowGraph(OF_APPLICATIONS, select(APPLICATION), {
    title: 'Slow transactions by cause',
    about: 'Transactions that succeeded but were slow, by whose fault it was.',
    width: 8,
    link: toDiagnosis,
  }),
  listing({
    title: 'Applications',
    about: 'Over the whole time range, slowest first.',
    by: applications.by,
    columns: {
      '95th percentile': {
        expr: applications.overall.quantile(0.95, 'rmon_art_response_seconds'),
        unit: Unit.Seconds,
      },
      Median: { expr: applications.overall.quantile(0.5, 'rmon_art_response_seconds'), unit: Unit.Seconds },
      Transactions: { expr: `${applications.overall.count('rmon_apm_transactions_total')} > 0` },
      Slow: { expr: applications.overall.count(OF_APPLICATIONS.slow) },
      Availability: {
        expr: availability(applications.overall),
        unit: Unit.Share,
        levels: Levels.Availability,
      },
    },
    links: { application: toApplication },
  }),
];

const sources = [
  graph({
    title: 'Throughput by source',
    about: 'Both directions of the busiest sources.',
    lines: {
      '{{instance}} {{source}}': links.busiest(links.bits('rmon_link_bytes_total'), 'rmon_link_bytes_total'),
    },
    unit: Unit.Bits,
    width: 24,
    link: toTraffic,
  }),
  listing({
    title: 'Sources',
    about: 'As of the end of the time range. Utilisation is that of the busier direction.',
    by: links.by,
    columns: {
      Throughput: { expr: links.bits('rmon_link_bytes_total'), unit: Unit.Bits },
      Utilisation: { expr: utilisation(links), unit: Unit.Share, levels: Levels.Utilisation },
      Frames: { expr: links.rate('rmon_link_frames_total'), unit: Unit.Frames },
      'Capture drops': { expr: dropShare(links), unit: Unit.Share, levels: Levels.Drops },
    },
    links: { instance: drillDown('probe', 'Health of this probe', 'instance'), source: toTraffic },
  }),
];

export const board: Board = {
  title: 'Fleet overview',
  about: 'What is slow, whose fault it is, and how busy the links are, across all probes.',
  variables: ['application'],
  rows: { Now: now, Applications: delays, Sources: sources },
};
