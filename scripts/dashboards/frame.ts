// What surrounds the panels: variables, links and the marks of alarms.
import * as sdk from '@grafana/grafana-foundation-sdk/dashboard';
import { DATA_SOURCE, type Panel } from './panels';
import { APPLICATION, PROBE, SOURCE, withoutOther } from './promql';
import type { Link } from './specs';

const TAG = 'rmon-exporter';
const SHARED = ['job', 'instance', 'source'] as const;

/** As for RmonProbeDown. A job whose probes are all down has no `rmon_` series, and must still be on offer. */
const JOBS = [
  'up{job=~"(.*[^a-zA-Z])?rmon.*"}',
  ...['1d', '$__range'].map((window) => `present_over_time(rmon_build_info[${window}])`),
].join(' or ');

/** The series from which each variable takes the values of the label of its name. */
const VARIABLES = {
  job: JOBS,
  instance: '{__name__=~"up|rmon_build_info", job=~"$job"}',
  source: `rmon_capture_info{${PROBE}}`,
  application: `rmon_apm_transactions_total{${SOURCE}}`,
  class: `{__name__=~"rmon_rtm_total_delay_seconds(_count)?", ${SOURCE}}`,
  server: `rmon_server_transactions_total{${withoutOther(APPLICATION, 'server')}}`,
  alarm: `rmon_alarm_active{${PROBE}}`,
};

type Variable = keyof typeof VARIABLES;

export interface Board {
  readonly title: string;
  readonly about: string;
  /** Beside those that every dashboard has. */
  readonly variables?: readonly Variable[];
  /** The panels under each heading. Their widths must fill whole lines of 24. */
  readonly rows: Readonly<Record<string, readonly Panel[]>>;
}

const uidOf = (name: string): string => `rmon-${name}`;

function variable(name: Variable): sdk.QueryVariableBuilder {
  // label_values takes no expression.
  const query =
    name === 'job' ? `query_result(group by (job) (${JOBS}))` : `label_values(${VARIABLES[name]}, ${name})`;
  const built = new sdk.QueryVariableBuilder(name)
    .label(name[0].toUpperCase() + name.slice(1))
    .datasource(DATA_SOURCE)
    .query(query)
    .definition(query)
    .refresh(sdk.VariableRefresh.OnTimeRangeChanged)
    .sort(sdk.VariableSort.AlphabeticalAsc)
    .multi(true)
    .includeAll(true)
    .current({ text: ['All'], value: ['$__all'] });
  // All jobs must mean ours alone, since other programs have `up` and `process_` series too.
  return name === 'job' ? built.regex('/job="([^"]+)"/') : built.allValue('.*');
}

/** A link to another dashboard, narrowed to the `labels` of what was clicked. */
export function drillDown(name: string, title: string, ...labels: Variable[]): Link {
  return (clicked) => {
    const kept = ['datasource', ...SHARED.filter((each) => !labels.includes(each))];
    const parameters = [
      '${__url_time_range}',
      ...kept.map((each) => `\${${each}:queryparam}`),
      ...labels.map((label) => `var-${label}=\${${clicked(label)}:percentencode}`),
    ];
    return new sdk.DashboardLinkBuilder(title).url(`/d/${uidOf(name)}?${parameters.join('&')}`);
  };
}

export function buildDashboard(name: string, { title, about, variables = [], rows }: Board): sdk.Dashboard {
  const built = new sdk.DashboardBuilder(`RMON / ${title}`)
    .uid(uidOf(name))
    .description(about)
    .tags([TAG])
    .time({ from: 'now-30m', to: 'now' })
    .refresh('30s')
    .tooltip(sdk.DashboardCursorSync.Crosshair)
    .link(
      new sdk.DashboardLinkBuilder('RMON')
        .type(sdk.DashboardLinkType.Dashboards)
        .tags([TAG])
        .includeVars(true)
        .keepTime(true),
    )
    .annotation(
      new sdk.AnnotationQueryBuilder()
        .name('Alarms')
        .datasource(DATA_SOURCE)
        .enable(true)
        .iconColor('red')
        .expr(`rmon_alarm_active{${PROBE}} == 1`)
        .titleFormat('{{alarm}}')
        .textFormat('{{instance}}'),
    )
    .withVariable(new sdk.DatasourceVariableBuilder('datasource').label('Data source').type('prometheus'));
  for (const each of [...SHARED, ...variables]) built.withVariable(variable(each));
  let id = 0;
  for (const [heading, panels] of Object.entries(rows)) {
    built.withRow(new sdk.RowBuilder(heading).id(++id));
    for (const panel of panels) built.withPanel(panel.id(++id));
  }
  return built.build();
}
