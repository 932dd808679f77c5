import { VERSION } from '../common/version';
import type { Engine } from '../engine/engine';
import type { SourceContext } from '../tables/table';
import { applications, clients, inSeconds, pairs, servers } from './delays';
import { findings } from './findings';
import { type Listing, pageOfArray, type Query, type Range, type Watched } from './listing';
import type { AlarmRow, EventRow, Overview, Page, SourceOverview, Window } from './model';
import { Activity, type Detail } from './state/activity';
import { summaryOf, timelineOf } from './summary';
import { conversations, hosts, protocols, subnets } from './talkers';
import { transactions } from './transactions';

export { Detail } from './state/activity';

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

/** What `analyze`, the API and the page show. Make it before the first frame, as it keeps some state. */
export class Views {
  readonly watched: readonly Watched[];

  constructor(
    private readonly engine: Engine,
    detail: Detail,
  ) {
    class Kept extends Activity {
      constructor(source: SourceContext) {
        super(source, detail);
      }
    }
    this.watched = engine.sources.map((source) => {
      source.openTables([Kept]);
      return { source, activity: source.table(Kept) };
    });
  }

  list<Row>(listing: Listing<Row>, watched: Watched, query: Partial<Query>): Page<Row> {
    this.engine.settle();
    return listing.read(watched, { ...ALL, window: 'total', sort: listing.sorts[0], ...query });
  }

  alarms(range: Range): Page<AlarmRow> {
    return pageOfArray([], range);
  }

  /** The latest first. */
  events(range: Range): Page<EventRow> {
    return pageOfArray([], range);
  }

  /** The first `limit` rows of each list. */
  overview(limit: number, window: Window = 'total', sources = this.watched): Overview {
    return {
      version: VERSION,
      sources: sources.map((watched) => this.sourceOverview(watched, limit, window)),
      alarms: this.alarms(ALL),
      events: this.events(ALL),
    };
  }

  private sourceOverview(watched: Watched, limit: number, window: Window): SourceOverview {
    const first = <Row>(listing: Listing<Row>): Page<Row> => this.list(listing, watched, { window, limit });
    return {
      ...summaryOf(watched),
      window,
      slow_after_seconds: inSeconds(watched.activity.slowAfter),
      findings: first(findings),
      applications: this.list(applications, watched, { window }),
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
