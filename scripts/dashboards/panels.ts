// One function for each kind of panel, so that all the dashboards look and behave alike.
import * as barchart from '@grafana/grafana-foundation-sdk/barchart';
import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as heatmap from '@grafana/grafana-foundation-sdk/heatmap';
import * as prometheus from '@grafana/grafana-foundation-sdk/prometheus';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as statetimeline from '@grafana/grafana-foundation-sdk/statetimeline';
import * as table from '@grafana/grafana-foundation-sdk/table';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import * as units from '@grafana/grafana-foundation-sdk/units';
import { nameLabel, top, withNames } from './promql';
import type {
  BarsSpec,
  ByLegend,
  ColumnSpec,
  FigureSpec,
  GraphSpec,
  HeatMapSpec,
  ListingSpec,
  PanelSpec,
  Thresholds,
  TimelineSpec,
} from './specs';

export type Panel =
  | barchart.PanelBuilder
  | heatmap.PanelBuilder
  | stat.PanelBuilder
  | statetimeline.PanelBuilder
  | table.PanelBuilder
  | timeseries.PanelBuilder;

export const DATA_SOURCE = { type: 'prometheus', uid: '${datasource}' };

export const Unit = {
  Bits: units.BitsPerSecondSI,
  Bytes: units.BytesSI,
  Memory: units.BytesIEC,
  Count: units.Short,
  Frames: units.PacketsPerSecond,
  PerSecond: units.CountsPerSecond,
  Requests: units.RequestsPerSecond,
  Seconds: units.Seconds,
  Share: units.PercentUnit,
};

const refId = (position: number): string => String.fromCharCode(65 + position);

const query = (expr: string, position = 0): prometheus.DataqueryBuilder =>
  new prometheus.DataqueryBuilder().datasource(DATA_SOURCE).refId(refId(position)).expr(expr);

const tableQuery = (expr: string, position: number): prometheus.DataqueryBuilder =>
  query(expr, position).instant().format(prometheus.PromQueryFormat.Table);

const rangeQueries = (lines: ByLegend): prometheus.DataqueryBuilder[] =>
  Object.entries(lines).map(([legend, expr], position) => query(expr, position).range().legendFormat(legend));

/** Grafana gives missing data the lowest colour, which must not be a verdict. */
const thresholds = ([base, ...steps]: Thresholds): dashboard.ThresholdsConfigBuilder =>
  new dashboard.ThresholdsConfigBuilder()
    .mode(dashboard.ThresholdsMode.Absolute)
    .steps([
      { value: null, color: 'text' },
      { value: 0, color: base },
      ...steps.map(([value, color]) => ({ value, color })),
    ]);

const colourMode = (mode: dashboard.FieldColorModeId): dashboard.FieldColorBuilder =>
  new dashboard.FieldColorBuilder().mode(mode);

const fixedColour = (fixedColor: string): dashboard.DynamicConfigValue => ({
  id: 'color',
  value: { mode: 'fixed', fixedColor },
});

const legendBelow = (): common.VizLegendOptionsBuilder =>
  new common.VizLegendOptionsBuilder().showLegend(true);

const tooltipOfAll = (): common.VizTooltipOptionsBuilder =>
  new common.VizTooltipOptionsBuilder()
    .mode(common.TooltipDisplayMode.Multi)
    .sort(common.SortOrder.Descending);

function panel<Kind extends Panel>(
  kind: { PanelBuilder: new () => Kind },
  { title, about, width }: Required<PanelSpec>,
  height: number,
): Kind {
  const built = new kind.PanelBuilder();
  built.title(title).description(about).datasource(DATA_SOURCE).span(width).height(height);
  return built;
}

