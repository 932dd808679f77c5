import { Router } from 'express';
import { type Asset, htmlDocument, readAsset, securityPolicy } from './document';

const ASSETS: readonly Asset[] = ['overview.js', 'overview.css'];
const POLICY = securityPolicy(
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "frame-ancestors 'none'",
);

// Every address is relative, so a proxy may serve the page under any prefix.
const PAGE = htmlDocument(
  '<link rel="stylesheet" href="assets/overview.css">',
  '<noscript><p>See <a href="metrics">the metrics</a>.</p></noscript>\n<script src="assets/overview.js"></script>',
);

/** Serves the page at `/`. */
export function pageRoutes(): Router {
  // A policy from the web configuration holds as well.
  const router = Router().get('/', (_, response) => {
    response
      .append('Content-Security-Policy', POLICY)
      .set('Cache-Control', 'no-cache')
      .type('html')
      .send(PAGE);
  });
  for (const name of ASSETS) {
    router.get(`/assets/${name}`, async (_, response) => {
      response
        .set('Cache-Control', 'no-cache')
        .type(name)
        .send(await readAsset(name));
    });
  }
  return router;
}
