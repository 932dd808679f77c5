import { createServer, type Server, type ServerOptions } from 'node:http';
import type { Socket } from 'node:net';
import type { RequestHandler } from 'express';
import { processSnapshot } from '../metrics/process-metrics';
import { messageOf } from '../util/errors';
import { type AppOptions, createApp } from './app';
import { listen, parseListenAddress } from './listen-address';
import { hostGuard } from './security/allowed-hosts';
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
  /** Each `HOST:PORT`, `:PORT` or `[IPV6]:PORT`. Port 0 takes a free one. */
  readonly listenAddresses: readonly string[];
  /** The names that a request's `Host` may have. By default, any. */
  readonly allowedHosts?: readonly string[];
  /** A file in the format of the Prometheus exporter toolkit. */
  readonly webConfigFile?: string;
  readonly limits?: Partial<ClientLimits>;
}

export interface WebServer {
  /** One for each address, such as `http://127.0.0.1:13273`. */
  readonly urls: readonly string[];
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

function createLimitedServer(limits: ClientLimits, security: WebSecurity | undefined): Server {
  const timeouts: ServerOptions = {
    headersTimeout: limits.requestMs,
    requestTimeout: limits.requestMs,
    connectionsCheckingInterval: Math.ceil(limits.requestMs / 4),
    keepAliveTimeout: limits.idleMs,
  };
  const server = security?.hasTls
    ? security.createTlsServer({ ...timeouts, handshakeTimeout: limits.requestMs })
    : createServer(timeouts);
  server.maxConnections = limits.connections;
  return server;
}

/** Listens on every address, or on none. */
export async function startWebServer(options: WebOptions): Promise<WebServer> {
  const addresses = options.listenAddresses.map(parseListenAddress);
  const limits = { ...LIMITS, ...options.limits };
  const security = await openSecurity(options);
  const app = createApp(options, [
    responseDeadline(limits.responseMs),
    ...(options.allowedHosts ? [hostGuard(options.allowedHosts)] : []),
    ...(security?.guards ?? []),
  ]);
  // Loads prom-client now, so that the first scrape is as quick as the rest.
  await processSnapshot();

  const urls: string[] = [];
  const closers: (() => Promise<void>)[] = [];
  const close = async (): Promise<void> => {
    security?.close();
    await Promise.all(closers.map((closeServer) => closeServer()));
  };
  try {
    for (const address of addresses) {
      const server = createLimitedServer(limits, security).on('request', app);
      closers.push(closerOf(server));
      urls.push(`${security?.hasTls ? 'https' : 'http'}://${await listen(server, address)}`);
      server.on('error', (error) => options.logger.error(`web server: ${messageOf(error)}`));
    }
  } catch (error) {
    await close();
    throw error;
  }
  security?.watch();
  return { urls, close };
}
