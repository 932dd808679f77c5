import { type Board, drillDown } from '../frame';
import { Levels, type Panel, Unit, graph, listing } from '../panels';
import { PROBE, SOURCE, dropShare, ratio, select } from '../promql';
import type { GraphSpec } from '../specs';

const probes = select(PROBE, 'instance');
const sources = select(SOURCE, 'instance, source');
const tables = select(SOURCE, 'table');
const SOURCE_NAME = '{{instance}} {{source}}';
const toProbe = drillDown('probe', 'Only this probe', 'instance');

const bySource = (title: string, about: string, expr: string, more?: Partial<GraphSpec>): Panel =>
  graph({ title, about, lines: { [SOURCE_NAME]: expr }, unit: Unit.Share, width: 8, link: toProbe, ...more });

const byProbe = (title: string, about: string, expr: string, unit: string): Panel =>
  graph({ title, about, lines: { '{{instance}}': expr }, unit, width: 6, link: toProbe });

const unseen = sources.rate('rmon_tcp_unseen_bytes_total');

const capture = [
  bySource(
    'Capture drops',
    'Frames that the probe was too slow for. Enlarge the buffer, narrow the filter, or add workers.',
    dropShare(sources),
  ),
  bySource(
    'Acknowledged but never seen',
    'The share of bytes that their receiver got and the probe did not. Without drops, the mirror port loses them.',
    ratio(unseen, `${unseen} + ${sources.rate('rmon_link_bytes_total')}`),
  ),
  bySource(
    'Duplicates',
    'The share of frames that are second copies, as when a port is mirrored in both directions.',
    sources.share('rmon_capture_duplicate_frames_total', 'rmon_link_frames_total'),
  ),
  bySource('Link up', '1 while the interface is up.', sources.gauge('rmon_link_up', 'min'), {
    unit: Unit.Count,
  }),
  graph({
    title: 'Undecoded frames',
    about: 'Frames that count on the link, but could not be read down to their transport.',
    lines: { '{{reason}}': select(SOURCE, 'reason').rate('rmon_capture_undecoded_frames_total') },
    unit: Unit.Frames,
    width: 8,
  }),
  graph({
    title: 'Protocol anomalies',
    about: 'Messages that a parser could not use, such as a response whose request was not seen.',
    lines: {
      '{{application}} {{reason}}': select(SOURCE, 'application, reason').rate(
        'rmon_protocol_anomalies_total',
      ),
    },
    unit: Unit.PerSecond,
    width: 8,
    none: 'None',
  }),
];

const resources = [
  byProbe(
    'Processor',
    'The share of one core. The tables can use one core, and so can each worker.',
    probes.rate('process_cpu_seconds_total'),
    Unit.Share,
  ),
  byProbe('Memory', 'Resident memory.', probes.gauge('process_resident_memory_bytes'), Unit.Memory),
  byProbe(
    'Scrape duration',
    'As Prometheus measured it.',
    probes.gauge('scrape_duration_seconds', 'max'),
    Unit.Seconds,
  ),
  byProbe('Series', 'The samples in one scrape.', probes.gauge('scrape_samples_scraped'), Unit.Count),
];

const fill = ratio(tables.series('rmon_table_size'), tables.series('rmon_table_capacity'));

const limits = [
  listing({
    title: 'Tables',
    about: 'The fullest copy of each table now, and what all copies lost over the time range.',
    by: tables.by,
    columns: {
      Full: { expr: `max by (table) (${fill})`, unit: Unit.Share, levels: ['green', [0.9, 'orange']] },
      Size: { expr: tables.gauge('rmon_table_size', 'max') },
      Capacity: { expr: tables.gauge('rmon_table_capacity', 'max') },
      Evictions: { expr: tables.overall.count('rmon_table_evictions_total') },
      Refusals: { expr: tables.overall.count('rmon_table_refusals_total'), levels: Levels.NoneIsGood },
    },
  }),
];

const outputs = [
  graph({
    title: 'SNMP requests',
    about: 'Those that were answered, and those that got no data.',
    lines: {
      '{{operation}}': select(PROBE, 'operation').rate('rmon_snmp_requests_total'),
      'Rejected: {{reason}}': select(PROBE, 'reason').rate('rmon_snmp_rejected_messages_total'),
    },
    unit: Unit.Requests,
    none: 'The agent is off',
    width: 8,
  }),
  graph({
    title: 'OTLP exports',
    about: 'By whether the collector took all of the export.',
    lines: { '{{result}}': select(PROBE, 'result').rate('rmon_otlp_exports_total') },
    unit: Unit.PerSecond,
    none: 'OTLP is off',
    width: 8,
  }),
  graph({
    title: 'Spans',
    about: 'Slow and failed transactions, by what became of their spans.',
    lines: {
      Delivered: select(PROBE).rate('rmon_otlp_delivered_spans_total'),
      'Dropped: {{reason}}': select(PROBE, 'reason').rate('rmon_otlp_dropped_spans_total'),
    },
    unit: Unit.PerSecond,
    none: 'Spans are off',
    width: 8,
  }),
];

const builds = select(PROBE, 'instance, version, node_version');
const withVersion = (expr: string): string =>
  `(${expr}) * on (instance) group_right () ${builds.gauge('rmon_build_info', 'max')}`;

const inventory = listing({
  title: 'Probes',
  about: 'A probe whose last reload failed still runs on its earlier configuration.',
  by: builds.by,
  columns: {
    'Reload failed': {
      expr: withVersion(`1 - ${probes.gauge('rmon_config_last_reload_successful', 'min')}`),
      levels: Levels.NoneIsGood,
    },
    Uptime: {
      expr: withVersion(`time() - ${probes.gauge('process_start_time_seconds', 'max')}`),
      unit: Unit.Seconds,
    },
  },
  links: { instance: toProbe },
});

export const board: Board = {
  title: 'Probe health',
  about: 'Whether the probes see everything, and what it costs them.',
  rows: { Capture: capture, Processes: [...resources, inventory], Limits: limits, Outputs: outputs },
};