/** One number, as of the end of the time range. */
export function figure({
  expr,
  unit = Unit.Count,
  levels = ['text'],
  none = 'None',
  ...spec
}: FigureSpec): Panel {
  return panel(stat, { width: 4, ...spec }, 4)
    .withTarget(query(expr).instant())
    .unit(unit)
    .noValue(none)
    .thresholds(thresholds(levels))
    .colorScheme(colourMode(dashboard.FieldColorModeId.Thresholds))
    .graphMode(common.BigValueGraphMode.None)
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']));
}

export function graph({
  lines,
  unit,
  stacked = false,
  max,
  none,
  colours = {},
  link,
  ...spec
}: GraphSpec): Panel {
  const built = panel(timeseries, { width: 12, ...spec }, 8)
    .targets(rangeQueries(lines))
    .unit(unit)
    .colorScheme(colourMode(dashboard.FieldColorModeId.PaletteClassic))
    .lineWidth(1)
    .fillOpacity(stacked ? 50 : 0)
    .showPoints(common.VisibilityMode.Auto)
    .stacking(new common.StackingConfigBuilder().mode(common.StackingMode[stacked ? 'Normal' : 'None']))
    .legend(legendBelow())
    .tooltip(tooltipOfAll());
  // What stays near its maximum would look flat on an axis that starts at zero.
  if (max === undefined) built.axisSoftMin(0);
  else built.max(max).axisSoftMin(0.99 * max);
  if (none) built.noValue(none);
  if (link) built.dataLinks([link((label) => `__field.labels.${label}`)]);
  for (const legend of Object.keys(lines)) {
    if (legend in colours) built.overrideByName(legend, [fixedColour(colours[legend])]);
  }
  return built;
}

/** The labels `by`, with each address followed by its name. */
const shownLabels = (by: string, addresses: readonly string[]): string[] =>
  by.split(', ').flatMap((label) => (addresses.includes(label) ? [label, nameLabel(label)] : label));

/** A stacked bar for each of the values of the labels `by` that `ranking` puts highest. */
export function bars({
  by,
  addresses = [],
  ranking,
  parts,
  colours,
  unit = Unit.Count,
  none,
  ...spec
}: BarsSpec): Panel {
  // Grafana names a bar after a single field.
  const labels = shownLabels(by, addresses).map((label) => `"${label}"`);
  const named = (expr: string): string => {
    const joined = `label_join(${withNames(top(expr, by, ranking), addresses)}, "bar", " ", ${labels.join(', ')})`;
    // A missing name leaves a space at the end.
    return `sum by (bar) (label_replace(${joined}, "bar", "$1", "bar", "(.*) "))`;
  };
  const rank = `Value #${refId(0)}`;
  const built = panel(barchart, { width: 12, ...spec }, 8)
    .targets([ranking, ...Object.values(parts)].map((expr, position) => tableQuery(named(expr), position)))
    .withTransformation({ id: 'merge', options: {} })
    .withTransformation({ id: 'sortBy', options: { sort: [{ field: rank, desc: true }] } })
    .withTransformation({ id: 'organize', options: { excludeByName: { Time: true, [rank]: true } } })
    .xField('bar')
    .unit(unit)
    .orientation(common.VizOrientation.Horizontal)
    .stacking(common.StackingMode.Normal)
    .showValue(common.VisibilityMode.Never)
    .legend(legendBelow())
    .tooltip(tooltipOfAll());
  if (none) built.noValue(none);
  Object.keys(parts).forEach((legend, position) => {
    const style = [{ id: 'displayName', value: legend }, fixedColour(colours[legend])];
    built.overrideByName(`Value #${refId(position + 1)}`, style);
  });
  return built;
}

