import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { type RequestOptions, request as secureRequest } from 'node:https';
import { buffer } from 'node:stream/consumers';

/** One request on a connection of its own, with no header but those given. */
export async function ask(url: string, options: RequestOptions = {}) {
  const sent = (url.startsWith('https:') ? secureRequest : request)(url, { agent: false, ...options }).end();
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  const bytes = await buffer(response);
  return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() };
}
