import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { Agent, type ClientRequest, type IncomingMessage } from 'node:http';
import { Agent as SecureAgent } from 'node:https';
import { codeOf } from '../util/errors';
import { toMilliseconds } from '../util/time';
import type { Connection } from './connection';
import { reasonOf } from './rpc-status';
import {
  type ExporterClass,
  exportOnce,
  type Failure,
  type HttpOptions,
  type SdkExporter,
  type Transport,
  USER_AGENT,
} from './transport';

const RESPONSES = 'http.client.response.finish';
const ABOUT_CONTENT = [400, 413, 422];
const DEADLINE_MARGIN_MS = 500;

function pauseOf(retryAfter = ''): number | undefined {
  const pause = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return pause > 0 ? pause : undefined;
}

/** The SDK retries 429, 502, 503, 504 and network errors by itself, for as long as the timeout allows. */
export class HttpTransport<Request> implements Transport<Request> {
  private readonly agent: Agent;
  private readonly exporter: SdkExporter<Request>;
  private readonly timeoutMs: number;

  constructor(
    { url, headers, compression, timeout, tls }: Connection,
    Exporter: ExporterClass<HttpOptions, Request>,
  ) {
    this.agent = new (url.startsWith('https:') ? SecureAgent : Agent)({ keepAlive: true, ...tls });
    this.timeoutMs = toMilliseconds(timeout);
    this.exporter = new Exporter({
      url,
      headers,
      compression: compression as HttpOptions['compression'],
      timeoutMillis: this.timeoutMs,
      userAgent: USER_AGENT,
      httpAgentOptions: () => this.agent,
    });
  }

  async send(content: Request): Promise<Failure | undefined> {
    // The SDK reports neither the status, the Retry-After nor the bytes of an answer that it gave up on.
    let last: IncomingMessage | undefined;
    let body: Buffer[] = [];
    const noteResponse = (message: unknown): void => {
      const { request, response } = message as {
        request: ClientRequest & { agent?: Agent };
        response: IncomingMessage;
      };
      if (request.agent !== this.agent) return;
      last = response;
      const chunks: Buffer[] = (body = []);
      response.on('data', (chunk: Buffer) => chunks.push(chunk));
    };
    subscribe(RESPONSES, noteResponse);
    // Its timeout is one of silence, which an answer that trickles in never reaches.
    const deadline = setTimeout(() => this.agent.destroy(), this.timeoutMs + DEADLINE_MARGIN_MS).unref();
    try {
      const error = await exportOnce(this.exporter, content);
      if (!error) return undefined;
      // A refused connection to a name with several addresses has a code but no message.
      if (!last?.statusCode) return { cause: error.message || String(codeOf(error)), isAboutContent: false };
      const reason = reasonOf(last.headers['content-type'], Buffer.concat(body));
      return {
        cause: `HTTP ${last.statusCode} ${last.statusMessage}${reason && `: ${reason}`}`,
        isAboutContent: ABOUT_CONTENT.includes(last.statusCode),
        pauseMs: pauseOf(last.headers['retry-after']),
      };
    } finally {
      clearTimeout(deadline);
      unsubscribe(RESPONSES, noteResponse);
    }
  }

  close(): void {
    this.agent.destroy();
  }
}