export function heatMap({ expr, unit, cellUnit, ...spec }: HeatMapSpec): Panel {
  const colours = new heatmap.HeatmapColorOptionsBuilder()
    .mode(heatmap.HeatmapColorMode.Scheme)
    .scheme('Oranges')
    .fill('dark-orange')
    .scale(heatmap.HeatmapColorScale.Exponential)
    .exponent(0.5)
    .steps(64);
  return panel(heatmap, { width: 12, ...spec }, 8)
    .withTarget(query(expr).range().format(prometheus.PromQueryFormat.Heatmap).legendFormat('{{le}}'))
    .maxDataPoints(120)
    .calculate(false)
    .color(colours)
    .yAxis(new heatmap.YAxisConfigBuilder().unit(unit).axisPlacement(common.AxisPlacement.Left))
    .cellValues(new heatmap.CellValuesBuilder().unit(cellUnit));
}

export function timeline({ lines, states, none = 'No data', ...spec }: TimelineSpec): Panel {
  const options = Object.fromEntries(states.map(([text, color], index) => [index, { text, color, index }]));
  return (
    panel(statetimeline, { width: 24, ...spec }, 8)
      .targets(rangeQueries(lines))
      .noValue(none)
      .mappings([{ type: dashboard.MappingType.ValueToText, options }])
      // Coloured by thresholds, the panel would show their ranges in place of the mapped text.
      .colorScheme(colourMode(dashboard.FieldColorModeId.Fixed).fixedColor('text'))
      .fillOpacity(70)
      .showValue(common.VisibilityMode.Never)
  );
}

const heading = (label: string): string => label[0].toUpperCase() + label.slice(1).replaceAll('_', ' ');

function columnStyle(
  name: string,
  { unit = Unit.Count, levels }: ColumnSpec,
): dashboard.DynamicConfigValue[] {
  const style = [
    { id: 'displayName', value: name },
    { id: 'unit', value: unit },
    ...(unit === Unit.Count ? [{ id: 'decimals', value: 0 }] : []),
  ];
  if (!levels) return style;
  return [
    ...style,
    { id: 'thresholds', value: thresholds(levels).build() },
    { id: 'custom.cellOptions', value: { type: common.TableCellDisplayMode.ColorText } },
  ];
}

/** A row for each value of the labels `by`, sorted by the first of `columns`, and cut to `limit` rows. */
export function listing({ by, addresses = [], columns, limit, links = {}, ...spec }: ListingSpec): Panel {
  const entries = Object.entries(columns);
  const [[firstName, first]] = entries;
  const labels = shownLabels(by, addresses);
  const valueField = (position: number): string =>
    entries.length > 1 ? `Value #${refId(position)}` : 'Value';
  const order = [...labels, ...entries.map((_, position) => valueField(position))];
  const built = panel(table, { width: 24, ...spec }, 8)
    .filterable(true)
    .withTransformation({ id: 'merge', options: {} })
    .withTransformation({
      id: 'organize',
      options: {
        excludeByName: { Time: true },
        indexByName: Object.fromEntries(order.map((field, position) => [field, position])),
      },
    })
    .sortBy([new common.TableSortByFieldStateBuilder().displayName(firstName).desc(true)]);
  for (const label of labels) {
    const link = links[label]?.((name) => `__data.fields.${name}`).build();
    built.overrideByName(label, [
      { id: 'displayName', value: heading(label) },
      ...(link ? [{ id: 'links', value: [link] }] : []),
    ]);
  }
  entries.forEach(([name, column], position) => {
    const expr = limit ? top(column.expr, by, first.expr, limit) : column.expr;
    // Grafana merges the queries by the labels that they share, so one of them can bring the names.
    built.withTarget(tableQuery(position === 0 ? withNames(expr, addresses) : expr, position));
    built.overrideByName(valueField(position), columnStyle(name, column));
  });
  return built;
}

/** The colours of values that several dashboards show. They turn red where the shipped alerts fire. */
export const Levels = {
  Availability: ['red', [0.95, 'orange'], [0.99, 'green']],
  Drops: ['green', [0.001, 'orange'], [0.01, 'red']],
  Utilisation: ['green', [0.6, 'orange'], [0.8, 'red']],
  NoneIsGood: ['green', [1, 'red']],
} satisfies Record<string, Thresholds>;
