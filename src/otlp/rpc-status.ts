import type { ServiceError } from '@grpc/grpc-js';
import { parse } from 'protobufjs';
import { LONGEST_REASON } from '../util/text';

/** The parts of google.rpc.Status and google.rpc.RetryInfo by which a collector explains and throttles. */
const { root } = parse(`
  syntax = "proto3";
  message Status { string message = 2; repeated Detail details = 3; }
  message Detail { string type = 1; bytes value = 2; }
  message RetryInfo { Duration delay = 1; }
  message Duration { uint32 seconds = 1; uint32 nanos = 2; }
`);

function decode<Message>(type: string, bytes: Uint8Array): Message {
  return root.lookupType(type).decode(bytes) as Message;
}

/** The milliseconds that the collector asks us to wait, if it says. */
export function retryDelayOf(error: ServiceError): number | undefined {
  try {
    const [status] = error.metadata.get('grpc-status-details-bin');
    const { details } = decode<{ details: { type: string; value: Uint8Array }[] }>(
      'Status',
      status as Buffer,
    );
    const info = details.find(({ type }) => type.endsWith('/google.rpc.RetryInfo'));
    const delay =
      info && decode<{ delay?: { seconds: number; nanos: number } }>('RetryInfo', info.value).delay;
    return (delay && delay.seconds * 1000 + delay.nanos / 1e6) || undefined;
  } catch {
    // No details, or none that can be read.
    return undefined;
  }
}

function messageIn(contentType: string, body: Buffer): unknown {
  if (contentType.includes('protobuf')) return decode<{ message: string }>('Status', body).message;
  if (contentType.includes('json')) return (JSON.parse(String(body)) as { message?: unknown }).message;
  // Prometheus answers in plain text. A proxy's HTML adds nothing to the status line.
  return contentType.startsWith('text/plain') && String(body);
}

/** What the body of an HTTP error says, or the empty text. */
export function reasonOf(contentType: string | undefined, body: Buffer): string {
  try {
    const message = messageIn(contentType ?? '', body);
    return typeof message === 'string' ? message.trim().slice(0, LONGEST_REASON) : '';
  } catch {
    return '';
  }
}
