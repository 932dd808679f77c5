import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import type { Request, RequestHandler, Response } from 'express';
import type { Collector } from '../metrics/collector';
import { PROCESS_GROUP, processSnapshot } from '../metrics/process-metrics';
import { type Format, negotiate } from './negotiation';
import { reply } from './reply';

const compress = promisify(gzip);

function queryValues(request: Request, name: string): string[] {
  return [request.query[name] ?? []].flat() as string[];
}

/** A response that waits behind another on its connection hears nothing when that connection goes. */
function whenOver({ socket }: Request, response: Response): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      socket.off('close', end);
      resolve();
    };
    if (socket.destroyed) return resolve();
    socket.setMaxListeners(0).once('close', end);
    response.once('close', end);
  });
}

/** Serves `/metrics`. A scrape holds one of `maxScrapes` places until its client has taken the answer. */
export function scrapeHandler(collector: Collector, maxScrapes: number): RequestHandler {
  let active = 0;
  // One rendering in each turn of the event loop, so that records are read between those of a burst.
  let queue: Promise<unknown> = Promise.resolve();

  async function render(format: Format, groups: ReadonlySet<string>): Promise<Buffer> {
    const ofProcess = groups.has(PROCESS_GROUP) ? await processSnapshot() : [];
    return format.render([...collector.snapshot(groups), ...ofProcess]);
  }

  return async (request, response) => {
    const known = collector.groups;
    const wanted = queryValues(request, 'collect[]');
    const unwanted = queryValues(request, 'exclude[]');
    if ([...wanted, ...unwanted].some((group) => !known.includes(group))) {
      return reply(response, 400, `Unknown group of metrics. The groups are: ${known.join(', ')}.`);
    }
    if (active >= maxScrapes) {
      return reply(response.set('Retry-After', '1'), 503, `${maxScrapes} scrapes are already under way.`);
    }
    const groups = new Set((wanted.length > 0 ? wanted : known).filter((group) => !unwanted.includes(group)));
    const format = negotiate(request.headers.accept);
    const closed = whenOver(request, response);
    const rendering = queue.then(() => (request.socket.destroyed ? undefined : render(format, groups)));
    queue = rendering.catch(() => {}).then(() => nextTurn());
    active++;
    void Promise.all([closed, queue]).then(() => active--);

    let body = await rendering;
    if (!body) return;
    if (request.acceptsEncodings('gzip', 'identity') === 'gzip') {
      body = await compress(body, { level: constants.Z_BEST_SPEED });
      response.setHeader('Content-Encoding', 'gzip');
    }
    response.setHeader('Content-Type', format.contentType);
    response.setHeader('Content-Length', body.length);
    response.setHeader('Vary', 'Accept, Accept-Encoding');
    response.end(body);
  };
}
