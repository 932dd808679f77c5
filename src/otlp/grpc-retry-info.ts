import type { ServiceError } from '@grpc/grpc-js';
import { parse } from 'protobufjs';

/** The parts of google.rpc.Status and google.rpc.RetryInfo by which a collector throttles. */
const { root } = parse(`
  syntax = "proto3";
  message Status { repeated Detail details = 3; }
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
