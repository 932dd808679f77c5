import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import * as grpc from '@grpc/grpc-js';
import { onCleanup } from '../support/processes';
import {
  decodeRequest,
  decodeTraceRequest,
  encodeRetryStatus,
  type Point,
  pointsOf,
  type Span,
  spansOf,
} from './wire';

export const PROTOCOLS = ['http/protobuf', 'http/json', 'grpc'] as const;

/** An HTTP status, which gRPC answers with its equivalent, or no answer at all. */
export type Answer =
  { status: number; retryAfter?: number; body?: string | Buffer; type?: string } | 'silence' | 'trickle';

interface Request {
  answer: Answer;
  headers: Record<string, unknown>;
  bytes: number;
  points: Point[];
  spans: Span[];
}

const GRPC_STATUS = {
  400: grpc.status.INVALID_ARGUMENT,
  429: grpc.status.RESOURCE_EXHAUSTED,
  503: grpc.status.UNAVAILABLE,
  504: grpc.status.DEADLINE_EXCEEDED,
};
const OK = { status: 200 };

/** An OTLP collector on loopback that decodes what is on the wire. With `tls` it wants a client certificate. */
export class Receiver {
  readonly requests: Request[] = [];
  /** For the next requests; after them it accepts. */
  answers: Answer[] = [];
  stop = () => {};
  private port = 0;

  constructor(
    readonly protocol: (typeof PROTOCOLS)[number],
    private readonly tls?: { ca: string; cert: string; key: string },
  ) {
    onCleanup(() => this.stop());
  }

  get endpoint() {
    return `${this.tls ? 'https://localhost' : 'http://127.0.0.1'}:${this.port}`;
  }

  /** The accepted points, oldest first. */
  points(name?: string) {
    const accepted = this.requests.filter(({ answer }) => answer === OK).flatMap(({ points }) => points);
    return accepted.filter((point) => name === undefined || point.name === name);
  }

  /** The accepted spans, oldest first. */
  get spans() {
    return this.requests.filter(({ answer }) => answer === OK).flatMap(({ spans }) => spans);
  }

  /** After `stop`, on the same port again. */
  async start() {
    await (this.protocol === 'grpc' ? this.startGrpc() : this.startHttp());
    return this;
  }

  private receive(path: string, body: Buffer, headers: Request['headers']) {
    const answer = this.answers.shift() ?? OK;
    const isTrace = path.includes('trace');
    const decode = isTrace ? decodeTraceRequest : decodeRequest;
    const message = this.protocol === 'http/json' ? JSON.parse(String(body)) : decode(body);
    const [points, spans] = isTrace ? [[], spansOf(message)] : [pointsOf(message), []];
    this.requests.push({ answer, headers, bytes: body.length, points, spans });
    return answer;
  }

  private async startHttp() {
    const listener: RequestListener = async (request, response) => {
      if (request.url !== '/v1/metrics' && request.url !== '/v1/traces') return response.writeHead(404).end();
      const body = await buffer(request);
      const { headers } = request;
      const answer = this.receive(
        request.url,
        headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body,
        headers,
      );
      if (answer === 'silence') return;
      if (answer === 'trickle') {
        const timer = setInterval(() => response.write(' '), 20);
        return response.writeHead(503).on('close', () => clearInterval(timer));
      }
      if (answer.type) response.setHeader('content-type', answer.type);
      response.writeHead(answer.status, answer.retryAfter ? { 'retry-after': answer.retryAfter } : {});
      return response.end(answer.body);
    };
    const server = this.tls
      ? createSecureServer({ ...this.tls, requestCert: true }, listener)
      : createServer(listener);
    await once(server.listen(this.port, '127.0.0.1'), 'listening');
    this.port = (server.address() as AddressInfo).port;
    this.stop = () => server.close().closeAllConnections();
  }

  private async startGrpc() {
    const server = new grpc.Server();
    const handler: grpc.handleUnaryCall<Buffer, Buffer> = (call, respond) => {
      const answer = this.receive(call.getPath(), call.request, call.metadata.getMap());
      if (typeof answer === 'string') return;
      if (answer === OK) return respond(null, Buffer.alloc(0));
      const metadata = new grpc.Metadata();
      if (answer.retryAfter) metadata.set('grpc-status-details-bin', encodeRetryStatus(answer.retryAfter));
      respond({ code: GRPC_STATUS[answer.status], metadata });
    };
    const same = (bytes: Buffer) => bytes;
    for (const service of ['metrics.v1.MetricsService', 'trace.v1.TraceService'])
      server.register(`/opentelemetry.proto.collector.${service}/Export`, handler, same, same, 'unary');
    const { tls } = this;
    const identity = tls && { cert_chain: Buffer.from(tls.cert), private_key: Buffer.from(tls.key) };
    const credentials = identity
      ? grpc.ServerCredentials.createSsl(Buffer.from(tls.ca), [identity], true)
      : grpc.ServerCredentials.createInsecure();
    this.port = await promisify(server.bindAsync.bind(server))(`127.0.0.1:${this.port}`, credentials);
    this.stop = () => server.forceShutdown();
  }
}
