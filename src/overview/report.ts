import { Subnet } from '../util/subnet';
import { pairs, servers } from './delays';
import { dependencies } from './dependencies';
import type { SourceWithIncidents } from './incidents';
import type { Views } from './index';
import type { Report, ReportedApplication, ReportedCalls, ReportedIncident, SourceOverview } from './model';

/** These keep a report small enough to attach to a ticket. */
const enum Rows {
  Listed = 100,
  DrilledDown = 20,
  OfIncident = 10,
  Events = 1000,
}

function applicationsOf(
  views: Views,
  view: SourceWithIncidents,
  source: SourceOverview,
): ReportedApplication[] {
  return source.applications.items.map(({ application }) => {
    const query = { application, limit: Rows.DrilledDown };
    const worst = views.list(servers, view, query);
    const linked = [...worst.items, ...source.servers.items, ...source.dependencies.items].filter(
      (row) => row.application === application,
    );
    const byServer = [...new Set(linked.map(({ server }) => server))].map(
      (server) => [server, views.list(pairs, view, { ...query, server: Subnet.parse(server) })] as const,
    );
    return {
      source: source.name,
      application,
      servers: worst,
      pairs: views.list(pairs, view, query),
      pairs_by_server: Object.fromEntries(byServer),
    };
  });
}

function callsOf(views: Views, view: SourceWithIncidents, source: SourceOverview): ReportedCalls[] {
  const callers = new Set(views.list(dependencies, view, {}).items.map(({ client }) => client));
  return [...callers]
    .filter((client) => !client.includes('/'))
    .slice(0, Rows.Listed)
    .map((server) => ({
      source: source.name,
      server,
      calls: views.list(dependencies, view, { client: Subnet.parse(server), limit: Rows.DrilledDown }),
    }));
}

function incidentsOf(views: Views, view: SourceWithIncidents, source: SourceOverview): ReportedIncident[] {
  const linked = new Set(
    [...source.findings.items, ...source.incidents.items].flatMap(({ incident }) => incident ?? []),
  );
  return [...linked].map((incident) => ({
    source: source.name,
    incident,
    history: views.incidentHistory(view, incident, Rows.OfIncident)!,
  }));
}

/** The whole capture, with all that a click can open. */
export function reportOf(views: Views): Report {
  const overview = views.overview({ rows: Rows.Listed, events: Rows.Events });
  const ofEach = <Item>(
    read: (views: Views, view: SourceWithIncidents, source: SourceOverview) => Item[],
  ): Item[] => overview.sources.flatMap((source, position) => read(views, views.perSource[position], source));
  return {
    overview,
    applications: ofEach(applicationsOf),
    calls: ofEach(callsOf),
    incidents: ofEach(incidentsOf),
  };
}
