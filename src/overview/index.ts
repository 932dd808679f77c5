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
import { type Followed, Incidents, incidents } from './incidents';
import { type Listing, pageOfArray, type Query, type Range, type Watched } from './listing';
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
  readonly only?: Followed;
}

function read<Row>(listing: Listing<Row, Followed>, watched: Followed, query: Partial<Query>): Page<Row> {
  return listing.read(watched, { ...ALL, window: 'total', sort: listing.sorts[0], ...query });
}

/** What `analyze`, the API and the page show. Make it before the first frame, as it keeps some state. */
export class Views {
  readonly watched: readonly Followed[];
  /** Every figure leaves through this class, so nothing passes it by. */
  private readonly redactor: Redactor | undefined;

  constructor(
    private readonly probe: AlarmReader & { readonly engine: Engine },
    detail: Detail,
  ) {
    class Kept extends Activity {
      constructor(source: SourceContext) {
        super(source, detail);
      }
    }
    this.redactor = probe.engine.config.overview.redact ? new Redactor() : undefined;
    this.watched = probe.engine.sources.map((source) => {
      source.openTables([Kept]);
      const watched = { source, activity: source.table(Kept), showsNames: !this.redactor };
      return { ...watched, incidents: new Incidents(watched) };
    });
  }

  /** As it is shown and asked for. */
  nameOf({ source }: Watched): string {
    return this.redactor ? `${source.kind}-${source.index}` : source.name;
  }

  sources(range: Range): Page<SourceSummary> {
    return this.shown(pageOfArray(this.watched, range, (watched) => this.summary(watched)));
  }

  list<Row>(listing: Listing<Row, Followed>, watched: Followed, query: Partial<Query>): Page<Row> {
    const [server, client] = [query.server, query.client].map(
      (each) => each && (this.redactor?.original(each) ?? each),
    );
    return this.shown(read(listing, watched, { ...query, server, client }));
  }

  history(watched: Followed, period: Period, rows: number): History {
    return this.shown(historyOf(watched, period, { offset: 0, limit: rows }));
  }

  /** Undefined if no such incident is kept. */
  incidentHistory(watched: Followed, id: number, rows: number): History | undefined {
    const incident = watched.incidents.all().find((each) => each.id === id);
    return incident && this.shown(historyOf(watched, incident, { offset: 0, limit: rows }, incident));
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
    const sources = (only ? [only] : this.watched).map((watched) =>
      this.shown(this.sourceOverview(watched, rows, window)),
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

  private summary(watched: Watched): SourceSummary {
    return { ...summaryOf(watched), name: this.nameOf(watched) };
  }

  private sourceOverview(watched: Followed, rows: number, window: Window): SourceOverview {
    const first = <Row>(listing: Listing<Row, Followed>, limit = rows): Page<Row> =>
      read(listing, watched, { window, limit });
    return {
      ...this.summary(watched),
      window,
      slow_after_seconds: inSeconds(this.probe.engine.config.overview.slow_after),
      account: overallAccount(watched.activity, window),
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
      timeline: timelineOf(watched),
    };
  }
}
