// The panels that show where transactions' time went and why they were slow, in the same colours everywhere.
import { CAUSE_NAMES, PARTS } from '../../src/records/account';
import { type Panel, Unit, bars, graph } from './panels';
import { ratio, type Selection } from './promql';
import type { ByLegend, GraphSpec, KeyedSpec, PanelSpec } from './specs';

type Labels = Readonly<Record<string, string>>;
type LinkedSpec = PanelSpec & Pick<GraphSpec, 'link'>;
type NamedSpec = Omit<KeyedSpec, 'by'>;

interface Families {
  readonly time: string;
  readonly responses: string;
  readonly slow: string;
  /** The label values of each series of `time`. */
  readonly parts: readonly Labels[];
}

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

export const OF_APPLICATIONS: Families = {
  time: 'rmon_transaction_delay_seconds_total',
  responses: 'rmon_art_response_seconds_count',
  slow: 'rmon_slow_transactions_total',
  parts: PARTS.flatMap(({ party, reason }) => (party === NOBODY ? [] : { party, reason })),
};

/** The families by server, which know the party but not the reason. */
export const OF_SERVERS: Families = {
  time: 'rmon_server_transaction_delay_seconds_total',
  responses: 'rmon_server_response_seconds_count',
  slow: 'rmon_server_slow_transactions_by_cause_total',
  parts: [{ party: 'network' }, { party: 'server' }, { party: 'client' }],
};

const CAUSES = CAUSE_NAMES.map((cause) => ({ cause }));

/** A query for each set of label values, under a legend such as "network: loss". */
const queriesOf = (
  from: Selection,
  labelSets: readonly Labels[],
  query: (part: Selection) => string,
): ByLegend =>
  Object.fromEntries(
    labelSets.map((labels) => {
      const matchers = Object.entries(labels).map(([label, value]) => `${label}="${value}"`);
      return [Object.values(labels).join(': '), query(from.where(matchers.join(', ')))];
    }),
  );

/** The time of `part`, for each transaction of `from` that was answered. */
const meanTime = ({ time, responses }: Families, from: Selection, part: Selection): string =>
  ratio(part.rate(time), from.rate(responses));

const meanTimes = (families: Families, from: Selection): ByLegend =>
  queriesOf(from, families.parts, (part) => meanTime(families, from, part));

export const timeGraph = (families: Families, from: Selection, spec: LinkedSpec): Panel =>
  graph({ lines: meanTimes(families, from), unit: Unit.Seconds, stacked: true, colours: COLOURS, ...spec });

export const slowGraph = ({ slow }: Families, from: Selection, spec: LinkedSpec): Panel =>
  graph({
    lines: queriesOf(from, CAUSES, (cause) => cause.rate(slow)),
    unit: Unit.Requests,
    stacked: true,
    colours: COLOURS,
    ...spec,
  });

export const timeBars = (families: Families, { by, overall }: Selection, spec: NamedSpec): Panel =>
  bars({
    by,
    ranking: meanTime(families, overall, overall.where(`party!="${NOBODY}"`)),
    parts: meanTimes(families, overall),
    unit: Unit.Seconds,
    colours: COLOURS,
    ...spec,
  });

export const slowBars = ({ slow }: Families, { by, overall }: Selection, spec: NamedSpec): Panel =>
  bars({
    by,
    ranking: `${overall.count(slow)} > 0`,
    parts: queriesOf(overall, CAUSES, (cause) => cause.count(slow)),
    colours: COLOURS,
    none: 'Nothing was slow',
    ...spec,
  });
