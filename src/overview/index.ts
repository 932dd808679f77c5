import type { AlarmReader } from '../alarms/status';
import type { Engine } from '../engine/engine';
import { Activity, type Detail } from '../tables/response-time/statistics/activity';
import type { SourceContext } from '../tables/table';
import { VERSION } from '../util/version';
import { overallAccount } from './account';
import { alarmRow, eventRow } from './alarms';
import { applications, clients, pairs, servers } from './delays';
import { dependencies } from './dependencies';
import { findings } from './findings';
import { historyOf, type Period } from './history';
import { type SourceWithIncidents, Incidents, incidents } from './incidents';
import { type Listing, pageOfArray, type Query, type Range, type SourceView } from './listing';
import type {
  AlarmRow,
  EventRow,
  History,
  Overview,
  Page,
  SourceOverview,
  SourceSummary,
  Window,
} from './model';
import { operations } from './operations';
import { Redactor } from './redactor';
import { inSeconds } from './seconds';
import { summaryOf, timelineOf } from './summary';
import { conversations, hosts, protocols, subnets } from './talkers';
import { transactions } from './transactions';

export { Detail } from '../tables/response-time/statistics/activity';

/** By the name that each has in the API and in the JSON. */
export const LISTINGS = {
  findings,
  incidents,
  dependencies,
  applications,
  servers,
  clients,
  pairs,
  transactions,
  operations,
  hosts,
  conversations,
  subnets,
  protocols,
} as const;

/** Every application fits, so that a summary never leaves one out. */
const ALL: Range = { offset: 0, limit: 1000 };

export interface OverviewOptions {
  /** Of each list. */
  readonly rows: number;
  readonly events?: number;
  readonly window?: Window;
  readonly only?: SourceWithIncidents;
}

function read<Row>(
  listing: Listing<Row, SourceWithIncidents>,
  view: SourceWithIncidents,
  query: Partial<Query>,
): Page<Row> {
  return listing.read(view, { ...ALL, window: 'total', sort: listing.sorts[0], ...query });
}

/** What `analyze`, the API and the page show. Make it before the first frame, as it keeps some state. */
export class Views {
  readonly perSource: readonly SourceWithIncidents[];
  /** Every figure leaves through this class, so nothing passes it by. */
  private readonly redactor: Redactor | undefined;

  constructor(
    private readonly probe: AlarmReader & { readonly engine: Engine },
    detail: Detail,
  ) {
    class SourceActivity extends Activity {
      constructor(source: SourceContext) {
        super(source, detail);
      }
    }
    this.redactor = probe.engine.config.overview.redact ? new Redactor() : undefined;
    this.perSource = probe.engine.sources.map((source) => {
      source.openTables([SourceActivity]);
      const view = { source, activity: source.table(SourceActivity), showsNames: !this.redactor };
      return { ...view, incidents: new Incidents(view) };
    });
  }

  /** As it is shown and asked for. */
  nameOf({ source }: SourceView): string {
    return this.redactor ? `${source.kind}-${source.index}` : source.name;
  }

  sources(range: Range): Page<SourceSummary> {
    return this.shown(pageOfArray(this.perSource, range, (view) => this.summary(view)));
  }

  list<Row>(
    listing: Listing<Row, SourceWithIncidents>,
    view: SourceWithIncidents,
    query: Partial<Query>,
  ): Page<Row> {
    const [server, client] = [query.server, query.client].map(
      (each) => each && (this.redactor?.original(each) ?? each),
    );
    return this.shown(read(listing, view, { ...query, server, client }));
  }

  history(view: SourceWithIncidents, period: Period, rows: number): History {
    return this.shown(historyOf(view, period, { offset: 0, limit: rows }));
  }

  /** Undefined if no such incident is kept. */
  incidentHistory(view: SourceWithIncidents, id: number, rows: number): History | undefined {
    const incident = view.incidents.all().find((each) => each.id === id);
    return incident && this.shown(historyOf(view, incident, { offset: 0, limit: rows }, incident));
  }

  /** The active ones first. */
  alarms(range: Range): Page<AlarmRow> {
    const alarms = this.probe.alarms.toSorted((a, b) => Number(b.active) - Number(a.active));
    // A variable's index may spell an address, and a description may say anything.
    return pageOfArray(alarms, range, (alarm) => ({
      ...alarmRow(alarm),
      ...(this.redactor && { description: '', variable: '', failure: alarm.failure ? 'redacted' : null }),
    }));
  }

  /** The latest first. */
  events(range: Range): Page<EventRow> {
    return pageOfArray(this.probe.alarmEvents.toReversed(), range, (event) => ({
      ...eventRow(event),
      ...(this.redactor && { description: '' }),
    }));
  }

  overview({ rows, events = rows, window = 'total', only }: OverviewOptions): Overview {
    const sources = (only ? [only] : this.perSource).map((view) =>
      this.shown(this.sourceOverview(view, rows, window)),
    );
    return {
      version: VERSION,
      redacted: this.redactor !== undefined,
      sources,
      alarms: this.alarms(ALL),
      events: this.events({ offset: 0, limit: events }),
    };
  }

  private shown<Value>(value: Value): Value {
    return this.redactor?.fields(value) ?? value;
  }

  private summary(view: SourceView): SourceSummary {
    return { ...summaryOf(view), name: this.nameOf(view) };
  }

  private sourceOverview(view: SourceWithIncidents, rows: number, window: Window): SourceOverview {
    const first = <Row>(listing: Listing<Row, SourceWithIncidents>, limit = rows): Page<Row> =>
      read(listing, view, { window, limit });
    return {
      ...this.summary(view),
      window,
      slow_after_seconds: inSeconds(this.probe.engine.config.overview.slow_after),
      account: overallAccount(view.activity, window),
      findings: first(findings),
      incidents: first(incidents),
      dependencies: first(dependencies),
      applications: first(applications, ALL.limit),
      servers: first(servers),
      clients: first(clients),
      transactions: first(transactions),
      operations: first(operations),
      hosts: first(hosts),
      conversations: first(conversations),
      subnets: first(subnets),
      protocols: first(protocols),
      timeline: timelineOf(view),
    };
  }
}
