import type {
  DependencyRow,
  DrillDown,
  History,
  Overview,
  Page,
  PairRow,
  Report,
  ServerRow,
  SourceSummary,
  Window,
} from '../../overview/model';
import { type Place, queryOf } from './place';

const ROWS = '100';
const TIMEOUT_MS = 10_000;
const NO_ROWS = { total: 0, offset: 0, items: [] };

/** Where the figures come from: a running probe, or the report's own data. */
export interface Feed {
  readonly isReport: boolean;
  sources(): Promise<readonly SourceSummary[]>;
  /** Of that source alone. */
  overview(source: string, window: Window): Promise<Overview>;
  history(source: string, period: Pick<Place, 'incident' | 'from' | 'to'>): Promise<History>;
  drillDown(source: string, window: Window, application: string, server?: string): Promise<DrillDown>;
}

async function get<Answer>(route: string, parameters: object = {}): Promise<Answer> {
  // The origin leaves out a user and password in the page's address, which fetch would refuse.
  const url = new URL(
    `api/v1/${route}?${queryOf({ ...parameters, limit: ROWS })}`,
    location.origin + location.pathname,
  );
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.ok) return (await response.json()) as Answer;
  const { error } = (await response.json().catch(() => ({}))) as { error?: string };
  throw new Error(error ?? `HTTP status ${response.status}`);
}

export const apiFeed: Feed = {
  isReport: false,
  sources: async () => (await get<Page<SourceSummary>>('sources')).items,
  overview: (source, window) => get('overview', { source, window }),
  history: (source, period) => get('history', { source, ...period }),
  drillDown: async (source, window, application, server) => ({
    servers: await get<Page<ServerRow>>('servers', { source, window, application }),
    pairs: await get<Page<PairRow>>('pairs', { source, window, application, server }),
    calls: server
      ? await get<Page<DependencyRow>>('dependencies', { source, window, client: server })
      : undefined,
  }),
};

export function reportFeed({ overview, applications, calls, incidents }: Report): Feed {
  return {
    isReport: true,
    sources: () => Promise.resolve(overview.sources),
    overview: (source) =>
      Promise.resolve({ ...overview, sources: overview.sources.filter(({ name }) => name === source) }),
    history(source, { incident }) {
      const found = incidents.find((each) => each.source === source && String(each.incident) === incident);
      return found
        ? Promise.resolve(found.history)
        : Promise.reject(new Error('the report holds no such period'));
    },
    drillDown(source, _window, application, server) {
      const found = applications.find((each) => each.source === source && each.application === application);
      const pairs = server ? new Map(Object.entries(found?.pairs_by_server ?? {})).get(server) : found?.pairs;
      const called = calls.find((each) => each.source === source && each.server === server)?.calls ?? NO_ROWS;
      return Promise.resolve({
        servers: found?.servers ?? NO_ROWS,
        pairs: pairs ?? NO_ROWS,
        calls: server ? called : undefined,
      });
    },
  };
}
