// One function for each kind of panel, so that all the dashboards look and behave alike.
const barchart = require('@grafana/grafana-foundation-sdk/barchart');
const common = require('@grafana/grafana-foundation-sdk/common');
const dashboard = require('@grafana/grafana-foundation-sdk/dashboard');
const heatmap = require('@grafana/grafana-foundation-sdk/heatmap');
const prometheus = require('@grafana/grafana-foundation-sdk/prometheus');
const stat = require('@grafana/grafana-foundation-sdk/stat');
const statetimeline = require('@grafana/grafana-foundation-sdk/statetimeline');
const table = require('@grafana/grafana-foundation-sdk/table');
const timeseries = require('@grafana/grafana-foundation-sdk/timeseries');
const units = require('@grafana/grafana-foundation-sdk/units');
const { top } = require('./promql');

const DATA_SOURCE = { type: 'prometheus', uid: '${datasource}' };

const Unit = {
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

const refId = (position) => String.fromCharCode(65 + position);

const query = (expr, position = 0) =>
  new prometheus.DataqueryBuilder().datasource(DATA_SOURCE).refId(refId(position)).expr(expr);

const tableQuery = (expr, position) =>
  query(expr, position).instant().format(prometheus.PromQueryFormat.Table);

const rangeQueries = (lines) =>
  Object.entries(lines).map(([legend, expr], position) => query(expr, position).range().legendFormat(legend));

/** From a colour, then pairs of a value and the colour from there up. */
const thresholds = ([base, ...steps]) =>
  new dashboard.ThresholdsConfigBuilder()
    .mode(dashboard.ThresholdsMode.Absolute)
    .steps([{ value: null, color: base }, ...steps.map(([value, color]) => ({ value, color }))]);

const colourMode = (mode) => new dashboard.FieldColorBuilder().mode(mode);

const fixedColour = (fixedColor) => ({ id: 'color', value: { mode: 'fixed', fixedColor } });

const legendBelow = () => new common.VizLegendOptionsBuilder().showLegend(true);

const tooltipOfAll = () =>
  new common.VizTooltipOptionsBuilder()
    .mode(common.TooltipDisplayMode.Multi)
    .sort(common.SortOrder.Descending);

const panel = (kind, { title, about, width }, height) =>
  new kind.PanelBuilder().title(title).description(about).datasource(DATA_SOURCE).span(width).height(height);

/** One number, as of the end of the time range. */
function figure({ expr, unit = Unit.Count, levels = ['text'], none = 'None', ...spec }) {
  return panel(stat, { width: 4, ...spec }, 4)
    .withTarget(query(expr).instant())
    .unit(unit)
    .noValue(none)
    .thresholds(thresholds(levels))
    .colorScheme(colourMode(dashboard.FieldColorModeId.Thresholds))
    .graphMode(common.BigValueGraphMode.None)
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']));
}

/** `lines` maps each legend to its query, and `colours` legends to their colour. */
function graph({ lines, unit, stacked = false, max, none, colours = {}, link, ...spec }) {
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

/**
 * A stacked bar for each of the values of the labels `by` that `ranking` puts highest. `parts` maps each
 * legend to its query, and `colours` to its colour.
 */
function bars({ by, ranking, parts, colours, unit = Unit.Count, none, ...spec }) {
  // Grafana names a bar after a single field.
  const labels = by.split(', ').map((label) => `"${label}"`);
  const named = (expr) =>
    `sum by (bar) (label_join(${top(expr, by, ranking)}, "bar", " ", ${labels.join(', ')}))`;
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

/** `expr` gives a rate for each `le`. */
function heatMap({ expr, unit, cellUnit, ...spec }) {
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

/** `states` gives the text and colour of the values 0 and 1. */
function timeline({ lines, states, none = 'No data', ...spec }) {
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

const heading = (label) => label[0].toUpperCase() + label.slice(1).replaceAll('_', ' ');

function columnStyle(name, { unit = Unit.Count, levels }) {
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

/**
 * A row for each value of the labels `by`, sorted by the first of `columns`, and cut to `limit` rows.
 * `links` maps labels to where a click on them leads.
 */
function listing({ by, columns, limit, links = {}, ...spec }) {
  const entries = Object.entries(columns);
  const [[firstName, first]] = entries;
  const labels = by.split(', ');
  const valueField = (position) => (entries.length > 1 ? `Value #${refId(position)}` : 'Value');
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
    built.withTarget(tableQuery(expr, position));
    built.overrideByName(valueField(position), columnStyle(name, column));
  });
  return built;
}

/** The colours of values that several dashboards show. They turn red where the shipped alerts fire. */
const Levels = {
  Availability: ['red', [0.95, 'orange'], [0.99, 'green']],
  Drops: ['green', [0.001, 'orange'], [0.01, 'red']],
  Utilisation: ['green', [0.6, 'orange'], [0.8, 'red']],
  NoneIsGood: ['green', [1, 'red']],
};

module.exports = { DATA_SOURCE, Levels, Unit, bars, figure, graph, heatMap, listing, timeline };
