import type { Exemplar, Histogram, HistogramLayout } from '../../store/histogram';
import { toSeconds } from '../../util/time';
import { helpOf } from '../family';
import type { FamilySnapshot, Snapshot } from '../snapshot';

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\n': '\\n', '"': '\\"' };
const SPECIAL_IN_QUOTES = /[\\\n"]/g;
const SPECIAL_IN_PLAIN_HELP = /[\\\n]/g;

function escape(text: string, special: RegExp): string {
  return text.search(special) < 0 ? text : text.replace(special, (character) => ESCAPES[character]);
}

function formatNumber(value: number): string {
  return value === Infinity ? '+Inf' : value === -Infinity ? '-Inf' : String(value);
}

function braced(labels: string): string {
  return labels && `{${labels}}`;
}

const boundLabels = new WeakMap<HistogramLayout, string[]>();

/** Spelled alike in both text formats, so that a change of format does not start new series. */
function boundLabelsOf(layout: HistogramLayout): string[] {
  let labels = boundLabels.get(layout);
  if (!labels) {
    labels = [...layout.exportedBounds, Infinity].map((bound) => `le="${formatNumber(bound)}"} `);
    boundLabels.set(layout, labels);
  }
  return labels;
}

function formatExemplar({ traceId, value, time }: Exemplar, perUnit: number): string {
  return ` # {trace_id="${escape(traceId, SPECIAL_IN_QUOTES)}"} ${value / perUnit} ${toSeconds(time).toFixed(3)}`;
}

function histogramLines(name: string, labels: string, histogram: Histogram, openMetrics: boolean): string {
  const { layout, counts, count, sum } = histogram;
  const start = `${name}_bucket{${labels}${labels && ','}`;
  const bounds = boundLabelsOf(layout);
  let lines = '';
  let cumulative = 0;
  for (let bucket = 0; bucket < counts.length; bucket++) {
    cumulative += counts[bucket];
    const exemplar = openMetrics && histogram.exemplars?.[bucket];
    lines += `${start}${bounds[bucket]}${cumulative}${exemplar ? formatExemplar(exemplar, layout.perUnit) : ''}\n`;
  }
  const all = braced(labels);
  return `${lines}${name}_sum${all} ${formatNumber(sum / layout.perUnit)}\n${name}_count${all} ${count}\n`;
}

function* familyLines({ family, series }: FamilySnapshot, openMetrics: boolean): Generator<string> {
  const { name, type } = family;
  const heading = openMetrics && type === 'counter' ? name.replace(/_total$/, '') : name;
  const help = escape(helpOf(family), openMetrics ? SPECIAL_IN_QUOTES : SPECIAL_IN_PLAIN_HELP);
  yield `# HELP ${heading} ${help}\n# TYPE ${heading} ${type}\n`;
  const openings = family.labels.map((label, index) => `${index > 0 ? ',' : ''}${label}="`);
  for (const { labels: values, value } of series) {
    let labels = '';
    for (let index = 0; index < values.length; index++) {
      labels += `${openings[index]}${escape(values[index], SPECIAL_IN_QUOTES)}"`;
    }
    yield typeof value === 'number'
      ? `${name}${braced(labels)} ${formatNumber(value)}\n`
      : histogramLines(name, labels, value, openMetrics);
  }
}

function* lines(snapshot: Snapshot, openMetrics: boolean): Generator<string> {
  for (const family of snapshot) yield* familyLines(family, openMetrics);
  if (openMetrics) yield '# EOF\n';
}

function render(snapshot: Snapshot, openMetrics: boolean): Buffer {
  return Buffer.from([...lines(snapshot, openMetrics)].join(''));
}

/** Prometheus's text format, version 0.0.4. */
export function renderText(snapshot: Snapshot): Buffer {
  return render(snapshot, false);
}

/** OpenMetrics 1.0. It has no `_created` lines, which Prometheus would store as series of their own. */
export function renderOpenMetrics(snapshot: Snapshot): Buffer {
  return render(snapshot, true);
}
