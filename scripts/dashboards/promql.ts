// The pieces that the panels' queries are made of. They read only the exporter's own series, so the
// dashboards work without the recording rules.

export const PROBE = 'job=~"$job", instance=~"$instance"';
export const SOURCE = `${PROBE}, source=~"$source"`;
export const APPLICATION = `${SOURCE}, application=~"$application"`;
export const CLASS = `${SOURCE}, class=~"$class"`;

/** `other` jumps when it takes over the count of a series that ends, so its rate would mislead. */
export const withoutOther = (filter: string, label: string): string => `${filter}, ${label}!="other"`;
export const SERVER = withoutOther(`${APPLICATION}, server=~"$server"`, 'server');

export const TOP = 10;

const aggregate = (operator: string, by: string, expr: string): string =>
  `${operator}${by ? ` by (${by}) ` : ''}(${expr})`;

/** Keeps the series of `expr` whose keys rank highest. */
export const top = (expr: string, by: string, ranking: string, count = TOP): string =>
  `(${expr}) and on (${by}) topk(${count}, ${ranking})`;

/** Gives no value, and not NaN, where nothing happened. */
export const ratio = (part: string, whole: string): string => `${part} / (${whole} > 0)`;

/** Makes queries of some series, from the names of their families. */
export interface Selection {
  /** The labels that results keep, joined by ", ". */
  readonly by: string;
  /** The same over the dashboard's whole time range, for tables. */
  readonly overall: Selection;
  /** The same with one more matcher. */
  where(matcher: string): Selection;
  series(name: string): string;
  rate(name: string): string;
  /** The increase over the window. `at` is a modifier such as " @ end()". */
  count(name: string, at?: string): string;
  share(part: string, whole: string): string;
  gauge(name: string, operator?: 'sum' | 'min' | 'max'): string;
  bits(name: string): string;
  mean(histogram: string): string;
  quantile(rank: number, histogram: string): string;
  /** The rate of each bucket, for a heat map. */
  buckets(histogram: string): string;
  /** Ranked once, at the end of the range, so that a graph keeps the same few lines throughout. */
  busiest(expr: string, name: string): string;
}

/** Queries of the series that pass `filter`, summed by the labels `by`, over `window`. */
export function select(filter: string, by = '', window = '$__rate_interval'): Selection {
  const series = (name: string): string => `${name}{${filter}}`;
  // A Prometheus that keeps a histogram in its native form may drop the `_bucket`, `_sum` and `_count` series.
  const change = (operator: string, name: string, at = ''): string => {
    const of = (each: string): string => `${operator}(${series(each)}[${window}]${at})`;
    const [, histogram, part] = /^(.+)_(sum|count)$/.exec(name) ?? [];
    return part ? `${of(name)} or histogram_${part}(${of(histogram)})` : of(name);
  };
  const rate = (name: string, keys = by): string => aggregate('sum', keys, change('rate', name));
  const count = (name: string, at = ''): string => aggregate('sum', by, change('increase', name, at));
  const classic = (histogram: string): string => rate(`${histogram}_bucket`, by ? `${by}, le` : 'le');
  const share = (part: string, whole: string): string => ratio(rate(part), rate(whole));
  return {
    by,
    series,
    rate,
    count,
    share,
    gauge: (name, operator = 'sum') => aggregate(operator, by, series(name)),
    bits: (name) => `8 * ${rate(name)}`,
    mean: (histogram) => share(`${histogram}_sum`, `${histogram}_count`),
    quantile: (rank, histogram) =>
      [classic(histogram), rate(histogram)]
        .map((buckets) => `histogram_quantile(${rank}, ${buckets}) >= 0`)
        .join(' or '),
    buckets: (histogram) => `${classic(histogram)} or ignoring (le) ${rate(histogram)}`,
    where: (matcher) => select(`${filter}, ${matcher}`, by, window),
    get overall() {
      return select(filter, by, '$__range');
    },
    busiest(expr, name) {
      return top(expr, by, this.overall.count(name, ' @ end()'));
    },
  };
}

export const availability = (from: Selection, prefix = 'rmon_apm'): string =>
  `1 - ${from.share(`${prefix}_failed_transactions_total`, `${prefix}_transactions_total`)}`;

export function dropShare(from: Selection): string {
  const dropped = from.rate('rmon_capture_dropped_frames_total');
  return ratio(dropped, `${dropped} + ${from.rate('rmon_link_frames_total')}`);
}

/** Of the busier direction, unless `from` tells them apart. A frame also takes 20 octets of preamble and gap. */
export function utilisation(from: Selection): string {
  const rate = (name: string): string => `rate(${from.series(name)}[$__rate_interval])`;
  const octets = `(${rate('rmon_link_bytes_total')} + 20 * ${rate('rmon_link_frames_total')})`;
  const speed = `(${from.series('rmon_link_speed_bytes_per_second')} > 0)`;
  return aggregate('max', from.by, `${octets} / ignoring (direction) group_left () ${speed}`);
}

/** The label in which `withNames` puts the name of the address in `label`. */
export const nameLabel = (label: string): string => `${label}_name`;

/**
 * Adds the names of the addresses in the labels `addresses`, and keeps the series that have none. An address
 * goes by the name that it had for most of the time range, so that its line does not split.
 */
export function withNames(expr: string, addresses: readonly string[]): string {
  const longest = `topk by (host) (1, count_over_time(rmon_host_info{${SOURCE}}[$__range] @ end()))`;
  const copy = (from: string, to: string, of: string): string => `label_join(${of}, "${to}", "", "${from}")`;
  return addresses.reduce((bare, label) => {
    const name = nameLabel(label);
    const names = `group by (${label}, ${name}) (${copy('name', name, copy('host', label, longest))})`;
    return `(${bare}) * on (${label}) group_left (${name}) ${names} or ignoring (${name}) (${bare})`;
  }, expr);
}
