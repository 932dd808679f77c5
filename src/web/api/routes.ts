import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import { type Request, type Response, Router } from 'express';
import { LISTINGS, type Views } from '../../overview';
import type { SourceWithIncidents } from '../../overview/incidents';
import type { Listing } from '../../overview/listing';
import type { History, Window } from '../../overview/model';
import { timelineOf } from '../../overview/summary';
import { ApiError, Parameters } from './parameters';

interface Route {
  readonly parameters: readonly string[];
  answer(views: Views, parameters: Parameters): object;
}

const PAGING = ['offset', 'limit'];
const WINDOWS: readonly Window[] = ['total', 'recent'];
const LEAST_COMPRESSED_BYTES = 1024;
const compress = promisify(gzip);

function sourceOf(views: Views, parameters: Parameters): SourceWithIncidents {
  const names = views.perSource.map((view) => views.nameOf(view));
  const name = parameters.text('source') ?? names[0];
  if (names.includes(name)) return views.perSource[names.indexOf(name)];
  throw new ApiError(404, `no source is named "${name}"; there is ${names.join(', ')}`);
}

function history(views: Views, parameters: Parameters): History {
  const view = sourceOf(views, parameters);
  const { limit } = parameters.range();
  const [start, end] = [parameters.timestamp('from'), parameters.timestamp('to')];
  const id = parameters.integer('incident', 1, Number.MAX_SAFE_INTEGER);
  if (start !== undefined && end !== undefined && start > end)
    throw new ApiError(400, 'from must not be after to');
  if (id === undefined)
    return views.history(view, { start: start ?? -Infinity, end: end ?? Infinity }, limit);
  if ((start ?? end) !== undefined) throw new ApiError(400, 'give either incident, or from and to');
  const found = views.incidentHistory(view, id, limit);
  if (!found) throw new ApiError(404, `no incident ${id} is kept`);
  return found;
}

function listRoute(listing: Listing<object, SourceWithIncidents>): Route {
  return {
    parameters: ['source', ...listing.filters, ...(listing.sorts.length > 0 ? ['sort'] : []), ...PAGING],
    answer: (views, parameters) =>
      views.list(listing, sourceOf(views, parameters), {
        ...parameters.range(),
        window: parameters.choice('window', WINDOWS),
        sort: parameters.choice('sort', listing.sorts),
        application: parameters.text('application'),
        server: parameters.subnet('server'),
        client: parameters.subnet('client'),
      }),
  };
}

const ROUTES = new Map<string, Route>(
  Object.entries<Route>({
    sources: {
      parameters: PAGING,
      answer: (views, parameters) => views.sources(parameters.range()),
    },
    overview: {
      parameters: ['source', 'window', 'limit'],
      answer: (views, parameters) =>
        views.overview({
          only: sourceOf(views, parameters),
          window: parameters.choice('window', WINDOWS),
          rows: parameters.range().limit,
        }),
    },
    ...Object.fromEntries(Object.entries(LISTINGS).map(([name, listing]) => [name, listRoute(listing)])),
    history: { parameters: ['source', 'incident', 'from', 'to', 'limit'], answer: history },
    timeline: {
      parameters: ['source'],
      answer: (views, parameters) => timelineOf(sourceOf(views, parameters)),
    },
    alarms: { parameters: PAGING, answer: (views, parameters) => views.alarms(parameters.range()) },
    events: { parameters: PAGING, answer: (views, parameters) => views.events(parameters.range()) },
  }),
);

function answer(views: Views, request: Request, response: Response): object {
  const name = request.path.replace(/^\/|\/$/g, '');
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    response.set('Allow', 'GET, HEAD');
    throw new ApiError(405, 'the API is read-only; use GET');
  }
  if (name === '')
    return { routes: Object.fromEntries([...ROUTES].map(([key, route]) => [key, route.parameters])) };
  const route = ROUTES.get(name);
  if (!route) throw new ApiError(404, `no such route; /api/v1/ has ${[...ROUTES.keys()].join(', ')}`);
  const query = new URLSearchParams(/\?(.*)/s.exec(request.url)?.[1]);
  return route.answer(views, new Parameters(query, route.parameters));
}

function answerOrError(views: Views, request: Request, response: Response): object {
  try {
    return answer(views, request, response);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    response.status(error.status);
    return { error: error.message };
  }
}

/** Serves `/api/v1/`. */
export function apiRoutes(views: Views): Router {
  return Router().use('/api/v1', async (request, response) => {
    const json = `${JSON.stringify(answerOrError(views, request, response))}\n`;
    response.type('json').set({ 'Cache-Control': 'no-store', Vary: 'Accept-Encoding' });
    if (json.length < LEAST_COMPRESSED_BYTES || request.acceptsEncodings('gzip', 'identity') !== 'gzip') {
      response.send(json);
    } else {
      response.set('Content-Encoding', 'gzip').send(await compress(json, { level: constants.Z_BEST_SPEED }));
    }
  });
}
