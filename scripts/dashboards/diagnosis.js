// The panels that show where transactions' time went and why they were slow, in the same colours everywhere.
const { CAUSE_NAMES, PARTS } = require('../../dist/records/account');
const { Unit, bars, graph } = require('./panels');
const { ratio } = require('./promql');

/** A hue for each party, and a shade of it for each reason. */
const COLOURS = {
  network: 'blue',
  'network: path': 'light-blue',
  'network: queue': 'blue',
  'network: loss': 'dark-blue',
  server: 'orange',
  'server: processing': 'orange',
  'server: stall': 'dark-red',
  'server: dependency': 'yellow',
  dependency: 'yellow',
  client: 'purple',
  'client: stall': 'purple',
  unknown: 'gray',
  'unknown: unknown': 'gray',
};

/** Requested waits are nobody's fault, and one long poll would dwarf all the rest. */
const NOBODY = 'none';

/** The families by application. `parts` has the label values of each series of `time`. */
const OF_APPLICATIONS = {
  time: 'rmon_transaction_delay_seconds_total',
  responses: 'rmon_art_response_seconds_count',
  slow: 'rmon_slow_transactions_total',
  parts: PARTS.filter(({ party }) => party !== NOBODY),
};

/** The families by server, which know the party but not the reason. */
const OF_SERVERS = {
  time: 'rmon_server_transaction_delay_seconds_total',
  responses: 'rmon_server_response_seconds_count',
  slow: 'rmon_server_slow_transactions_by_cause_total',
  parts: [{ party: 'network' }, { party: 'server' }, { party: 'client' }],
};

const CAUSES = CAUSE_NAMES.map((cause) => ({ cause }));

/** A query for each set of label values, under a legend such as "network: loss". */
const queriesOf = (from, labelSets, query) =>
  Object.fromEntries(
    labelSets.map((labels) => {
      const matchers = Object.entries(labels).map(([label, value]) => `${label}="${value}"`);
      return [Object.values(labels).join(': '), query(from.where(matchers.join(', ')))];
    }),
  );

/** The time of `part`, for each transaction of `from` that was answered. */
const meanTime = ({ time, responses }, from, part) => ratio(part.rate(time), from.rate(responses));

const meanTimes = (families, from) =>
  queriesOf(from, families.parts, (part) => meanTime(families, from, part));

const timeGraph = (families, from, spec) =>
  graph({ lines: meanTimes(families, from), unit: Unit.Seconds, stacked: true, colours: COLOURS, ...spec });

const slowGraph = ({ slow }, from, spec) =>
  graph({
    lines: queriesOf(from, CAUSES, (cause) => cause.rate(slow)),
    unit: Unit.Requests,
    stacked: true,
    colours: COLOURS,
    ...spec,
  });

const timeBars = (families, { by, overall }, spec) =>
  bars({
    by,
    ranking: meanTime(families, overall, overall.where(`party!="${NOBODY}"`)),
    parts: meanTimes(families, overall),
    unit: Unit.Seconds,
    colours: COLOURS,
    ...spec,
  });

const slowBars = ({ slow }, { by, overall }, spec) =>
  bars({
    by,
    ranking: `${overall.count(slow)} > 0`,
    parts: queriesOf(overall, CAUSES, (cause) => cause.count(slow)),
    colours: COLOURS,
    none: 'Nothing was slow',
    ...spec,
  });

module.exports = { OF_APPLICATIONS, OF_SERVERS, slowBars, slowGraph, timeBars, timeGraph };
