import { STATUS_CODES } from 'node:http';
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import type { Collector } from '../metrics/collector';
import { messageOf } from '../util/errors';
import type { Logger } from '../util/logger';
import { printable } from '../util/text';
import { reply } from './reply';
import { scrapeHandler } from './scrape';

export interface AppOptions {
  readonly collector: Collector;
  readonly logger: Logger;
  readonly isReady: () => boolean;
  /** Turns on `/-/reload`. Its rejection is the answer's text. */
  readonly reload?: () => Promise<void>;
  /** Further routes, behind the same protection. */
  readonly routers?: readonly RequestHandler[];
  /** 0 for no limit, as in Prometheus's own exporters. */
  readonly maxScrapes?: number;
}

const DEFAULT_MAX_SCRAPES = 40;

function reloadHandler(reload: AppOptions['reload']): RequestHandler {
  return async (request, response) => {
    if (!reload) return reply(response, 403, 'Reloading over HTTP needs --web.enable-lifecycle.');
    if (request.method !== 'POST' && request.method !== 'PUT') {
      return reply(response.set('Allow', 'POST, PUT'), 405, 'Reload with POST or PUT.');
    }
    try {
      await reload();
      reply(response, 200, 'Reloaded.');
    } catch (error) {
      reply(response, 500, `Reload failed: ${messageOf(error)}`);
    }
  };
}

/** Express's own handler would show a stack trace. */
function errorHandler(logger: Logger): ErrorRequestHandler {
  return (error: { status?: number }, request, response, next) => {
    if (response.headersSent) return next(error);
    const status = error.status ?? 500;
    if (status >= 500) logger.error(printable(`${request.method} ${request.path}: ${messageOf(error)}`));
    reply(response, status, `${STATUS_CODES[status]}.`);
  };
}

/** All routes. Every request passes the `guards` first. */
export function createApp(options: AppOptions, guards: readonly RequestHandler[]): Express {
  const app = express().disable('x-powered-by').disable('etag');
  app.use(
    (_, response, next) => {
      response.setHeader('X-Content-Type-Options', 'nosniff');
      next();
    },
    ...guards,
  );
  app.get(
    '/metrics',
    scrapeHandler(options.collector, (options.maxScrapes ?? DEFAULT_MAX_SCRAPES) || Infinity),
  );
  app.get('/-/healthy', (_, response) => reply(response, 200, 'Healthy.'));
  app.get('/-/ready', (_, response) =>
    options.isReady() ? reply(response, 200, 'Ready.') : reply(response, 503, 'Not ready.'),
  );
  app.all('/-/reload', reloadHandler(options.reload));
  for (const router of options.routers ?? []) app.use(router);
  app.use((_, response) => reply(response, 404, 'Not found. The metrics are at /metrics.'));
  app.use(errorHandler(options.logger));
  return app;
}
