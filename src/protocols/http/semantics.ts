// What every version of HTTP has in common.
import type { Transaction } from '../framework/transaction';

/** The methods that become labels, the common ones first. Any other is OTHER_METHOD. */
export const METHODS: readonly string[] = [
  'GET',
  'POST',
  'PUT',
  'HEAD',
  'DELETE',
  'PATCH',
  'OPTIONS',
  'CONNECT',
  'TRACE',
];
export const OTHER_METHOD = 'other';

export const MAX_HOST_LENGTH = 255;

const STATUS_CLASSES: readonly string[] = ['other', '1xx', '2xx', '3xx', '4xx', '5xx'];

export function statusClass(code: number): string {
  return STATUS_CLASSES[code < 600 ? (code / 100) | 0 : 0];
}

export function isServerError(code: number): boolean {
  return code >= 500 && code < 600;
}

/** Whether a request names another host, as one to a forward proxy does (RFC 9112 §3.2.2 and §3.2.3). */
export function isToProxy({ operation, target }: Transaction): boolean {
  return operation === 'CONNECT' || (target[0] !== '/' && /^\w+:\/\//.test(target));
}

/** A response of one of these content types goes on for as long as there is news. */
export const STREAM_TYPES: readonly string[] = ['text/event-stream', 'multipart/x-mixed-replace'];

export function isStreamType(contentType: string): boolean {
  return STREAM_TYPES.some((type) => contentType.toLowerCase().startsWith(type));
}

/** Whether a Prefer header asks the server to hold the request (RFC 7240 §4.3). */
export function asksToWait(prefer: string): boolean {
  return /(?:^|,)\s*wait\s*=/i.test(prefer);
}

/** A Host header or an authority, in lower case and without its port. */
export function hostNameOf(authority: string): string {
  const colon = authority.lastIndexOf(':');
  return (colon > authority.lastIndexOf(']') ? authority.slice(0, colon) : authority).trim().toLowerCase();
}

const TRACE_PARENT = /^(?!ff)[0-9a-f]{2}-(?!0{32})([0-9a-f]{32})-([0-9a-f]{16})-([0-9a-f]{2})/;
const NO_SPAN = '0'.repeat(16);
const SAMPLED_FLAG = 1;

/** Copies what a W3C traceparent header says to its transaction, if it is valid. */
export function takeTraceParent(transaction: Transaction, traceparent: string): void {
  const match = TRACE_PARENT.exec(traceparent);
  if (!match) return;
  const [, traceId, parentSpanId, flags] = match;
  transaction.traceId = traceId;
  transaction.parentSpanId = parentSpanId === NO_SPAN ? '' : parentSpanId;
  transaction.isSampled = (parseInt(flags, 16) & SAMPLED_FLAG) !== 0;
}
