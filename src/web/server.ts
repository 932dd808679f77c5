import { createServer, type Server, type ServerOptions } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { RequestHandler } from 'express';
import { processSnapshot } from '../metrics/process-metrics';
import { messageOf } from '../util/errors';
import { type AppOptions, createApp } from './app';
import { listen, parseListenAddress } from './listen-address';
import type { WebSecurity } from './security/web-security';

export interface ClientLimits {
  readonly connections: number;
  /** For the TLS handshake, and again for sending a request. */
  readonly requestMs: number;
  /** From the request until the client has taken the whole answer. */
  readonly responseMs: number;
  readonly idleMs: number;
}

export interface WebOptions extends AppOptions {
  /** `HOST:PORT`, `:PORT` or `[IPV6]:PORT`. Port 0 takes a free one. */
  readonly listenAddress: string;
  /** A file in the format of the Prometheus exporter toolkit. */
  readonly webConfigFile?: string;
  readonly limits?: Partial<ClientLimits>;
}

export interface WebServer {
  /** Such as `http://127.0.0.1:13273`. */
  readonly url: string;
  readonly port: number;
  /** Gives answers under way a moment to finish, then cuts every connection. */
  close(): Promise<void>;
}

// Idle connections outlast a one-minute scrape interval, which spares Prometheus a handshake each time.
const LIMITS: ClientLimits = { connections: 512, requestMs: 10_000, responseMs: 30_000, idleMs: 75_000 };
const CLOSING_GRACE_MS = 500;

function responseDeadline(limitMs: number): RequestHandler {
  return (request, response, next) => {
    const timer = setTimeout(() => request.socket.destroy(), limitMs).unref();
    response.once('close', () => clearTimeout(timer));
    next();
  };
}

/** Tracks raw sockets, because the HTTP server does not know those still in their TLS handshake. */
function closerOf(server: Server): () => Promise<void> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  return async () => {
    const timer = setTimeout(() => sockets.forEach((socket) => socket.destroy()), CLOSING_GRACE_MS);
    await new Promise((resolve) => server.close(resolve));
    clearTimeout(timer);
  };
}

async function openSecurity({
  webConfigFile,
  logger,
  collector,
}: WebOptions): Promise<WebSecurity | undefined> {
  if (webConfigFile === undefined) return undefined;
  const { WebSecurity } = await import('./security/web-security.js');
  return WebSecurity.open(webConfigFile, logger, collector);
}

export async function startWebServer(options: WebOptions): Promise<WebServer> {
  const address = parseListenAddress(options.listenAddress);
  const limits = { ...LIMITS, ...options.limits };
  const security = await openSecurity(options);
  // Loads prom-client now, so that the first scrape is as quick as the rest.
  await processSnapshot();

  const timeouts: ServerOptions = {
    headersTimeout: limits.requestMs,
    requestTimeout: limits.requestMs,
    connectionsCheckingInterval: Math.ceil(limits.requestMs / 4),
    keepAliveTimeout: limits.idleMs,
  };
  const secureServer = security?.createTlsServer({ ...timeouts, handshakeTimeout: limits.requestMs });
  const server = secureServer ?? createServer(timeouts);
  server.maxConnections = limits.connections;
  server.on(
    'request',
    createApp(options, [responseDeadline(limits.responseMs), ...(security?.guards ?? [])]),
  );
  const closeServer = closerOf(server);
  const bound = await listen(server, address);
  server.on('error', (error) => options.logger.error(`web server: ${messageOf(error)}`));
  security?.watch();
  return {
    url: `${secureServer ? 'https' : 'http'}://${bound}`,
    port: (server.address() as AddressInfo).port,
    close: () => {
      security?.close();
      return closeServer();
    },
  };
}
