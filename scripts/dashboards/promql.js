// The pieces that the panels' queries are made of. They read only the exporter's own series, so the
// dashboards work without the recording rules.

const PROBE = 'job=~"$job", instance=~"$instance"';
const SOURCE = `${PROBE}, source=~"$source"`;
const APPLICATION = `${SOURCE}, application=~"$application"`;
const CLASS = `${SOURCE}, class=~"$class"`;

/** `other` jumps when it takes over the count of a series that ends, so its rate would mislead. */
const withoutOther = (filter, label) => `${filter}, ${label}!="other"`;
const SERVER = withoutOther(`${APPLICATION}, server=~"$server"`, 'server');

const TOP = 10;

const aggregate = (operator, by, expr) => `${operator}${by ? ` by (${by}) ` : ''}(${expr})`;

/** Keeps the series of `expr` whose keys rank highest. */
const top = (expr, by, ranking, count = TOP) => `(${expr}) and on (${by}) topk(${count}, ${ranking})`;

/** Gives no value, and not NaN, where nothing happened. */
const ratio = (part, whole) => `${part} / (${whole} > 0)`;

/** Queries of the series that pass `filter`, summed by the labels `by`, over `window`. */
function select(filter, by = '', window = '$__rate_interval') {
  const series = (name) => `${name}{${filter}}`;
  const rate = (name, keys = by) => aggregate('sum', keys, `rate(${series(name)}[${window}])`);
  const count = (name, at = '') => aggregate('sum', by, `increase(${series(name)}[${window}]${at})`);
  const share = (part, whole) => ratio(rate(part), rate(whole));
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
      `histogram_quantile(${rank}, ${rate(`${histogram}_bucket`, by ? `${by}, le` : 'le')}) >= 0`,
    /** The same with one more matcher. */
    where: (matcher) => select(`${filter}, ${matcher}`, by, window),
    /** The same over the dashboard's whole time range, for tables. */
    get overall() {
      return select(filter, by, '$__range');
    },
    /** Ranked once, at the end of the range, so that a graph keeps the same few lines throughout. */
    busiest(expr, name) {
      return top(expr, by, this.overall.count(name, ' @ end()'));
    },
  };
}

const availability = (from, prefix = 'rmon_apm') =>
  `1 - ${from.share(`${prefix}_failed_transactions_total`, `${prefix}_transactions_total`)}`;

function dropShare(from) {
  const dropped = from.rate('rmon_capture_dropped_frames_total');
  return ratio(dropped, `${dropped} + ${from.rate('rmon_link_frames_total')}`);
}

/** Of the busier direction, unless `from` tells them apart. A frame also takes 20 octets of preamble and gap. */
function utilisation(from) {
  const rate = (name) => `rate(${from.series(name)}[$__rate_interval])`;
  const octets = `(${rate('rmon_link_bytes_total')} + 20 * ${rate('rmon_link_frames_total')})`;
  const speed = `(${from.series('rmon_link_speed_bytes_per_second')} > 0)`;
  return aggregate('max', from.by, `${octets} / ignoring (direction) group_left () ${speed}`);
}

module.exports = {
  ...{ PROBE, SOURCE, APPLICATION, CLASS, SERVER, TOP, withoutOther },
  ...{ select, top, ratio, availability, dropShare, utilisation },
};
