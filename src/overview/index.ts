import type { AlarmReader } from '../alarms/status';
import type { Engine } from '../engine/engine';
import { Activity, type Detail } from '../tables/response-time/statistics/activity';
import type { SourceContext } from '../tables/table';
import { VERSION } from '../util/version';
import { overallAccount } from './account';
import { alarmRow, eventRow } from './alarms';
import { applications, clients, pairs, servers } from './delays';
import { findings } from './findings';
import { type Listing, pageOfArray, type Query, type Range, type Watched } from './listing';
import type { AlarmRow, EventRow, Overview, Page, SourceOverview, Window } from './model';
import { inSeconds } from './seconds';
import { summaryOf, timelineOf } from './summary';
import { conversations, hosts, protocols, subnets } from './talkers';
import { transactions } from './transactions';

export { Detail } from '../tables/response-time/statistics/activity';

/** By the name that each has in the API and in the JSON. */
export const LISTINGS = {
  findings,
  applications,
  servers,
  clients,
  pairs,
  transactions,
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
  readonly only?: Watched;
}

/** What `analyze`, the API and the page show. Make it before the first frame, as it keeps some state. */
export class Views {
  readonly watched: readonly Watched[];

  constructor(
    private readonly probe: AlarmReader & { readonly engine: Engine },
    detail: Detail,
  ) {
    class Kept extends Activity {
      constructor(source: SourceContext) {
        super(source, detail);
      }
    }
    this.watched = probe.engine.sources.map((source) => {
      source.openTables([Kept]);
      return { source, activity: source.table(Kept) };
    });
  }

  list<Row>(listing: Listing<Row>, watched: Watched, query: Partial<Query>): Page<Row> {
    return listing.read(watched, { ...ALL, window: 'total', sort: listing.sorts[0], ...query });
  }

  /** The active ones first. */
  alarms(range: Range): Page<AlarmRow> {
    const alarms = this.probe.alarms.toSorted((a, b) => Number(b.active) - Number(a.active));
    return pageOfArray(alarms, range, alarmRow);
  }

  /** The latest first. */
  events(range: Range): Page<EventRow> {
    return pageOfArray(this.probe.alarmEvents.toReversed(), range, eventRow);
  }

  overview({ rows, events = rows, window = 'total', only }: OverviewOptions): Overview {
    const sources = (only ? [only] : this.watched).map((watched) =>
      this.sourceOverview(watched, rows, window),
    );
    return {
      version: VERSION,
      sources,
      alarms: this.alarms(ALL),
      events: this.events({ offset: 0, limit: events }),
    };
  }

  private sourceOverview(watched: Watched, rows: number, window: Window): SourceOverview {
    const first = <Row>(listing: Listing<Row>, limit = rows): Page<Row> =>
      this.list(listing, watched, { window, limit });
    return {
      ...summaryOf(watched),
      window,
      slow_after_seconds: inSeconds(this.probe.engine.config.overview.slow_after),
      account: overallAccount(watched.activity, window),
      findings: first(findings),
      applications: first(applications, ALL.limit),
      servers: first(servers),
      clients: first(clients),
      transactions: first(transactions),
      hosts: first(hosts),
      conversations: first(conversations),
      subnets: first(subnets),
      protocols: first(protocols),
      timeline: timelineOf(watched),
    };
  }
}
