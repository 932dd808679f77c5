import { STATUS_CODES } from 'node:http';
import { bytes, type Data, toBuffer } from '../bytes';

export interface HttpResponseOptions {
  /** Added to the usual ones. A name spelled the same replaces one, and undefined removes it. */
  readonly headers?: Readonly<Record<string, string | number | undefined>>;
  /** The content, or how many bytes of filler. */
  readonly body?: Data | number;
  /** Chunked coding, with these as the chunks, in place of `body`. */
  readonly chunks?: readonly (Data | number)[];
  /** Default 1.1. */
  readonly version?: '1.0' | '1.1';
}

export interface HttpRequestOptions extends HttpResponseOptions {
  readonly host?: string;
}

function content(body: Data | number): Buffer {
  return typeof body === 'number' ? Buffer.alloc(body, 'filler text ') : toBuffer(body);
}

function chunked(chunks: readonly (Data | number)[]): Buffer {
  const coded = chunks.map(content).flatMap((chunk) => [`${chunk.length.toString(16)}\r\n`, chunk, '\r\n']);
  return bytes(...coded, '0\r\n\r\n');
}

function message(startLine: string, { headers, body, chunks }: HttpResponseOptions): Buffer {
  const payload = chunks ? chunked(chunks) : content(body ?? '');
  const framing = chunks
    ? { 'Transfer-Encoding': 'chunked' }
    : { 'Content-Length': body === undefined ? undefined : payload.length };
  const fields = Object.entries({ ...framing, ...headers })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${value}\r\n`);
  return bytes(`${startLine}\r\n${fields.join('')}\r\n`, payload);
}

/** `line` is a method and a target, such as `GET /`. */
export function httpRequest(line: string = 'GET /', options: HttpRequestOptions = {}): Buffer {
  const headers = { Host: options.host ?? 'example.com', ...options.headers };
  return message(`${line} HTTP/${options.version ?? '1.1'}`, { ...options, headers });
}

/** It has a Content-Length, unless the status allows no body. */
export function httpResponse(status: number = 200, options: HttpResponseOptions = {}): Buffer {
  const bodiless = status < 200 || status === 204 || status === 304;
  const statusLine = `HTTP/${options.version ?? '1.1'} ${status} ${STATUS_CODES[status] ?? 'Unknown'}`;
  return message(statusLine, { body: bodiless ? undefined : '', ...options });
}
