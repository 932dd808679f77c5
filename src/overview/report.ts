import { Subnet } from '../util/subnet';
import { pairs, servers } from './delays';
import type { Views } from './index';
import type { Report, ReportedApplication } from './model';

/** These keep a report small enough to attach to a ticket. */
const enum Rows {
  Listed = 100,
  DrilledDown = 20,
  Events = 1000,
}

/** The whole capture, with all that a click can open. */
export function reportOf(views: Views): Report {
  const overview = views.overview({ rows: Rows.Listed, events: Rows.Events });
  const applications = overview.sources.flatMap((source, position) =>
    source.applications.items.map(({ application }): ReportedApplication => {
      const watched = views.watched[position];
      const query = { application, limit: Rows.DrilledDown };
      const worst = views.list(servers, watched, query);
      const linked = [
        ...worst.items,
        ...source.servers.items.filter((row) => row.application === application),
      ];
      const byServer = [...new Set(linked.map(({ server }) => server))].map(
        (server) => [server, views.list(pairs, watched, { ...query, server: Subnet.parse(server) })] as const,
      );
      return {
        source: source.name,
        application,
        servers: worst,
        pairs: views.list(pairs, watched, query),
        pairs_by_server: Object.fromEntries(byServer),
      };
    }),
  );
  return { overview, applications };
}
