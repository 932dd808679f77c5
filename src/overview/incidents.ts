import type { Culprit } from '../tables/response-time/statistics/culprits';
import { RETENTION } from '../tables/response-time/statistics/minutes';
import { grouped } from '../util/grouped';
import { dependencies } from './dependencies';
import { type CulpritsBySlice, Incident } from './incident';
import { type Listing, pageOfArray, type SourceView } from './listing';
import type { DependencyRow, IncidentRow, Page } from './model';
import { applicationRequests, countOf, FEWEST, groupBy, suspectOf, topicOf, topicsIn } from './topics';

const enum Most {
  Open = 64,
  Closed = 500,
  Dependencies = 16,
}

/** An incident needs so many transactions to be a finding about the whole capture. */
const FEWEST_FOR_FINDING = 5;

/** A day has thousands of windows, so some hold many slow requests by chance. Hardly any is as unlikely as this. */
const RAREST_CHANCE = 1e-5;

/** Chernoff's bound on the chance of so many rare events or more. */
function chanceOf(count: number, expected: number): number {
  return count <= expected ? 1 : Math.exp(count - expected - count * Math.log(count / expected));
}

interface Confirmed {
  readonly incident: Incident;
  /** Whether the findings since the start name one of its suspects. */
  readonly isFoundOverall: boolean;
}

/** Judges the recent window whenever a slice ends, and keeps what it finds. */
export class Incidents {
  private open: Incident[] = [];
  private closed: Incident[] = [];
  private lastId = 0;

  constructor(private readonly view: SourceView) {
    view.activity.onSliceEnd = () => this.judge();
  }

  /** The latest first. */
  all(): Incident[] {
    return this.confirmed()
      .map(({ incident }) => incident)
      .sort((a, b) => b.start - a.start);
  }

  /** The worst incident of each suspect that the healthy rest of the capture keeps from a finding of its own. */
  diluted(): IncidentRow[] {
    const incidents = this.confirmed()
      .flatMap(({ incident, isFoundOverall }) => (isFoundOverall ? [] : incident))
      .filter(({ finding }) => finding.transactions >= FEWEST_FOR_FINDING)
      .sort((a, b) => b.finding.transactions - a.finding.transactions);
    const bySuspect = grouped(incidents, ({ topic, finding }) => `${topic} ${finding.addresses[0]}`);
    return [...bySuspect.values()].map(([worst]) => worst.row);
  }

  /** Those that the whole capture bears out, or that its usual share of slow requests cannot explain. */
  private confirmed(): Confirmed[] {
    const { activity } = this.view;
    const all = activity.culprits.read('total');
    const found = grouped(topicsIn(activity, 'total', all).flat(), suspectOf);
    const strays = grouped(all, (each) => (found.has(suspectOf(each)) ? undefined : topicOf(each)));
    const isUnusual = ({ topic, finding: { transactions }, requests }: Incident): boolean => {
      const alike = strays.get(topic) ?? [];
      const otherRequests = applicationRequests(activity, 'total', alike) - requests.ofApplications;
      const usualShare = Math.max(0, countOf(alike) - transactions) / Math.max(1, otherRequests);
      return (
        transactions >= FEWEST && chanceOf(transactions, usualShare * requests.ofApplications) < RAREST_CHANCE
      );
    };
    return [...this.closed, ...this.open].flatMap((incident) => {
      const overall = countOf([...incident.suspects].flatMap((suspect) => found.get(suspect) ?? []));
      // One stray request to a host that was slow at another time is no incident.
      const isConfirmed =
        overall > 0 ? incident.finding.transactions >= Math.min(FEWEST, overall / 4) : isUnusual(incident);
      return isConfirmed ? { incident, isFoundOverall: overall > 0 } : [];
    });
  }

  private judge(): void {
    const { activity } = this.view;
    this.closeOld();
    const told = new Map<Incident, Culprit[]>();
    for (const topic of topicsIn(activity, 'recent', activity.culprits.read('recent'))) {
      for (const suspect of groupBy(topic, suspectOf)) {
        const incident = this.incidentFor(suspect);
        if (incident && !told.get(incident)?.push(...suspect)) told.set(incident, suspect);
      }
    }
    const bySlice = this.culpritsBySlice(told.size > 0);
    let map: Page<DependencyRow> | undefined;
    for (const incident of this.open) {
      if (!incident.follow(told.get(incident) ?? [], bySlice)) continue;
      map ??= dependencies.read(this.view, {
        window: 'recent',
        sort: 'worst',
        offset: 0,
        limit: Most.Dependencies,
      });
      incident.dependencies = map;
    }
  }

  private culpritsBySlice(areNeeded: boolean): CulpritsBySlice {
    const { culprits, slices } = this.view.activity;
    const bySlice = new Map<number, Culprit[]>();
    for (let slice = slices.oldest; slice <= slices.open; slice++)
      bySlice.set(slice, areNeeded ? culprits.read(slice) : []);
    return bySlice;
  }

  /** A host that turns slow long after another gets an incident, and so a date, of its own. */
  private incidentFor(suspect: readonly Culprit[]): Incident | undefined {
    const topic = topicOf(suspect[0]);
    const alike = this.open.filter((incident) => incident.topic === topic);
    const known =
      alike.find(({ suspects }) => suspects.has(suspectOf(suspect[0]))) ??
      alike.findLast(({ takesNewcomers }) => takesNewcomers || countOf(suspect) < FEWEST);
    if (known || this.open.length >= Most.Open) return known;
    this.open.push(new Incident(this.view, ++this.lastId, topic, this.view.activity.slices.open));
    return this.open.at(-1);
  }

  private closeOld(): void {
    const { kind, clock } = this.view.source;
    const over = this.open.filter(({ isOver }) => isOver);
    for (const incident of over) incident.close();
    this.open = this.open.filter((incident) => !over.includes(incident));
    this.closed.push(...over);
    if (kind !== 'file') this.closed = this.closed.filter(({ end }) => end > clock.wallTime() - RETENTION);
    if (this.closed.length > Most.Closed)
      this.closed
        .sort((a, b) => b.finding.transactions - a.finding.transactions || b.id - a.id)
        .splice(Most.Closed);
  }
}

/** A source with its incidents. */
export interface SourceWithIncidents extends SourceView {
  readonly incidents: Incidents;
}

export const incidents: Listing<IncidentRow, SourceWithIncidents> = {
  filters: ['application'],
  sorts: [],
  read(view, query) {
    const { application } = query;
    const matches = view.incidents
      .all()
      .filter(({ finding }) => application === undefined || finding.applications.includes(application));
    return pageOfArray(matches, query, ({ row }) => row);
  },
};
